import { memoized } from "../../../../core/model/memoized.js";
import { itemsIn, tablesAround, type Item, type RecordLayout } from "../../../../core/model/layout.js";
import { compareInEbcdic, holdsNumber, numberStoredIn, storedLiteral } from "../engine/constants.js";
import type { FieldConstant } from "../findings.js";

export const isBlankConstant = (text: string): boolean => /^(?: *|0*|\0*)$/.test(text);

export function isEmptyValue(item: Item, text: string): boolean {
  return isBlankConstant(text) || numberStoredIn(text, item) === 0;
}

/** The level 88 entries that a constant meets, the narrowest first. */
export function conditionsMetBy(item: Item, text: string): string[] {
  const orderTo = (literal: Item["value"] & object): number => {
    const stored = storedLiteral(literal, item) ?? "";
    const [a, b] = [numberStoredIn(text, item), numberStoredIn(stored, item)];
    return a === undefined || b === undefined ? compareInEbcdic(text, stored) : a - b;
  };
  const breadth = ({ values }: Item["conditions"][0]): number =>
    values.reduce((sum, { through }) => sum + (through ? 100 : 1), 0);
  return item.conditions
    .filter(({ values }) => values.some(({ from, through = from }) => orderTo(from) >= 0 && orderTo(through) <= 0))
    .sort((a, b) => breadth(a) - breadth(b))
    .map(({ name }) => name);
}

export function fieldValueOf(item: Item, text: string, condition = conditionsMetBy(item, text)[0]): FieldConstant {
  const number = holdsNumber(item) ? numberStoredIn(text, item) : undefined;
  const value = number === undefined ? text.replace(/[ \0]+$/, "") : String(number);
  return {
    item,
    value: holdsNumber(item) && value === "" ? "0" : value,
    ...(condition !== undefined && { condition }),
  };
}

/** The elementary fields that have a name and lie in no table. */
export const plainFieldsOf = memoized((layout: RecordLayout): readonly Item[] =>
  [...itemsIn(layout.root)].filter((item) => item.storage && item.name && tablesAround(item).length === 0),
);

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

export const rangesOverlap = (a: ByteRange, b: ByteRange): boolean =>
  a.offset < b.offset + b.length && b.offset < a.offset + a.length;

/** The field of this layout that lies where one of another layout does. */
export function sameFieldIn(layout: RecordLayout, item: Item): Item | undefined {
  const placed = plainFieldsOf(layout).filter(({ offset, length }) => offset === item.offset && length === item.length);
  return placed.find(({ name }) => name === item.name) ?? placed[0];
}
