import type { Failure } from "../../core/diagnostics/failure.js";
import type { MadeLink } from "../../core/model/host-area.js";
import type { Site } from "../../core/model/site.js";
import type { FinishedCall } from "../../core/telemetry/call-log.js";
import { noRecordingAbend, type RecordedAnswer, type RecordedAreas } from "../../sandbox/recordings/format.js";
import { answerText, requestText } from "../../sandbox/recordings/write-recording.js";
import { CallAreas, linksUpTo, type MaskedArea } from "../admin/failures/call-areas.js";
import type { SiteMarks } from "../admin/failures/site-marks.js";
import { recordedFieldsOf } from "./recorded-fields.js";

/** One link and its end, as the parts of a file. Nothing in it comes from a secret, not even a digest. */
export interface RecordedExchange {
  readonly program: string;
  readonly service: string;
  readonly operation: string;
  readonly request: string;
  readonly answer: string;
}

/** Of all of a call's areas, in both directions. */
export const maxRecordedCallBytes = 1024 * 1024;

/** Undefined where the program's answer is not known, as after a timeout, or is a replay's own refusal. */
function failedAnswerOf(failure: Failure | undefined, { secrets }: CallAreas): RecordedAnswer | undefined {
  if (failure?.code === "host-rejected" && failure.message.includes(": it is not defined"))
    return { unknownProgram: true };
  const code = failure?.abendCode;
  if (!code || code === noRecordingAbend) return undefined;
  return { abend: /^[ -~]{1,5}$/.test(code) ? secrets.scrub(code) : "????" };
}

function areasOf({ request }: MadeLink, direction: "sent" | "received", all: readonly MaskedArea[]): RecordedAreas {
  const find = (way: typeof direction, container?: string): MaskedArea | undefined =>
    all.find(({ area }) => area.direction === way && area.container === container);
  const fieldsOf = (container?: string): ReturnType<typeof recordedFieldsOf> => {
    const masked = find(direction, container);
    return masked ? recordedFieldsOf(masked, direction === "sent" ? undefined : find("sent", container)) : [];
  };
  const { channel, segments } = request;
  if (segments) {
    const own = all.filter(({ area }) => area.direction === direction);
    return { segments: own.map((masked) => ({ fields: recordedFieldsOf(masked, undefined) })) };
  }
  if (!channel) return { commarea: fieldsOf() };
  const containers = [...new Set(direction === "sent" ? channel.containers.keys() : channel.wanted)].map((name) => {
    const area = find(direction, name)?.area;
    return { name, codepage: area?.hasOwnCodepage ? area.encoding.codepage : undefined, fields: fieldsOf(name) };
  });
  return { containers };
}

/** A call's links that got an answer, in their order. Those of a unit of work count, however the unit ended. */
export function exchangesOf(call: FinishedCall, site: Pick<Site, "hosts">, marks: SiteMarks): RecordedExchange[] {
  const areas = new CallAreas(call, site, marks, "in force");
  const masked = areas.masked(maxRecordedCallBytes);
  return linksUpTo(call.scope?.link).flatMap((link) => {
    const { host, program } = link.step;
    const { encoding } = site.hosts.get(host)!;
    const own = masked.filter((each) => each.link === link);
    const answer = link.reply ? areasOf(link, "received", own) : failedAnswerOf(call.failure, areas);
    if (!answer) return [];
    const request = { channel: link.request.channel?.name, ...areasOf(link, "sent", own) };
    const names = { program, service: call.service, operation: call.operation!.name };
    return { ...names, request: requestText({ host, program, encoding, request }), answer: answerText(answer) };
  });
}
