import type { Diagnostics } from "../../../../core/diagnostics/diagnostics.js";
import type { Span } from "../../../../core/diagnostics/span.js";
import { itemsIn, type Item } from "../../../../core/model/layout.js";
import { createScope } from "../../../../core/model/scope.js";
import type { Operation, ProgramStep, Service } from "../../../../core/model/service.js";
import { channelUseOf } from "../../../../mainframe/cobol/analysis/channel-use.js";
import type { FunctionFailure, ProgramFunction, ProgramLookup } from "../../../../mainframe/cobol/analysis/findings.js";
import type { SourceOptions } from "../../../../mainframe/cobol/options.js";
import type { CobolProgram } from "../../../../mainframe/cobol/program/program.js";
import { createRecordCodec } from "../../../../mainframe/codec/record-codec.js";
import { citationOf } from "../citation.js";
import { catchAllFault } from "../commarea/faults.js";
import { readApplication } from "../read-application.js";
import { sentRecordOf, unlessRefused, unmetSelectors, reachesInto, type SentRecord } from "./sent-record.js";

interface Link {
  readonly operation: Operation;
  readonly step: ProgramStep;
  readonly warn: (message: string, at: Span, hint: string) => void;
}

interface CommareaLink extends Link {
  readonly sent: SentRecord;
}

/** A VALUE clause gives a field its value, and an array gives its counter one. */
function isGiven(item: Item, sent: SentRecord): boolean {
  if (reachesInto([...sent.fixed, ...sent.varying], item)) return true;
  const own = sent.area.layout ? [...itemsIn(sent.area.layout.root)] : [];
  return own.some(
    ({ offset, value, occurs }) => (value && offset === item.offset) || occurs?.dependingOn?.offset === item.offset,
  );
}

/** The faults are tested on a reply that has this status. */
function hasFault(
  { status }: FunctionFailure,
  found: ProgramFunction,
  { operation, step, sent }: CommareaLink,
): boolean {
  const codec = createRecordCodec(found.commarea.layout, sent.area.encoding);
  const reply = codec.open(Buffer.from(sent.bytes));
  for (const { item, value } of status) codec.writer(item)(reply, value);
  const scope = createScope();
  unlessRefused(() => operation.prepare(scope));
  const stage = operation.sequence?.stages.find((each) => each.step === step);
  // A step that only some requests run has no reply here to test.
  if (stage && unlessRefused(() => stage.enter(scope)) === false) return true;
  step.accept(scope, { commarea: reply.bytes });
  const rules = [...step.faults, ...(operation.sequence?.faults ?? [])];
  return rules.some(({ name, when }) => name !== catchAllFault && unlessRefused(() => when(scope)));
}

function compare(found: ProgramFunction, link: CommareaLink): void {
  const { step, sent, warn } = link;
  for (const { item, span } of found.inputs) {
    if (isGiven(item, sent)) continue;
    warn(`${step.program} reads ${item.name}, which is never given`, span, "add it to `request` or `set`");
  }
  for (const failure of found.failures.filter((each) => !hasFault(each, found, link))) {
    const status = failure.status.map(({ item, value }) => `${item.name} = ${value || "spaces"}`).join(" and ");
    warn(`${step.program} can answer ${status}, for which there is no fault`, failure.span, "add one to `faults`");
  }
  checkReadOnly(found.updates, link);
}

function checkReadOnly(updates: Span | undefined, { operation, step, warn }: Link): void {
  const claim = operation.rest.method === "GET" ? "a GET" : operation.readOnly && "readOnly";
  if (!updates || !claim) return;
  warn(`it is ${claim}, but ${step.program} may change data`, updates, "use POST, without readOnly or idempotent");
}

function checkChannel(program: CobolProgram, lookUp: ProgramLookup, link: Link): void {
  const { step, warn } = link;
  const { containers, updates } = channelUseOf(program, lookUp);
  checkReadOnly(updates, link);
  if (!containers) return;
  const isSent = (name: string): boolean =>
    step.areas.some(({ container, direction }) => container === name && direction === "sent");
  for (const { container = "", direction } of step.areas) {
    const [verb, used] = direction === "sent" ? ["reads", containers.read] : ["writes", containers.written];
    if (used.has(container) || (direction === "received" && isSent(container))) continue;
    const hint = `it ${verb} ${[...used].slice(0, 20).join(", ") || "none"}`;
    warn(`${step.program} never ${verb} the container ${container}`, program.span, hint);
  }
}

function checkLink(functions: readonly ProgramFunction[], link: CommareaLink): void {
  const { step, sent, warn } = link;
  const isChosenPerCall = (item: Item): boolean => reachesInto(sent.varying, item);
  const unmet = functions.map((found) => unmetSelectors(sent, found).filter(({ item }) => !isChosenPerCall(item)));
  const reached = functions.filter((_, at) => unmet[at]!.length === 0);
  for (const found of reached) compare(found, link);
  const [nearest] = unmet.toSorted((a, b) => a.length - b.length)[0] ?? [];
  if (reached.length > 0 || !nearest) return;
  const values = new Set(unmet.flat().flatMap(({ item, value }) => (item.offset === nearest.item.offset ? value : [])));
  const message = `${step.program} has no function for the ${nearest.item.name} that is sent`;
  warn(message, nearest.span, `it has one for ${[...values].slice(0, 20).join(", ")}`);
}

/** Warns where an operation and the source of a program that it links to disagree. */
export function checkDrift(
  services: readonly Service[],
  folders: readonly string[],
  diagnostics: Diagnostics,
  options?: SourceOptions,
): void {
  const { programs, unread, analyse, lookUp } = readApplication(folders, diagnostics, options);
  const links = services
    .flatMap(({ operations }) => operations)
    .flatMap((operation) => operation.steps.flatMap((step) => (step.kind === "program" ? { operation, step } : [])));
  const hasChannel = ({ areas }: ProgramStep): boolean => areas.some(({ container }) => container !== undefined);
  const linked = links.flatMap(({ step }) => (hasChannel(step) ? [] : step.program));
  const names = [...new Set(linked)].filter((name) => programs.has(name));
  const analysed = new Map(analyse(names).map((functions, index) => [names[index], functions]));
  for (const { operation, step } of links) {
    const [functions, sent] = [analysed.get(step.program), sentRecordOf(step)];
    const warn: Link["warn"] = (message, at, hint) =>
      diagnostics.warn("drift", operation.span, `${message} (${citationOf(at)})`, hint);
    if (functions && sent) checkLink(functions, { operation, step, sent, warn });
    else if (hasChannel(step) && programs.has(step.program)) {
      checkChannel(lookUp(step.program)!, lookUp, { operation, step, warn });
    } else if (sent || hasChannel(step)) {
      const reason = unread.find(({ member }) => member === step.program)?.reason ?? "it is not in the source";
      diagnostics.warn("drift", operation.span, `${step.program} was not compared, since ${reason}`);
    }
  }
}
