import { memoized } from "../../../../../core/model/memoized.js";
import type { FieldAttributes, MapField, ScreenMap } from "../../../../../core/model/screen-map.js";
import { symbolicLayoutOf, type SymbolicField } from "../../../../../mainframe/bms/symbolic-map.js";
import { areaHolding } from "../../../../../mainframe/cobol/analysis/engine/areas.js";
import { constantBytes, type AreaContents } from "../../../../../mainframe/cobol/analysis/engine/contents.js";
import type { StorageArea, StoragePlace } from "../../../../../mainframe/cobol/analysis/engine/contents.js";
import type { ExecutionPath } from "../../../../../mainframe/cobol/analysis/engine/path.js";
import type { MapLibrary } from "./map-library.js";

export interface AnalysedField {
  readonly field: MapField;
  readonly contents: AreaContents;
  readonly unprotected: boolean;
  /** The terminal sends it back. */
  readonly modified: boolean;
  readonly dark: boolean;
}

/** What the analysis knows of a screen. */
export interface AnalysedScreen {
  /** `text` is anything that was not sent as a map. */
  readonly shows: ScreenMap | "text" | "nothing";
  /** The named ones. */
  readonly fields: readonly AnalysedField[];
}

export const mapOf = ({ shows }: AnalysedScreen): ScreenMap | undefined =>
  typeof shows === "string" ? undefined : shows;

/** Where the task stands with its terminal. */
export interface TerminalState {
  /** A map, by its number in the library. */
  readonly shows: number | "text" | "nothing";
  /** How many inputs have come, and whether the last waits for a RECEIVE. */
  readonly inputs: number;
  readonly unread: boolean;
}

const stateLength = 64;
const flags = { unprotected: 1, modified: 2, dark: 4 } as const;
const layoutOf = memoized(symbolicLayoutOf);

export function symbolicFieldsOf(map: ScreenMap): SymbolicField[] {
  return layoutOf(map).fields.filter(({ field }) => field.length > 0);
}

export function flagsOf({ protection, modified, intensity }: Partial<FieldAttributes>): number {
  const unprotected = protection === "unprotected" ? flags.unprotected : 0;
  return unprotected | (modified ? flags.modified : 0) | (intensity === "dark" ? flags.dark : 0);
}

/** A terminal's screen, kept in the storage of each path, so that it is forked and joined as the program's is. */
export class ScreenBuffer {
  readonly #state = { area: areaHolding([]), offset: 0, length: stateLength };
  readonly #data: StorageArea = areaHolding([]);
  readonly #flags: StorageArea = areaHolding([]);

  constructor(private readonly maps: MapLibrary) {}

  /** Paths with different keys must not be joined. */
  stateKey(path: ExecutionPath): string | undefined {
    return path.read(this.#state)[0]!.values[0]!.text;
  }

  state(path: ExecutionPath): TerminalState {
    return JSON.parse(this.stateKey(path)!) as TerminalState;
  }

  setState(path: ExecutionPath, { shows, inputs, unread }: TerminalState): void {
    path.write(this.#state, constantBytes(JSON.stringify({ shows, inputs, unread }).padEnd(stateLength)));
  }

  setData(path: ExecutionPath, symbolic: SymbolicField, contents: AreaContents): void {
    path.write(this.#placeOf(symbolic), contents);
  }

  /** It has any of these flags. */
  setFlags(path: ExecutionPath, { dataAt }: SymbolicField, choices: readonly number[]): void {
    const values = [...new Set(choices)].map((each) => ({ text: String(each) }));
    path.write({ area: this.#flags, offset: dataAt, length: 1 }, [{ length: 1, values }]);
  }

  setField(
    path: ExecutionPath,
    symbolic: SymbolicField,
    { contents, unprotected, modified, dark }: AnalysedField,
  ): void {
    const attributes = {
      protection: unprotected ? "unprotected" : "skip",
      intensity: dark ? "dark" : "normal",
    } as const;
    this.setData(path, symbolic, contents);
    this.setFlags(path, symbolic, [flagsOf({ ...attributes, modified })]);
  }

  screen(path: ExecutionPath): AnalysedScreen {
    const { shows } = this.state(path);
    if (typeof shows === "string") return { shows, fields: [] };
    const map = this.maps.all[shows]!;
    const fields = symbolicFieldsOf(map).map((symbolic): AnalysedField => {
      const { values } = path.read({ area: this.#flags, offset: symbolic.dataAt, length: 1 })[0]!;
      const has = (flag: number) => (value: { text?: string | undefined }) => (Number(value.text) & flag) !== 0;
      return {
        field: symbolic.field,
        contents: path.read(this.#placeOf(symbolic)),
        unprotected: values.some(has(flags.unprotected)),
        modified: values.some(has(flags.modified)),
        dark: values.every(has(flags.dark)),
      };
    });
    return { shows: map, fields };
  }

  #placeOf({ dataAt, field }: SymbolicField): StoragePlace {
    return { area: this.#data, offset: dataAt, length: field.length };
  }
}
