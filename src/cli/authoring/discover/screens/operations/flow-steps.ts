import type { Doubt } from "../../../../../mainframe/cobol/analysis/findings.js";
import { block, indented, scalar } from "../../../drafts/draft.js";
import { cited } from "../../citation.js";
import { lastTurnOf } from "../search/choose-jobs.js";
import type { ScreenEntrance } from "../search/entrances.js";
import type { JudgedTurn } from "../search/judge-turn.js";
import type { OperatorMove } from "../search/moves.js";
import { emptyListMessagesOf, type ListPaging } from "../search/paging.js";
import { showsRows, type ScreenJob } from "../search/screen-search.js";
import { mapOf } from "../terminal/screen-buffer.js";
import { showsAny, successCondition } from "./conditions.js";
import { stepFaultsOf, type ScreenFault } from "./faults.js";
import type { RequestMember } from "./request.js";

export interface FlowParts {
  readonly entrance: ScreenEntrance;
  readonly job: ScreenJob;
  readonly entity: readonly string[];
  readonly request: readonly RequestMember[];
  readonly paging: ListPaging | undefined;
  readonly visits: ReadonlyMap<JudgedTurn, string>;
}

export interface WrittenFlow {
  readonly lines: readonly string[];
  readonly faults: readonly ScreenFault[];
  readonly doubts: readonly Doubt[];
}

const mostPages = 200;
/** For a host that does not mark the end of its turn, and may write "done" and then an error. */
const settle = "300ms";

export function screenNameOf({ best: { screen } }: JudgedTurn): string {
  return typeof screen.shows === "string" ? { text: "any", nothing: "empty" }[screen.shows] : scalar(screen.shows.name);
}

const listItem = ([first, ...rest]: readonly string[]): string[] => [`- ${first}`, ...indented(rest)];

function typeOf(move: OperatorMove, request: readonly RequestMember[]): string {
  const members = request.filter((member) => member.move === move).map(({ name }) => name);
  const choice = move.choice && `{ ${scalar(move.choice.field.name!)}: ${JSON.stringify(move.choice.value)} }`;
  return choice && members.length === 0 ? choice : `[${[...members, ...(choice ? [choice] : [])].join(", ")}]`;
}

/** After a sign-on the flow starts at its menu. */
function firstStep({ entrance, job, visits }: FlowParts): string[] {
  const start = job.navigation[0]?.from ?? job.arrival.best;
  const name = job.navigation.length === 0 ? visits.get(job.arrival) : undefined;
  const expect = `expect: ${scalar(mapOf(start.screen)!.name)}${name ? `, as: ${name}` : ""}`;
  if (!entrance.signOn) return [cited(`- { run: ${scalar(entrance.transaction)}, ${expect} }`, entrance.span)];
  return [cited(`- { ${expect} }`, start.span)];
}

/** The steps of a job, with the faults and doubts that they have. */
export function flowOf(parts: FlowParts): WrittenFlow {
  const { job, entity, request, paging, visits } = parts;
  const [faults, doubts]: [ScreenFault[], Doubt[]] = [[], []];
  const last = lastTurnOf(job);
  const ends = paging?.ends ?? [];
  const harmless = showsRows(last) && last.updates.length === 0 ? [...ends, ...emptyListMessagesOf(last)] : [];

  function stepOf(move: OperatorMove, keys: readonly string[], name = visits.get(move.turn)): string[] {
    const { turn } = move;
    const own = stepFaultsOf(turn, entity, harmless);
    faults.push(...own);
    return listItem([
      cited(`press: ${move.key}`, turn.updates[0]?.statement.span ?? turn.best.span),
      ...keys,
      ...(name ? [`as: ${name}`] : []),
      ...block(
        "faults",
        own.map(({ line }) => line),
      ),
    ]);
  }

  const moves = [...job.navigation, ...job.work].flatMap((move) => {
    const { turn, from, map } = move;
    const [stays, updates] = [turn.best.screen.shows === map, turn.updates.length > 0];
    const when = stays && !(showsRows(turn) && !updates) ? successCondition(from.screen, turn) : undefined;
    const isTelling =
      mapOf(turn.best.screen) &&
      turn.outcomes.every((each) => each.updates.length > 0 || each.outcome.screen.shows !== turn.best.screen.shows);
    if (updates && !when && (stays || !isTelling)) {
      const text =
        "No message was found that only success shows, so a refusal may pass for one. Add a when to the last step.";
      doubts.push({ text, span: turn.updates[0]!.statement.span });
    }
    const expect = when ? `{ map: ${screenNameOf(turn)}, when: ${scalar(when)} }` : screenNameOf(turn);
    return stepOf(move, [
      ...(move.choice || request.length > 0 ? [`type: ${typeOf(move, request)}`] : []),
      when && turn.proof[0] ? cited(`expect: ${expect}`, turn.proof[0].span) : `expect: ${expect}`,
      ...(updates ? [`settle: ${settle}`] : []),
    ]);
  });

  const until = ends.length > 0 ? [cited(`until: ${scalar(showsAny(ends))}`, ends[0]!.span), `max: ${mostPages}`] : [];
  const pages =
    paging && until.length > 0
      ? stepOf(paging.move, ["type: []", `expect: ${screenNameOf(last)}`, ...until], "page")
      : [];
  if (paging && until.length === 0) {
    const text = `${paging.move.key} shows more rows, but no message was found that marks the last page, so only the first is read.`;
    doubts.push({ text, span: paging.move.turn.best.span });
  }
  return { lines: block("flow", [...firstStep(parts), ...moves, ...pages]), faults, doubts };
}
