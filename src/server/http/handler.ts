import type { IncomingMessage } from "node:http";
import { Failure } from "../../core/diagnostics/failure.js";
import type { Handler } from "../../core/model/application.js";
import { serveDocument } from "./admission.js";
import { baseUrlOf } from "./base-url.js";
import type { HttpContext } from "./context.js";
import { HttpCall } from "./http-call.js";
import { MessageReader, type RequestLine } from "./message-reader.js";
import { respondWithProblem, wrongMethod } from "./respond.js";
import { serveStatus } from "./status.js";

function requestLine({ method = "GET", url = "/" }: IncomingMessage): RequestLine {
  // A client that is set up for a proxy sends the whole URL.
  const target = url.startsWith("/") ? url : url.replace(/^https?:\/\/[^/?]*/i, "");
  const mark = target.indexOf("?");
  return {
    method: method === "HEAD" ? "GET" : method,
    path: mark < 0 ? target : target.slice(0, mark),
    query: mark < 0 ? "" : target.slice(mark + 1),
  };
}

/** Serves operations and contracts without Express, which would cost more than all the rest of a call. */
export function createHandler(latest: () => HttpContext): Handler {
  return function handle(request, response, next) {
    const context = latest();
    const line = requestLine(request);
    const match = context.router.find(line.method, line.path);
    const allowed = match ? undefined : context.router.methodsFor(line.path).join(", ");
    if (match?.target.kind === "pending" || (allowed === "" && context.startQueue)) {
      const ready = match?.target.kind === "pending" ? match.target.ready() : context.startQueue!.wait();
      const refuse = (failure: Failure): void => {
        context.cors?.(request, response, undefined);
        respondWithProblem(response, failure);
      };
      return void ready.then(() => request.destroyed || handle(request, response, next), refuse).catch(next);
    }
    if (allowed === "") return next();
    try {
      if (context.cors?.(request, response, allowed)) return;
      if (match?.target.kind === "call") {
        const reader = new MessageReader(context.router, match.target, line, match.parameters, request.headers);
        return new HttpCall(context, request, response, reader).start();
      }
      context.guard(request);
      if (match?.target.kind === "status")
        return void serveStatus(context, match.target, response, match.parameters[0]!).catch(next);
      if (match) {
        const { write, isPublic } = match.target;
        return void serveDocument(isPublic ? undefined : context.authenticator, response, () =>
          write(baseUrlOf(request), line.query, context.hosts),
        ).catch(next);
      }
      throw wrongMethod(response, allowed!);
    } catch (error) {
      if (error instanceof Failure) respondWithProblem(response, error);
      else next(error);
    }
  };
}
