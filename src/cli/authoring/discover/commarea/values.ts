// From the fields that a function uses to the values that its callers give and get.
import { tablesAround, type Item } from "../../../../core/model/layout.js";
import { datePictureOfParts } from "../../../../mainframe/cobol/analysis/commarea/dates.js";
import type { FieldUse } from "../../../../mainframe/cobol/analysis/findings.js";

/** A member's field, or the group of a date's parts. */
export interface MappedValue extends FieldUse {
  readonly fields: readonly Item[];
}

function shareBytes(a: Item, b: Item): boolean {
  const [x, y] = [tablesAround(a)[0], tablesAround(b)[0]];
  const endOf = (item: Item): number => item.offset + item.length * (item.occurs?.max ?? 1);
  const [first, second] = x === y ? [a, b] : [x ?? a, y ?? b];
  return first.offset < endOf(second) && second.offset < endOf(first);
}

/** A day, a month and a year are one date, under the name of the field that they redefine if there is one. */
function withDates(uses: readonly FieldUse[]): MappedValue[] {
  const used = new Set(uses.map(({ item }) => item));
  return uses.flatMap((use): MappedValue[] => {
    const { item } = use;
    const group = item.parent!;
    const format =
      group?.parent && group.children.every((part) => used.has(part)) && !group.occurs && datePictureOfParts(group);
    if (!format) return [{ ...use, fields: [item] }];
    if (item !== group.children[0]) return [];
    const whole = group.redefines?.storage && group.redefines.length === group.length ? group.redefines : group;
    if (whole !== group && used.has(whole)) return [];
    const fields = whole === group ? group.children : [whole];
    // Parts that are always numbers may still be zeros, which are no date.
    return [{ ...use, item: whole, fields, dateFormat: format, alwaysFilled: false }];
  });
}

export interface ChosenValues {
  readonly values: readonly MappedValue[];
  /** Those that callers cannot be offered: a request's second name for the same bytes. */
  readonly leftOut: readonly MappedValue[];
}

export function chooseValues(uses: readonly FieldUse[], direction: "request" | "response"): ChosenValues {
  const [values, leftOut]: [MappedValue[], MappedValue[]] = [[], []];
  const inRedefinition = (item: Item | undefined): boolean =>
    !!item && (!!item.redefines || inRedefinition(item.parent));
  for (const value of withDates(
    uses.filter(({ item }) => item.name !== undefined && item.storage?.kind !== "pointer"),
  )) {
    const isAlias =
      direction === "request" && inRedefinition(value.item) && values.some(({ item }) => shareBytes(item, value.item));
    (isAlias ? leftOut : values).push(value);
  }
  return { values, leftOut };
}
