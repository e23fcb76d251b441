import type { MapField } from "../../../../../core/model/screen-map.js";
import { ordinaryCommand } from "../../../../../mainframe/cobol/analysis/engine/cics-control.js";
import { charactersOfHex } from "../../../../../mainframe/cobol/analysis/engine/constants.js";
import {
  constantBytes,
  newSource,
  type AreaContents,
} from "../../../../../mainframe/cobol/analysis/engine/contents.js";
import { placeOfItem } from "../../../../../mainframe/cobol/analysis/engine/operands.js";
import type { ExecutionPath } from "../../../../../mainframe/cobol/analysis/engine/path.js";
import { jumpTo, type CicsEffect } from "../../../../../mainframe/cobol/analysis/engine/task.js";
import { cicsConditions } from "../../../../../mainframe/cobol/cics/conditions.js";
import { attentionKeys } from "../../../../../mainframe/cobol/program/supplied-members.js";
import type { MapLibrary } from "./map-library.js";
import { mapOf, symbolicFieldsOf, type ScreenBuffer, type AnalysedScreen } from "./screen-buffer.js";
import {
  areaNamed,
  mapNamed,
  withResponse,
  startsWithNull,
  type TerminalNote,
  type TerminalRun,
} from "./send-commands.js";

/** What an operator does in one turn. */
export interface OperatorInput {
  readonly key: string;
  readonly typed: ReadonlyMap<MapField, AreaContents>;
  /** The screen that it answers. */
  readonly screen: AnalysedScreen;
}

export const eibAidOf = (key: string): string => charactersOfHex(attentionKeys[key]!);

/** The same for two runs that have come to the same screen. */
function screenSignature(screen: AnalysedScreen): string {
  const texts = screen.fields.map(({ contents }) =>
    contents.map(({ values }) => values.map(({ text }) => text ?? "?")),
  );
  return JSON.stringify([mapOf(screen)?.name ?? screen.shows, texts]);
}

/** Makes the screen what the operator sends. */
export function typeInput(
  path: ExecutionPath,
  buffer: ScreenBuffer,
  maps: MapLibrary,
  inputs: number,
  input: OperatorInput,
): void {
  const { key, typed, screen } = input;
  const map = key === "CLEAR" ? undefined : mapOf(screen);
  const shows = map ? maps.numberOf(map.mapset, map.name)! : key === "CLEAR" ? "nothing" : (screen.shows as "text");
  buffer.setState(path, { shows, inputs, unread: true });
  (map ? symbolicFieldsOf(map) : []).forEach((symbolic, at) => {
    const [old, contents] = [screen.fields[at]!, typed.get(symbolic.field)];
    buffer.setField(path, symbolic, contents ? { ...old, contents, modified: true } : old);
  });
  path.record({ kind: "note", note: { input: inputs } satisfies TerminalNote });
}

/** What a record put on the screen is taken to be filled in, as a caller's value is. */
function asFilled([first, ...rest]: AreaContents): AreaContents {
  const values = first!.values.map((value) => {
    if (!value.source || value.source.filled || value.source.kind === "unset") return value;
    const { kind, name, statement, origins } = value.source;
    const more = { ...(name && { name }), ...(statement && { statement }), ...(origins && { origins }), filled: true };
    return { source: newSource(kind, more), offset: 0, store: value.store };
  });
  return [{ length: first!.length, values }, ...rest];
}

/** Says whether any field came. */
function fillMap(run: TerminalRun, screen: AnalysedScreen): boolean {
  const { path } = run;
  const into = areaNamed(run, "INTO", "SET");
  symbolicFieldsOf(mapOf(screen)!).forEach(({ field, headAt, dataAt }, at) => {
    const { contents, modified } = screen.fields[at]!;
    const hasData = modified && !startsWithNull(contents);
    const start = headAt ?? dataAt;
    const length = charactersOfHex((hasData ? field.length : 0).toString(16).padStart(4, "0"));
    const head = constantBytes(headAt === undefined ? "" : length.padEnd(dataAt - start, "\0"));

    const data = hasData ? asFilled(contents) : constantBytes("\0".repeat(field.length));
    if (into) path.write({ ...into, offset: into.offset + start }, [...head, ...data]);
  });
  return screen.fields.some(({ modified }) => modified);
}

/** What the commands that read the terminal do, where the operator gives these inputs in turn. */
export function receiveCommands(
  buffer: ScreenBuffer,
  maps: MapLibrary,
  inputs: readonly OperatorInput[],
): Record<string, CicsEffect> {
  /** Undefined where the task is left waiting, or has come to a screen that the next input does not answer. */
  function takeInput(run: TerminalRun): OperatorInput | undefined {
    const { path, frame, statement } = run;
    const state = buffer.state(path);
    const input = inputs[state.unread ? state.inputs - 1 : state.inputs];
    if (!input) frame.task.endings.push({ how: "return", path, program: frame.program.name, statement });
    else if (!state.unread) {
      if (screenSignature(buffer.screen(path)) !== screenSignature(input.screen)) return undefined;
      typeInput(path, buffer, maps, state.inputs + 1, { ...input, screen: buffer.screen(path) });
      path.write(placeOfItem(run, frame.program.given("EIBAID")!), constantBytes(eibAidOf(input.key)));
    }
    buffer.setState(path, { ...buffer.state(path), unread: false });
    return input;
  }

  function handled(run: TerminalRun, { key }: OperatorInput, condition?: "MAPFAIL"): ExecutionPath[] | undefined {
    const { path, frame, statement } = run;
    if (statement.options.has("RESP") || statement.options.has("NOHANDLE")) return undefined;
    const forKey = path.handlers.get(key) ?? (key === "ENTER" ? undefined : path.handlers.get("ANYKEY"));
    const label = forKey ?? (condition && (path.handlers.get(condition) ?? path.handlers.get("ERROR")));
    if (label === "ignore") return undefined;
    if (label) return jumpTo(frame, label, run);
    // A condition that nothing handles is an abend.
    return condition && [];
  }

  return {
    RECEIVE(run) {
      const input = takeInput(run);
      return input ? (handled(run, input) ?? ordinaryCommand(run)) : [];
    },
    "RECEIVE MAP"(run) {
      const isMapping = run.statement.options.has("FROM");
      const input = isMapping ? inputs[buffer.state(run.path).inputs - 1] : takeInput(run);
      const number = input && mapNamed(run, maps);
      if (!input || number === undefined) return [];
      const screen = buffer.screen(run.path);
      const hasData = screen.shows === maps.all[number] && fillMap(run, screen);
      const paths = withResponse(run, hasData ? 0 : cicsConditions.MAPFAIL[0]);
      return handled(run, input, hasData ? undefined : "MAPFAIL") ?? paths;
    },
    // It leaves a number what it was.
    "BIF DEEDIT": withResponse,
  };
}
