import { freeName } from "../../../../../core/model/contract-text.js";
import { rootOf, type Item } from "../../../../../core/model/layout.js";
import type { MapField, ScreenMap } from "../../../../../core/model/screen-map.js";
import { labelsOf } from "../../../drafts/map-fields.js";
import { RecordNames } from "../../naming/member-names.js";
import { camelOf, fullWordsOf, soundsSensitive } from "../../naming/words.js";

export interface FieldToName {
  readonly map: ScreenMap;
  readonly field: MapField;
  /** What the program moves to it, or moves it to. */
  readonly item: Item | undefined;
  /** It is the first of a column, whose heading stands above it. */
  readonly isColumn?: boolean;
}

const mostWords = 4;
const promptWords = /^(?:please|enter|provide|search|the|an?|your|select)$/;

/** What the names of work fields say about their form. */
const workWords = /^(?:old|new|upd|display|disp|split|char|edit|edited|shown)(?=\d*$)/;

function headingOf({ fields }: ScreenMap, { position, length }: MapField): string | undefined {
  const above = fields.filter(({ name, initial, position: { row, column }, length: width }) => {
    const isOver = column < position.column + length && position.column < column + width;
    return !name && isOver && row < position.row && row >= position.row - 2 && /\p{L}/u.test(initial ?? "");
  });
  return above.length === 1 && length <= above[0]!.initial!.trim().length * 8 && !/\S\s\s+\S/.test(above[0]!.initial!)
    ? above[0]!.initial
    : undefined;
}

/** A label before a date in three parts is the label of none of them. */
function ownLabelOf(map: ScreenMap, field: MapField): string | undefined {
  const labels = labelsOf(map);
  const { row, column } = field.position;
  const isNextPart = (other: MapField): boolean => {
    const gap = other.position.column - column - field.length;
    return other.name !== undefined && other.position.row === row && gap >= 0 && gap <= 5 && !labels.has(other);
  };
  return map.fields.some(isNextPart) ? undefined : labels.get(field);
}

/** The words for a field, the best first: its label on the screen, the program's item, and its own name. */
function wordingsOf({ map, field, item, isColumn }: FieldToName): string[][] {
  const label = (isColumn ? headingOf(map, field) : ownLabelOf(map, field)) ?? "";
  const said = fullWordsOf(label.replace(/\(.*?\)|\bY\/N\b|\bis$/gi, "").replace("#", " number"));
  while (said.length > 1 && promptWords.test(said[0]!)) said.shift();
  const named = item?.name ? new RecordNames(rootOf(item)).wordsOf(item) : [];
  const stored = named.map((word) => word.replace(workWords, "")).filter(Boolean);

  const own = fullWordsOf(isColumn ? field.name!.replace(/\d+(?=\D*$)/, "") : field.name!);
  // A label such as `Name :First` goes on over several rows.
  return [said.length <= mostWords && !label.includes(":") ? said : [], stored, own].filter(
    (words) => words.length > 0,
  );
}

export const isSensitive = (named: FieldToName): boolean =>
  named.field.attributes.intensity === "dark" || wordingsOf(named).some((words) => soundsSensitive(words.join(" ")));

/** A member's name for each field. A name that two of them want goes to neither. */
export function memberNamesOf(fields: readonly FieldToName[], taken = new Set<string>()): string[] {
  const wanted = fields.map((field) => [...new Set(wordingsOf(field).map(camelOf))]);
  const isShared = (name: string): boolean => wanted.filter((names) => names.includes(name)).length > 1;
  return wanted.map((names) =>
    freeName(names.find((name) => !isShared(name) && !taken.has(name)) ?? names.at(-1)!, taken),
  );
}
