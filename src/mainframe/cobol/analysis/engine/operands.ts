import { rootOf, tablesAround, type Item } from "../../../../core/model/layout.js";
import type { ArithmeticOperator, CobolExpression, DataReference } from "../../procedure/operands.js";
import { areaOfRecord } from "./areas.js";
import { holdsNumber, literalCharacters, literalNumber, numberStoredIn } from "./constants.js";
import { bytesOfSource, computedBytes, constantBytes, contentsLength, distinctOrigins } from "./contents.js";
import { joinContents, newSource, sliceContents } from "./contents.js";
import type { AreaContents, ByteOrigin, StoragePlace } from "./contents.js";
import { intrinsicValue } from "./intrinsic-functions.js";
import { analysisLimits } from "./limits.js";
import type { StatementOnPath } from "./task.js";

/** Where a reference leads on one path. */
export interface LocatedItem extends StoragePlace {
  /** Undefined with reference modification, which makes text of any item. */
  readonly item: Item | undefined;
  /** A subscript is not known, so this is the first of `count` entries that it may be. */
  readonly entries?: { readonly count: number; readonly stride: number } | undefined;
  /** The start or the length is not known, so it is some part of this place. */
  readonly vague?: boolean;
  /** Its length is that of an ample COMMAREA. */
  readonly ample?: boolean;
  /** Of the subscripts and bounds that are not known. */
  readonly origins: readonly ByteOrigin[];
}

export interface OperandValue {
  readonly contents: AreaContents;
  /** How the bytes are read. Without one they are text, unless `numeric`. */
  readonly item?: Item | undefined;
  /** It is a number that no item holds: `number`, where that is known. */
  readonly numeric?: boolean;
  readonly number?: number | undefined;
  /** It repeats to fill what it meets. */
  readonly repeated?: boolean;
  readonly place?: LocatedItem;
}

const longestCommarea = 32_767;

/** Of an item's first occurrence. */
export function placeOfItem({ frame, path }: Omit<StatementOnPath, "statement">, item: Item): StoragePlace {
  const root = rootOf(item);
  const own = root.name === "DFHEIBLK" ? frame.task.eib : areaOfRecord(root);
  const address = path.addresses.get(own);
  return { area: address?.area ?? own, offset: (address?.offset ?? 0) + item.offset, length: item.length };
}

export function locateItem(run: StatementOnPath, reference: DataReference, stores = false): LocatedItem {
  const { frame, statement } = run;
  const { item, slice, subscripts } = reference;
  const mention = frame.task.mentions.get(reference);
  if (!mention || (stores && !mention.stores)) {
    frame.task.mentions.set(reference, { statement, stores });
  }
  const first = placeOfItem(run, item);
  const { area } = first;
  let { offset } = first;
  if (!slice && subscripts.length === 0)
    return { area, offset, length: item.length, item, entries: undefined, origins: [] };
  let entries: LocatedItem["entries"];
  const origins: ByteOrigin[] = [];
  const bound = (value: OperandValue, most: number): number | undefined => {
    const number = knownNumber(run, value);
    if (number !== undefined && number >= 1 && number <= most) return Math.trunc(number);
    origins.push(...run.path.origins(value.contents));
    return undefined;
  };
  if (subscripts.length > 0) {
    tablesAround(item).forEach(({ length: stride, occurs }, at) => {
      const subscript = subscripts[at] && bound(operandValue(run, subscripts[at]), occurs!.max);
      if (subscript) offset += (subscript - 1) * stride;
      else entries ??= { count: occurs!.max, stride };
    });
  }
  // To choose an entry by an input is to test that input.
  if (origins.some(({ source }) => source.kind === "input")) {
    run.path.record({ kind: "test", span: statement.span, comments: undefined, origins: [...origins] });
  }
  if (!slice) return { area, offset, length: item.length, item, entries, origins };

  const most = reference.record.section === "LINKAGE" ? Math.max(item.length, longestCommarea) : item.length;
  const start = bound(operandValue(run, slice.start), most);
  if (!start) return { area, offset, length: item.length, item: undefined, entries, origins, vague: true };
  offset += start - 1;
  const restLength = Math.max(item.length - start + 1, 1);
  if (!slice.length) return { area, offset, length: restLength, item: undefined, entries, origins };
  const lengthValue = operandValue(run, slice.length);
  const length = bound(lengthValue, Math.max(most, longestCommarea));
  if (length) return { area, offset, length, item: undefined, entries, origins };
  const rest = { area, offset, item: undefined, entries, origins };
  if (!origins.some(({ source }) => source.ample)) return { ...rest, length: restLength, vague: true };
  return { ...rest, length: most - start + 1, ample: true, origins: [] };
}

function readLocated({ path }: StatementOnPath, place: LocatedItem): AreaContents {
  let contents = path.read(place);
  const { entries, origins, vague, length } = place;
  for (let at = 1; entries && at < Math.min(entries.count, analysisLimits.exactRounds); at++) {
    const next = path.read({ ...place, offset: place.offset + at * entries.stride });
    // One entry of an input stands for them all.
    if (next.every(({ values }) => values.every(({ source }) => source?.kind === "input" || source?.kind === "unset")))
      break;
    contents = joinContents(contents, next);
  }
  if (vague) return computedBytes(distinctOrigins([...path.origins(contents), ...origins]), length);
  return contents;
}

export function knownNumber({ path }: Pick<StatementOnPath, "path">, value: OperandValue): number | undefined {
  if (value.numeric) return value.number;
  const text = path.constant(value.contents);
  if (text !== undefined) {
    if (holdsNumber(value.item)) return numberStoredIn(text, value.item!);
    return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
  }
  const same = wholeOrigin(value.contents)?.source.sameNumber;
  if (!same || !holdsNumber(value.item)) return undefined;
  const { source, offset, length } = same.origin;
  return knownNumber({ path }, { contents: [{ length, values: [{ source, offset }] }], item: same.item });
}

/** The one range of a source that some bytes are a copy of. */
export function wholeOrigin(contents: AreaContents): ByteOrigin | undefined {
  const first = contents[0]?.values[0];
  if (!first?.source) return undefined;
  let length = 0;
  for (const run of contents) {
    const [value] = run.values;
    if (run.values.length > 1 || value!.source !== first.source || value!.offset !== first.offset + length)
      return undefined;
    length += run.length;
  }
  return { source: first.source, offset: first.offset, length };
}

export function numberValue(number: number | undefined, origins: readonly ByteOrigin[] = []): OperandValue {
  if (number === undefined || !Number.isFinite(number)) return { contents: computedBytes(origins, 1), numeric: true };
  return { contents: constantBytes(String(Math.abs(number))), numeric: true, number };
}

export function originsOfAll({ path }: StatementOnPath, values: readonly OperandValue[]): ByteOrigin[] {
  let all: ByteOrigin[] = [];
  for (const { contents } of values) {
    const origins = path.origins(contents);
    if (origins.length > 0) all = all.length === 0 ? origins : distinctOrigins(all.concat(origins));
  }
  return all;
}

const operations: Record<ArithmeticOperator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "**": (a, b) => a ** b,
};

export function operandValue(run: StatementOnPath, expression: CobolExpression): OperandValue {
  switch (expression.kind) {
    case "item": {
      const place = locateItem(run, expression);
      return { contents: readLocated(run, place), item: place.item, place };
    }
    case "literal": {
      const { text, repeated } = literalCharacters(expression.literal);
      const number = literalNumber(expression.literal);
      return { contents: constantBytes(text), repeated, numeric: number !== undefined, number };
    }
    case "length-of": {
      const { of } = expression;
      if (of.kind === "item" && !of.slice) return numberValue(of.item.length);
      return numberValue(contentsLength(operandValue(run, of).contents));
    }
    case "address-of": {
      const address = expression.of.kind === "item" ? locateItem(run, expression.of) : undefined;
      return { contents: bytesOfSource(newSource("computed", address && { address }), 4) };
    }
    case "arithmetic": {
      const values = [operandValue(run, expression.left), operandValue(run, expression.right)];
      const left = knownNumber(run, values[0]!);
      const right = knownNumber(run, values[1]!);
      if (left === undefined || right === undefined) return numberValue(undefined, originsOfAll(run, values));
      return numberValue(operations[expression.operator](left, right));
    }
    case "function":
      return functionValue(run, expression);
    case "unresolved":
      run.path.doubt(`${expression.name} is not defined, or its record has a mistake.`, expression.span);
      return { contents: computedBytes([], 1) };
  }
}

function functionValue(run: StatementOnPath, call: CobolExpression & { kind: "function" }): OperandValue {
  const values = call.arguments.map((argument) => operandValue(run, argument));
  const numbers = values.map((value) => knownNumber(run, value));
  const result = intrinsicValue(run, call, values, numbers);
  if (typeof result === "number") return numberValue(result);
  if (!result) return numberValue(undefined, originsOfAll(run, values));
  if (!call.slice) return { contents: result };
  const start = knownNumber(run, operandValue(run, call.slice.start));
  const length = call.slice.length ? knownNumber(run, operandValue(run, call.slice.length)) : Infinity;
  const slice = start && length ? sliceContents(result, start - 1, length) : [];
  return { contents: slice.length > 0 ? slice : computedBytes(run.path.origins(result), contentsLength(result)) };
}
