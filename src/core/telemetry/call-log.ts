import { PlannedFailure, type Failure, type Outcome } from "../diagnostics/failure.js";
import { RequestFailure, withheld } from "../diagnostics/request-failure.js";
import { BadHostData } from "../diagnostics/value-errors.js";
import type { Timing } from "../model/link.js";
import type { CallFacts, Scope } from "../model/scope.js";
import { hostsOf, isLinkStep, type Operation } from "../model/service.js";
import type { Credentials } from "../model/site.js";
import { loggedStack } from "./logged-stack.js";
import type { Logger } from "./logger.js";

/** What is known of a call once it has been answered. */
export interface FinishedCall {
  readonly facts: CallFacts;
  /** The client's, while authentication is on. */
  readonly address?: string;
  /** The front's id. */
  readonly protocol: string;
  readonly service: string;
  /** Absent if the request was refused before it named one. */
  readonly operation: Operation | undefined;
  readonly status: number;
  readonly outcome: Outcome;
  readonly failure: Failure | undefined;
  /** Where it was not run at once: it was stored, got a stored answer, or is a stored call that has now been sent. */
  readonly delivery: "accepted" | "replayed" | "later" | undefined;
  /** By `performance.now()`. */
  readonly startedAt: number;
  readonly timing: Readonly<Timing>;
  /** For finding a failure's secrets. No observer may keep or write anything of these two. */
  readonly scope?: Scope;
  readonly credentials?: Credentials;
  /** One that the caller chose, from those that the site file allows. */
  readonly transaction?: string;
  readonly trace?: { readonly id: string; end(call: FinishedCall): void };
}

export type CallObserver = (call: FinishedCall) => void;

const toMicrosecond = (milliseconds: number): number => Math.round(milliseconds * 1000) / 1000;

/** The number of a character that a code page lacks is a piece of the value. */
export const withoutCodePoints = (detail: string): string => detail.replace(/\bU\+[\dA-F]{4,6}\b/g, withheld);

/** A business fault's message and a bad field's bytes are customer data. */
export function detailOf(failure: Failure): string | undefined {
  if (failure instanceof BadHostData) return `offset ${failure.fault.offset}: ${failure.fault.reason}`;
  if (failure.declared || failure.code === "bad-host-data") return undefined;
  return withoutCodePoints(failure instanceof RequestFailure ? failure.logged.detail : failure.message);
}

export function loggedFieldOf(failure: Failure): string | undefined {
  return failure instanceof RequestFailure ? failure.logged.field : failure.field;
}

/** Whether the server or a host has failed, so that an operator should hear of it. */
export function isOurFault(failure: Failure | undefined): boolean {
  return failure !== undefined && !failure.declared && failure.status >= 500 && !(failure instanceof PlannedFailure);
}

/** What an operation may run, as the host's staff know it. Several names are joined by commas. */
type Targets = Readonly<Record<"host" | "program" | "transaction", string | undefined>>;

const targets = new WeakMap<Operation, Targets>();
const joined = (names: readonly string[]): string | undefined => [...new Set(names)].join() || undefined;

export function targetsOf(operation: Operation): Targets {
  let known = targets.get(operation);
  if (!known) {
    const { steps } = operation;
    const actions = steps.flatMap((step) => (step.kind === "flow" ? step.flow.actions : []));
    const programs = steps.filter((step) => step.kind === "program");
    const codes = steps
      .filter(isLinkStep)
      .flatMap((step) => (step.kind === "ims" ? step.program : (step.transaction ?? [])));
    known = {
      host: joined(hostsOf(operation)),
      program: joined(programs.map((step) => step.program)),
      transaction: joined([...codes, ...actions.flatMap((each) => each.transaction ?? [])]),
    };
    targets.set(operation, known);
  }
  return known;
}

/**
 * Writes one record for each call, or only for those that the server or the host failed. A record holds nothing of
 * a message, nor the path, whose parameters are part of the message.
 */
export function createCallLog(logger: Logger, everyCall: boolean): CallObserver {
  return (call) => {
    const needsOperator = isOurFault(call.failure);
    if (!everyCall && !needsOperator) return;
    const { facts, protocol, service, operation, status, outcome, failure, delivery, startedAt, timing } = call;
    const target = operation && targetsOf(operation);
    const record = {
      requestId: facts.requestId,
      traceId: call.trace?.id,
      caller: facts.caller?.id,
      hostUser: facts.caller?.hostUser,
      address: call.address,
      protocol,
      service,
      operation: operation?.name,
      host: target?.host,
      program: target?.program,
      transaction: target?.transaction ?? call.transaction,
      status,
      outcome,
      delivery,
      code: failure?.code,
      field: failure && loggedFieldOf(failure),
      eciCode: failure?.eciCode,
      abendCode: failure?.abendCode,
      detail: failure && detailOf(failure),
      evidence: failure?.evidence,
      cause: failure?.code === "internal" ? loggedStack(failure.cause) : undefined,
      totalMs: toMicrosecond(performance.now() - startedAt),
      queueMs: toMicrosecond(timing.queueMs),
      hostMs: toMicrosecond(timing.hostMs),
      mappingMs: toMicrosecond(timing.mappingMs ?? 0),
    };
    logger[needsOperator ? "error" : "info"](record, "call");
  };
}
