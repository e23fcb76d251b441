import { randomBytes } from "node:crypto";
import type { Failure, Outcome } from "../../../core/diagnostics/failure.js";
import { BadHostData } from "../../../core/diagnostics/value-errors.js";
import type { Service } from "../../../core/model/service.js";
import type { Site } from "../../../core/model/site.js";
import type { Members } from "../../../core/messages/value.js";
import { detailOf, isOurFault, loggedFieldOf, withoutCodePoints } from "../../../core/telemetry/call-log.js";
import type { Logger } from "../../../core/telemetry/logger.js";
import { FailureCapture, type CapturedArea, type FailedCall } from "./failure-capture.js";
import { remedyFor } from "./remedy.js";
import { SiteMarks } from "./site-marks.js";

export interface FailureSummary {
  readonly id: string;
  /** ISO 8601. */
  readonly time: string;
  readonly requestId: string;
  readonly service: string;
  readonly operation?: string;
  readonly caller?: string;
  readonly status: number;
  readonly code: string;
  readonly declared: boolean;
  readonly outcome: Outcome;
}

export interface Capture extends FailureSummary, Pick<Failure, "field" | "eciCode" | "abendCode" | "evidence"> {
  readonly protocol: FailedCall["protocol"];
  readonly totalMs: number;
  readonly detail?: string;
  readonly remedy?: string;
  readonly request?: Members;
  readonly areas?: readonly CapturedArea[];
  readonly screen?: readonly string[];
}

interface Entry {
  /** The operation and the code. */
  readonly kind: string;
  readonly at: number;
  readonly summary: FailureSummary;
  /** The capture as JSON, which retains nothing of the call. */
  readonly text: string;
}

/** For each of a worker's two lists. A kind that has had its share is captured again only after the pause. */
const limits = { entries: 100, characters: 8 * 1024 * 1024, ofOneKind: 10, pauseMs: 10_000 };
/** A capture that is larger has no request. */
const maxRequestCharacters = 64 * 1024;

/** The log leaves out why a value is bad. A reason does not quote its value, but may give one character's number. */
function shownDetailOf(failure: Failure, field: string | undefined): string | undefined {
  if (failure instanceof BadHostData) return `${field} at offset ${failure.fault.offset} ${failure.fault.reason}.`;
  return failure.code === "bad-host-data" ? withoutCodePoints(failure.message) : detailOf(failure);
}

function captureOf(call: FailedCall, summary: FailureSummary, details: FailureCapture | undefined): Capture {
  const { failure, protocol, startedAt } = call;
  const { eciCode, abendCode } = failure;
  const field = loggedFieldOf(failure);
  const evidence = Object.fromEntries(Object.entries(failure.evidence ?? {}).filter(([key]) => key !== "screen"));
  const request = details?.request();
  return {
    ...summary,
    protocol,
    totalMs: Math.round(performance.now() - startedAt),
    field,
    eciCode,
    abendCode,
    detail: shownDetailOf(failure, field),
    remedy: remedyFor(failure, field),
    evidence,
    request: JSON.stringify(request ?? "").length > maxRequestCharacters ? undefined : request,
    areas: details?.areas(),
    screen: details?.screen(),
  };
}

/** One worker's latest failures, masked. It sees no call that succeeds. */
export class RecentFailures {
  /** Oldest first. Callers' mistakes and business faults are kept apart, so that they never push out an abend. */
  readonly #lists = { ours: [] as Entry[], others: [] as Entry[] };

  constructor(private readonly logger: Logger) {}

  get all(): FailureSummary[] {
    return this.#entries.map(({ summary }) => summary);
  }

  /** As JSON. */
  find(id: string): string | undefined {
    return this.#entries.find(({ summary }) => summary.id === id)?.text;
  }

  /**
   * For the calls of one generation, whose secrets it knows. Call it before anything else is told of a failure: it
   * takes the call's secrets out of that.
   */
  capturerFor(
    site: Site,
    services: readonly Service[],
    markedElsewhere?: readonly string[],
  ): (call: FailedCall) => void {
    const marks = new SiteMarks(services, markedElsewhere);
    return (call) => this.#tryToAdd(call, site, marks);
  }

  #tryToAdd(call: FailedCall, site: Site, marks: SiteMarks): void {
    try {
      this.#add(call, site, marks);
    } catch (error) {
      // A defect here must neither end the process nor let a secret through.
      Object.assign(call.failure, { evidence: undefined, cause: undefined });
      const stack = (error as Error).stack?.split("\n").filter((line) => line.startsWith("    at "));
      this.logger.error({ requestId: call.facts.requestId, stack }, "a failure could not be captured");
    }
  }

  #add(call: FailedCall, site: Site, marks: SiteMarks): void {
    const { failure, service, operation, facts, status, outcome } = call;
    const { code, declared } = failure;
    const list = this.#lists[isOurFault(failure) ? "ours" : "others"];
    const kind = `${service} ${operation?.name} ${code}`;
    const same = list.filter((entry) => entry.kind === kind);
    const at = performance.now();
    const isKept = same.length < limits.ofOneKind || at - same[0]!.at >= limits.pauseMs;
    const quotesOthers = failure.evidence !== undefined || failure.cause !== undefined || code === "bad-host-data";
    if (!isKept && !quotesOthers) return;

    const details = new FailureCapture(call, site, marks);
    if (quotesOthers) details.scrubFailure();
    if (!isKept) return;

    const [id, time] = [randomBytes(8).toString("hex"), new Date().toISOString()];
    const whose = { requestId: facts.requestId, service, operation: operation?.name, caller: facts.caller?.id };
    const summary = { id, time, ...whose, status, code, declared, outcome };
    const text = JSON.stringify(captureOf(call, summary, site.console.payloads ? details : undefined));
    if (same.length >= limits.ofOneKind) list.splice(list.indexOf(same[0]!), 1);
    list.push({ kind, at, summary, text });
    let characters = list.reduce((sum, entry) => sum + entry.text.length, 0);
    while (list.length > limits.entries || characters > limits.characters) characters -= list.shift()!.text.length;
  }

  get #entries(): Entry[] {
    return [...this.#lists.ours, ...this.#lists.others];
  }
}
