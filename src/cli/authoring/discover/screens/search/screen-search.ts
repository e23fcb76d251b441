import type { MapField, ScreenMap } from "../../../../../core/model/screen-map.js";
import { mapOf } from "../terminal/screen-buffer.js";
import type { TurnOutcome } from "../terminal/analysed-terminal.js";
import { codesOn } from "./codes.js";
import { menuOn, type FieldChoice } from "./controls.js";
import type { JudgedTurn } from "./judge-turn.js";
import { toneOf } from "../terminal/tone.js";
import { effectOf, type MoveMaker, type OperatorMove } from "./moves.js";
import { dataFieldsOn, inputFieldsOn, repeatedFieldsOf } from "./screen-fields.js";

/** The moves that lead to a screen, and then those that do one job there. */
export interface ScreenJob {
  readonly navigation: readonly OperatorMove[];
  /** The turn that shows the screen. */
  readonly arrival: JudgedTurn;
  /** Empty where the screen answers as soon as it is reached. */
  readonly work: readonly OperatorMove[];
}

const searchLimits = {
  /** Turns of one job, after the way to its first screen. */
  workTurns: 4,
  navigationTurns: 8,
  /** Turns that are analysed for the jobs of one screen. */
  turnsTried: 400,
} as const;

export const showsRows = ({ best, data }: JudgedTurn): boolean =>
  data.some(({ field }) => repeatedFieldsOf(mapOf(best.screen)!).has(field));

function showsNewData(move: OperatorMove, work: readonly OperatorMove[]): boolean {
  const { turn } = move;
  const before = new Set([...work, move].flatMap(({ from }) => dataFieldsOn(from.screen)).map(({ field }) => field));
  return turn.data.some(({ field }) => !before.has(field));
}

/** Whether a move that changes nothing on the host brings a job nearer to its end. */
function advances(move: OperatorMove, work: readonly OperatorMove[]): boolean {
  const { turn, inputs } = move;
  if (turn.isRefused) return false;
  const open = new Set([...work, move].flatMap(({ from }) => inputFieldsOn(from.screen)).map(({ field }) => field));
  const opensFields = inputFieldsOn(turn.best.screen).some(({ field }) => !open.has(field));
  const asks = inputs.size > 0 && turn.accepted.some((message) => toneOf(message) > 0);
  return showsNewData(move, work) || opensFields || asks;
}

/** Finds the jobs that can be done from a screen on, going through menus. Each map is searched once. */
export class ScreenSearch {
  /** The screens that have been reached without any of a caller's values. */
  readonly reached = new Set<ScreenMap>();
  /** The programs that show them. */
  readonly programs = new Set<string>();
  /** The screens whose search `turnsTried` has cut short. */
  readonly unfinished = new Set<ScreenMap>();

  constructor(private readonly maker: MoveMaker) {}

  /** Gives the jobs of each screen together. */
  *searchAll(starts: readonly JudgedTurn[]): Generator<ScreenJob[]> {
    for (const start of starts) yield* this.#search(start, []);
  }

  *#search(arrival: JudgedTurn, navigation: readonly OperatorMove[]): Generator<ScreenJob[]> {
    const map = mapOf(arrival.best.screen);
    if (!map || navigation.length > searchLimits.navigationTurns) return;
    this.programs.add(arrival.best.program);
    const [jobs, exits]: [ScreenJob[], OperatorMove[]] = [[], []];
    const stopAt = this.maker.count + searchLimits.turnsTried;
    if (showsRows(arrival) || (arrival.data.length > 0 && menuOn(arrival.best.screen).length === 0)) {
      jobs.push({ navigation, arrival, work: [] });
    }
    const extend = (from: TurnOutcome, work: readonly OperatorMove[]): void => {
      const onward: OperatorMove[] = [];
      for (const move of this.#movesFrom(from, work)) {
        const { turn, inputs } = move;
        const to = mapOf(turn.best.screen);

        // Two options of a menu may share a map, as those that add and inquire often do.
        const isShared = move.choice?.caption !== undefined && exits.some((exit) => exit.turn.best.screen.shows === to);
        if (turn.updates.length > 0) jobs.push({ navigation, arrival, work: [...work, move] });
        else if (!to || (to !== move.map && !isShared && this.#isKnown(to, work))) continue;
        else if (to !== map && work.length === 0 && inputs.size === 0) {
          this.reached.add(to);
          exits.push(move);
        } else if (showsRows(turn)) {
          if (inputs.size > 0 || showsNewData(move, work)) jobs.push({ navigation, arrival, work: [...work, move] });
        } else if (advances(move, work)) {
          if (showsNewData(move, work)) jobs.push({ navigation, arrival, work: [...work, move] });
          onward.push(move);
        }
      }
      for (const move of work.length + 1 < searchLimits.workTurns ? onward : []) {
        if (this.maker.count < stopAt) extend(move.turn.best, [...work, move]);
        else this.unfinished.add(map);
      }
    };
    extend(arrival.best, []);
    yield jobs;
    for (const exit of exits) yield* this.#search(exit.turn, [...navigation, exit]);
  }

  /** One move for each different thing that can be done. A field is typed once in a job, and a menu is used first or not at all. */
  #movesFrom(from: TurnOutcome, work: readonly OperatorMove[]): OperatorMove[] {
    const { maker } = this;
    const menu = menuOn(from.screen);
    const isTyped = (field: MapField): boolean =>
      work.some(({ inputs, choice }) => inputs.has(field) || choice?.field === field);
    const fields = inputFieldsOn(from.screen)
      .map(({ field }) => field)
      .filter((field) => field !== menu[0]?.field && !isTyped(field));
    const isNewScreen = work.at(-1)?.map !== mapOf(from.screen);
    const moves = new Map<string, OperatorMove>();
    const codes = codesOn(maker, from, "ENTER", fields);
    for (const key of ["ENTER", ...maker.keysOn(from)]) {
      const offered = isNewScreen && key === "ENTER" ? menu : [];
      const choices: (FieldChoice | undefined)[] = [
        ...offered,
        undefined,
        ...(key === "ENTER" || !isNewScreen ? codes : []),
      ];
      for (const choice of choices) {
        const move = maker.make(
          from,
          key,
          choice,
          fields.filter((field) => field !== codes[0]?.field),
        );
        const option = move?.turn.best.screen.shows === move?.map ? undefined : choice?.caption;
        const effect = move && `${effectOf(move)} ${option}  ${move.turn.accepted.map(({ phrase }) => phrase).join()}`;
        if (effect && !moves.has(effect)) moves.set(effect, move);
      }
    }
    const leaves = ({ map, turn: { best, updates } }: OperatorMove): boolean =>
      updates.length === 0 && best.screen.shows !== map && this.#isKnown(mapOf(best.screen), work);
    return [...moves.values()].flatMap((move) => (leaves(move) ? [] : (maker.narrowed(move) ?? [])));
  }

  #isKnown(map: ScreenMap | undefined, work: readonly OperatorMove[]): boolean {
    return !map || this.reached.has(map) || work.some((move) => move.map === map);
  }
}
