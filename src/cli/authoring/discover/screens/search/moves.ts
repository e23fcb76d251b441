import type { MapField, ScreenMap } from "../../../../../core/model/screen-map.js";
import { bytesOfSource, constantBytes, newSource } from "../../../../../mainframe/cobol/analysis/engine/contents.js";
import { originsOf, type ByteSource } from "../../../../../mainframe/cobol/analysis/engine/contents.js";
import type { PathEvent } from "../../../../../mainframe/cobol/analysis/engine/events.js";
import { mapOf } from "../terminal/screen-buffer.js";
import type { AnalysedTerminal, TurnOutcome } from "../terminal/analysed-terminal.js";
import { keysToTry, type FieldChoice } from "./controls.js";
import { judgeTurn, type JudgedTurn } from "./judge-turn.js";

/** What an operator does on a screen, and what comes of it. */
export interface OperatorMove {
  readonly from: TurnOutcome;
  readonly map: ScreenMap;
  readonly key: string;
  readonly choice: FieldChoice | undefined;
  /** The fields that take the caller's values. */
  readonly inputs: ReadonlyMap<MapField, ByteSource>;
  readonly turn: JudgedTurn;
}

function typedText({ field, value }: FieldChoice): string {
  const { side, fill } = field.justify;
  return side === "right" ? value.padStart(field.length, fill) : value.padEnd(field.length, fill);
}

/** The sources of the bytes that some events test, or give to a command. */
function sourcesUsedIn(events: readonly PathEvent[]): Set<ByteSource> {
  const origins = events.flatMap((event) => ("origins" in event && !event.afterError ? event.origins : []));
  return new Set(origins.map(({ source }) => source));
}

/** Tries moves on the screens of a terminal. */
export class MoveMaker {
  /** How many turns have been analysed. */
  count = 0;

  constructor(readonly terminal: AnalysedTerminal) {}

  keysOn({ screen, program, next }: TurnOutcome): string[] {
    const names = new Set([program, this.terminal.programOf(next?.transaction ?? "") ?? program]);
    return keysToTry(
      screen,
      [...names].flatMap((name) => this.terminal.application.lookUp(name) ?? []),
    );
  }

  /** Types values that are not known into `fields`. Undefined if the host cannot answer. */
  make(
    from: TurnOutcome,
    key: string,
    choice?: FieldChoice,
    fields: readonly MapField[] = [],
  ): OperatorMove | undefined {
    const { screen, next } = from;
    const map = mapOf(screen);
    if (!map || !next) return undefined;
    const inputs = new Map(
      fields.map((field) => [field, newSource("input", { name: `${map.name}/${field.name}`, filled: true })]),
    );
    const typed = new Map(Array.from(inputs, ([field, source]) => [field, bytesOfSource(source, field.length)]));
    if (choice) typed.set(choice.field, constantBytes(typedText(choice)));
    this.count++;
    const turn = judgeTurn(screen, this.terminal.send(next, { key, typed, screen }));
    return turn && { from, map, key, choice, inputs, turn };
  }

  /** The same move with only those fields that the program uses, keeps for a later turn, or computes something from. */
  narrowed(move: OperatorMove): OperatorMove | undefined {
    const { from, key, choice } = move;
    const fields = [...move.inputs.keys()];
    const { events, best, data } = move.turn;
    const used = sourcesUsedIn(events);
    const kept = [
      best.next?.earlier.length ? [] : (best.next?.commarea ?? []),
      ...(best.next?.saved.values() ?? []),
      ...data.map(({ contents }) => contents),
    ];
    for (const { source } of kept.flatMap(originsOf)) used.add(source);
    const wanted = fields.filter((field) => used.has(move.inputs.get(field)!));
    if (wanted.length === fields.length) return move;
    // A field of which the program asks only whether it is blank leaves no trace, but the effect differs without it.
    for (const more of [[], ...fields.filter((field) => !wanted.includes(field)).map((field) => [field])]) {
      const other = this.make(
        from,
        key,
        choice,
        fields.filter((field) => wanted.includes(field) || more.includes(field)),
      );
      if (move.turn.isRefused || (other && effectOf(other) === effectOf(move))) return other;
    }
    return move;
  }
}

/** Equal for two moves that do the same to the host and end on the same screen. */
export function effectOf({ turn: { best, commands, isRefused } }: OperatorMove): string {
  const used = commands.filter(({ resources, updates }) => updates || resources.length > 0);
  const places = used.map(({ statement: { span } }) => `${span.source.path} ${span.start}`);
  return `${mapOf(best.screen)?.name} ${isRefused} ${best.next?.earlier.length} ${[...new Set(places)].sort().join()}`;
}
