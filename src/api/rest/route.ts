import type { AnswerFormat, Exchange, ReadLimits, Responder, Route } from "../../core/model/exchange.js";
import type { Operation } from "../../core/model/service.js";
import { memoized } from "../../core/model/memoized.js";
import { writeProblem } from "../shared/problem.js";
import { createRequestReader } from "./request/read-request.js";
import { createResponseWriter } from "./response/write-response.js";

export const jsonFormat: AnswerFormat = {
  front: "rest",
  name: "json",
  description: "as application/json",
  releasedAs: "application/json",
};

export const restResponderOf = memoized((operation: Operation): Responder => ({
  format: jsonFormat,
  succeed: createResponseWriter(operation),
  fail: writeProblem,
}));

/** One operation by REST. Nothing is built until its first call, and an exchange has no state of its own. */
export function createRestRoute(operation: Operation, limits: ReadLimits): Route {
  let exchange: Exchange | undefined;
  return () => (exchange ??= createExchange(operation, limits));
}

function createExchange(operation: Operation, limits: ReadLimits): Exchange {
  const readRequest = createRequestReader(operation, limits);
  return { ...restResponderOf(operation), read: (incoming) => ({ operation, input: readRequest(incoming) }) };
}
