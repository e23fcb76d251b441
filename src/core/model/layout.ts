import type { Span } from "../diagnostics/span.js";

/** One 01 or 77 entry, or all of a copybook that has neither. */
export interface RecordLayout {
  /** Without an 01 level, an unnamed group of level 0 around the entries. */
  readonly root: Item;
  /** In bytes, with every table full. */
  readonly length: number;
  /** How many items have OCCURS; each has a `slot` below this. */
  readonly tableCount: number;
  /** Level 66 entries: other names for storage that `root` already describes. Their parent is `root`. */
  readonly renames: readonly Item[];
}

export interface Item {
  /** Upper case; undefined for FILLER. */
  readonly name: string | undefined;
  /** The name in the letter case of the source. */
  readonly spelling: string | undefined;
  readonly level: number;
  /** Of the first occurrence, from the record's start, with every table full. */
  readonly offset: number;
  /** Of one occurrence, slack bytes included, with every table full. */
  readonly length: number;
  /** Undefined for a group. */
  readonly storage?: Storage;
  readonly parent?: Item;
  readonly children: readonly Item[];
  readonly occurs?: Occurs;
  /** The first definition of this storage, also where the source names a later one. */
  readonly redefines?: Item;
  readonly value?: Literal;
  readonly conditions: readonly Condition[];
  /** From the comments around the entry. */
  readonly description?: string;
  readonly span: Span;
}

export interface Occurs {
  readonly min: number;
  readonly max: number;
  /** An integer item of the same record. */
  readonly dependingOn?: Item;
  /** Where a `RecordView` keeps this table's subscript. */
  readonly slot: number;
}

/** A level 88 entry. */
export interface Condition {
  readonly name: string;
  readonly values: readonly { readonly from: Literal; readonly through?: Literal }[];
  /** WHEN SET TO FALSE. */
  readonly whenFalse?: Literal;
  readonly description?: string;
  readonly span: Span;
}

export type Literal =
  /** `repeated` is ALL. */
  | { readonly kind: "text"; readonly text: string; readonly repeated?: boolean }
  | { readonly kind: "bytes"; readonly hex: string; readonly repeated?: boolean }
  /** Digits with an optional `-` and `.`, whatever the source's decimal point; a float may have an exponent. */
  | { readonly kind: "number"; readonly text: string }
  | { readonly kind: "figurative"; readonly name: "zero" | "space" | "low-value" | "high-value" | "quote" | "null" };

export type Storage = TextStorage | NumericStorage | FloatStorage | ExternalFloatStorage | PointerStorage;
export type NumericStorage = ZonedStorage | PackedStorage | BinaryStorage | EditedStorage;

/** PIC X, A, N, G and U, also with insertion characters. */
export interface TextStorage {
  readonly kind: "text";
  readonly picture: string;
  readonly form: "display" | "national" | "dbcs" | "utf8";
  /** Character positions; for BYTE-LENGTH, the bytes. */
  readonly characters: number;
  readonly justified: boolean;
}

/** The value is the stored digits times ten to the power of minus `scale`. */
interface Digits {
  readonly picture: string;
  /** Digit positions in storage; P takes none. */
  readonly digits: number;
  /** Negative for P on the right (`999PP` is -2), and above `digits` for P on the left (`PP999` is 5). */
  readonly scale: number;
  readonly signed: boolean;
}

export interface ZonedStorage extends Digits {
  readonly kind: "zoned";
  readonly signLeading: boolean;
  readonly signSeparate: boolean;
  readonly national: boolean;
  readonly blankWhenZero: boolean;
}

export interface PackedStorage extends Digits {
  readonly kind: "packed";
}

export interface BinaryStorage extends Digits {
  readonly kind: "binary";
  /** COMP-5: the whole binary range, in the host's byte order. */
  readonly native: boolean;
}

export interface EditedStorage extends Digits {
  readonly kind: "edited";
  /** One entry for each symbol with repeats written out, `CR` and `DB` as one. `.` is always the decimal point. */
  readonly symbols: readonly string[];
  /** DECIMAL-POINT IS COMMA: the symbols `.` and `,` are stored as each other. */
  readonly decimalComma: boolean;
  readonly national: boolean;
  readonly blankWhenZero: boolean;
}

/** COMP-1 in 4 bytes, COMP-2 in 8. */
export interface FloatStorage {
  readonly kind: "float";
}

/** A picture such as `+9.99E+99`. */
export interface ExternalFloatStorage {
  readonly kind: "external-float";
  readonly picture: string;
  readonly symbols: readonly string[];
  readonly decimalComma: boolean;
}

/** POINTER, INDEX and their kin, which mean nothing off the host. */
export interface PointerStorage {
  readonly kind: "pointer";
}

/** A record's bytes while they are read or written, and the occurrence of each table that is meant. */
export interface RecordView {
  /** Laid out with every table full, so that an item's place depends on the subscripts alone. */
  readonly bytes: Buffer;
  /** By `Occurs.slot`, counting from 0. */
  readonly subscripts: Int32Array;
  /** The same memory as `bytes`, once a writer has asked for it. */
  data?: DataView;
}

/** An item and everything below it, in source order. */
export function* itemsIn(item: Item): Generator<Item> {
  yield item;
  for (const child of item.children) yield* itemsIn(child);
}

export const rootOf = (item: Item): Item => (item.parent ? rootOf(item.parent) : item);

/** The tables that an item is or lies in, outermost first. */
export function tablesAround(item: Item): Item[] {
  const outer = item.parent ? tablesAround(item.parent) : [];
  return item.occurs ? [...outer, item] : outer;
}

/** The bytes of all of an item's occurrences. */
export function extentOf(item: Item): number {
  return item.length * (item.occurs?.max ?? 1);
}
