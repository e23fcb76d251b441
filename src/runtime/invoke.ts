// The path of every call, whether it comes by HTTP, out of the call store or from another node.
import { asFailure, Failure, type Outcome } from "../core/diagnostics/failure.js";
import type { MaybePromise } from "../core/model/exchange.js";
import type { Scope } from "../core/model/scope.js";
import type { CallObserver } from "../core/telemetry/call-log.js";
import { failedAnswer, type Answer } from "./answer-call.js";
import type { CallContext, ReadCall } from "./call.js";
import type { Receipt, Replay } from "./calls/call-status.js";
import { prepareOperation } from "./run-operation.js";

export type CallResult = Answer | Receipt | Replay;

/** Decides when and where a prepared call runs. */
export interface CallRunner<Call extends ReadCall, Result extends CallResult> {
  /** Undefined if the call has not ended here, so that there is nothing to answer or to log. */
  take(call: Call, scope: Scope): Promise<Result | undefined>;
}

/** Whoever waits for a call. It takes any answer, and besides that the `Result` of its runner. */
export interface CallRecipient<Result extends CallResult = never> {
  /** Passes the result on, and gives its status. Undefined if the call is not to be logged here. */
  deliver(result: Result | Answer): MaybePromise<number | undefined>;
  /** What an earlier call with the same idempotency key has done. A refusal states that. Default: `not-sent`. */
  earlierOutcome?(): MaybePromise<Outcome>;
  readonly observe?: CallObserver;
}

/** Prepares, runs, answers and logs a call. It rejects only if the recipient fails. */
export function invoke<Call extends ReadCall, Result extends CallResult>(
  call: Call,
  runner: CallRunner<Call, Result>,
  recipient: CallRecipient<Result>,
): Promise<void> {
  let scope: Scope;
  try {
    scope = prepare(call);
  } catch (error) {
    return refuseCall(call, error, recipient);
  }
  const fail = (error: unknown): Promise<void> => failCall(call, error, recipient, scope);
  try {
    return runner.take(call, scope).then((result) => result && conclude(call, result, recipient, scope), fail);
  } catch (error) {
    return fail(error);
  }
}

/** Answers and logs a call that goes no further. Nothing was sent of it, but an earlier one may have had its key. */
export async function refuseCall(call: CallContext, error: unknown, recipient: CallRecipient): Promise<void> {
  const failure = asFailure(error);
  const outcome = (await recipient.earlierOutcome?.()) ?? "not-sent";
  return failCall(call, outcome === "not-sent" ? failure : failure.with({ outcome }), recipient);
}

/** Answers and logs a call that its runner or its recipient has failed. */
export async function failCall(
  call: CallContext,
  error: unknown,
  recipient: CallRecipient,
  scope?: Scope,
): Promise<void> {
  const { progress, responder, facts } = call;
  // After a defect, nobody knows whether the call has been stored, or is the repeat of one that ran.
  if (!(error instanceof Failure) && progress.state === "unsent") progress.state = "sent";
  const answer = await failedAnswer(progress.learnFrom(error).fail(error), responder, facts.requestId);
  return conclude(call, answer, recipient, scope);
}

function prepare({ operation, input, fallbackInput, facts, timing }: ReadCall): Scope {
  const startedAt = performance.now();
  try {
    return prepareOperation(operation, input, facts);
  } catch (error) {
    if (!fallbackInput || asFailure(error).code !== "bad-request") throw error;
    return prepareOperation(operation, fallbackInput, facts);
  } finally {
    timing.mappingMs = (timing.mappingMs ?? 0) + performance.now() - startedAt;
  }
}

function conclude<Result extends CallResult>(
  call: CallContext,
  result: Result | Answer,
  recipient: CallRecipient<Result>,
  scope: Scope | undefined,
): MaybePromise<void> {
  const status = recipient.deliver(result);
  if (status instanceof Promise) return status.then((given) => log(call, result, given, recipient.observe, scope));
  log(call, result, status, recipient.observe, scope);
}

function log(call: CallContext, result: CallResult, status?: number, observe?: CallObserver, scope?: Scope): void {
  if (status === undefined || !observe) return;
  const { facts, address, protocol, service, operation, startedAt, timing, credentials, trace } = call;
  const isAnswer = "outgoing" in result;
  const isChosen = operation?.steps[0]?.kind === "transaction";
  observe({
    facts,
    address,
    protocol,
    service,
    operation,
    status,
    outcome: "outcome" in result ? result.outcome : "not-sent",
    failure: isAnswer ? result.failure : undefined,
    delivery: isAnswer ? call.delivery : "replayed" in result ? "replayed" : "accepted",
    startedAt,
    timing,
    scope,
    credentials,
    transaction: isChosen ? (scope?.request.transaction as string | undefined) : undefined,
    trace,
  });
}
