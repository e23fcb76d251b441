import type { ServerResponse } from "node:http";
import { authorize } from "../auth/authenticator.js";
import type { FailureCode } from "../../core/diagnostics/codes/failures.js";
import { Failure } from "../../core/diagnostics/failure.js";
import { callerOf } from "./admission.js";
import { writeReceipt } from "./delivery.js";
import type { HttpContext } from "./context.js";
import { requestIdOf } from "./request-id.js";
import { respond, respondWithProblem } from "./respond.js";
import type { StatusTarget } from "./targets.js";

/** The status URL of an accepted call: 202 until it has an answer, and then that answer. */
export async function serveStatus(
  context: HttpContext,
  { services }: StatusTarget,
  response: ServerResponse,
  id: string,
): Promise<void> {
  const request = response.req;
  try {
    const caller = context.authenticator && (await callerOf(context.authenticator, response));
    await context.coordinator.names.catchUp();
    const status = await context.coordinator.status(id, caller?.id, (call) => {
      const service = services.find(({ name }) => name === call.service);
      const operation =
        service?.operations.find(({ name }) => name === call.operation) ??
        context.coordinator.names.successorOf(call.service, call.operation);
      // Where the operation has gone, its caller must still be able to learn what became of the call.
      if (caller && operation) authorize(caller, operation);
      return operation;
    });
    respond(response, "replayed" in status ? status.replayed : writeReceipt(status, request), requestIdOf(request));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (error.code === "conflict") return respondWithProblem(response, error);
    // The question is about the accepted call, of which nothing could be learnt. Other requests may share the failure.
    const { code, message, retryAfterSeconds } = error;
    respondWithProblem(response, new Failure(code as FailureCode, message, { retryAfterSeconds, outcome: "unknown" }));
  }
}
