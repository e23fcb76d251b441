import type { MapField, ScreenMap } from "../../../../../core/model/screen-map.js";
import type { Doubt } from "../../../../../mainframe/cobol/analysis/findings.js";
import { block } from "../../../drafts/draft.js";
import type { DiscoveredOperation } from "../../discovered.js";
import { suggestAddresses, type RequestOutline } from "../../naming/addresses.js";
import type { FunctionName } from "../../naming/function-names.js";
import { camelOf, pluralOf } from "../../naming/words.js";
import { lastTurnOf } from "../search/choose-jobs.js";
import type { ScreenEntrance } from "../search/entrances.js";
import type { MoveMaker } from "../search/moves.js";
import { pagingAfter } from "../search/paging.js";
import { inputFieldsOn } from "../search/screen-fields.js";
import { showsRows, type ScreenJob } from "../search/screen-search.js";
import { mapOf } from "../terminal/screen-buffer.js";
import { flowOf } from "./flow-steps.js";
import { nameJob } from "./job-names.js";
import { requestOf } from "./request.js";
import { responseOf } from "./response.js";
import { signOnDoubtsOf } from "./sign-on.js";

/** An operation without its service's keys. It holds nothing of the analysis. */
export interface ScreenOperation extends DiscoveredOperation {
  readonly screens: readonly ScreenMap[];
  /** Its addresses with the kind of the entity in them, for where several screens do the same to different kinds. */
  readonly varied: Addresses;
  /** The programs that it passes through. */
  readonly programs: readonly string[];
}

function doubtsOf({ navigation, arrival, work }: ScreenJob): Doubt[] {
  const turns = [arrival, ...[...navigation, ...work].map(({ turn }) => turn)];
  return turns.flatMap(({ best, events }) => [
    ...best.doubts,
    ...events.flatMap((event) =>
      event.kind === "doubt" && !event.afterError ? { text: event.text, span: event.span } : [],
    ),
  ]);
}

/** A way to a screen that the data decides. */
function navigationDoubtsOf({ navigation, work }: ScreenJob): Doubt[] {
  return [...navigation, ...work].flatMap(({ map, key, turn: { best, outcomes } }) => {
    const others = outcomes
      .flatMap(({ outcome }) => mapOf(outcome.screen) ?? [])
      .filter((each) => each !== map && each !== best.screen.shows);
    const names = [...new Set(others.map(({ name }) => name))].join(" or ");
    return names
      ? {
          text: `${key} on ${map.name} may lead to ${names} instead, for which the flow has no steps.`,
          span: best.span,
        }
      : [];
  });
}

/** A screen may do what the first of several marked fields asks for. The job then has only that field. */
function alternativeDoubtsOf(maker: MoveMaker, { work }: ScreenJob): Doubt[] {
  return work.flatMap(({ from, key, choice, inputs, map, turn }) => {
    const used = new Set(turn.commands.flatMap(({ origins }) => origins.map(({ source }) => source)));
    const marks = [...inputs].flatMap(([field, source]) => (field.length === 1 && !used.has(source) ? field : []));
    const isFree = (field: MapField): boolean =>
      field.length === 1 && !work.some((move) => move.inputs.has(field) || move.choice?.field === field);
    const kept = [...inputs.keys()].filter((field) => !marks.includes(field));
    const open = inputFieldsOn(from.screen).map(({ field }) => field);
    const blanks = open.filter((field) => field.length > 1 && !inputs.has(field));
    const works = (fields: readonly MapField[]): boolean => {
      const other = maker.make(from, key, choice, [...kept, ...blanks, ...fields])?.turn;
      return other !== undefined && !other.isRefused && other.updates.length > 0 === turn.updates.length > 0;
    };
    const rivals = marks.length > 0 && !works([]) ? open.filter((field) => isFree(field) && works([field])) : [];
    const namesOf = (fields: readonly MapField[]): string => fields.map(({ name }) => name).join(" or ");
    const text = `${map.name} also takes ${namesOf(rivals)} in place of ${namesOf(marks)}, for which there is no operation.`;
    return rivals.length > 0 ? { text, span: rivals[0]!.span } : [];
  });
}

type Addresses = ReturnType<typeof suggestAddresses>;

/** A program may offer the same by COMMAREA, and then has the plain name and path. */
function addressesOf(name: FunctionName, outline: RequestOutline): Addresses {
  const { names, method, paths } = suggestAddresses(name, outline);
  return {
    method,
    names: [names[0]!, `${names[0]}ByScreen`],
    paths: [paths[0]!, `/screen${paths[0]!.replace(/\/$/, "")}`, ...paths],
  };
}

export function screenOperationOf(maker: MoveMaker, entrance: ScreenEntrance, job: ScreenJob): ScreenOperation {
  const { navigation, arrival, work } = job;
  const moves = [...navigation, ...work];
  const last = lastTurnOf(job);
  const readOnly = [arrival, ...moves.map(({ turn }) => turn)].every(({ updates }) => updates.length === 0);
  const name = nameJob(job);
  const paging = readOnly && showsRows(last) ? pagingAfter(maker, last) : undefined;
  const request = requestOf(maker, job);
  const response = responseOf(job, paging, camelOf(pluralOf(name.entity)));
  const flow = flowOf({ entrance, job, entity: name.entity, request, paging, visits: response.visits });
  const verb = !readOnly && /^(?:get|list)$/.test(name.verb.kind) ? { ...name.verb, kind: "act" as const } : name.verb;
  const outline = {
    keys: request.filter(({ isKey, isSecret }) => isKey && !isSecret).map((member) => member.name),
    needsBody: request.some(({ isSecret }) => isSecret),
    readOnly,
    codes: [],
  };
  const lines = [
    ...block(
      "request",
      request.map(({ line }) => line),
    ),
    ...flow.lines,
    ...response.lines,
  ];
  const outcomes = [arrival.best, ...moves.flatMap(({ from, turn }) => [from, turn.best])];
  const doubts = [
    ...doubtsOf(job),
    ...signOnDoubtsOf(entrance, job),
    ...navigationDoubtsOf(job),
    ...alternativeDoubtsOf(maker, job),
    ...request.flatMap((member) => member.doubts),
    ...flow.doubts,
  ];
  return {
    entity: name.entity,
    ...addressesOf({ ...name, verb, variety: [] }, outline),
    varied: addressesOf({ ...name, verb }, outline),
    origin: (work.at(-1)?.from ?? arrival.best).span,
    transaction: (entrance.signOn ? arrival.best.next?.transaction : undefined) ?? entrance.transaction,
    set: Object.fromEntries(
      moves.flatMap(({ map, choice }) => (choice ? [[`${map.name}/${choice.field.name}`, choice.value]] : [])),
    ),
    request: request.map(({ path }) => path),
    response: response.fields,
    faults: [
      ...new Map(flow.faults.map(({ name: fault, when }) => [`${fault} ${when}`, { name: fault, when }])).values(),
    ],
    readOnly,
    doubts: [...new Map(doubts.map((doubt) => [doubt.text, doubt])).values()],
    lines: constant(lines),
    screens: [...new Set(outcomes.flatMap(({ screen }) => mapOf(screen) ?? []))],
    programs: [...new Set(outcomes.map(({ program }) => program))],
  };
}

/** Apart from `screenOperationOf`, so that the result does not keep the analysis in memory. */
const constant = (lines: string[]) => (): string[] => lines;
