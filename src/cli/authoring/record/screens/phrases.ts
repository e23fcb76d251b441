// The texts of a screen, and which parts of them will be the same on another day.
import { memoized } from "../../../../core/model/memoized.js";
import type { Screen, ScreenField } from "../../../../core/model/terminal.js";
import type { Rectangle } from "../walk/marks.js";
import type { Echoes } from "../walk/walked-screen.js";
import { areaAt } from "./areas.js";

/** Words in one host field and one row, with no wide gap between them. */
export interface Phrase extends Rectangle {
  readonly address: number;
  readonly text: string;
  readonly field: ScreenField | undefined;
  /** The one to its left. */
  readonly previous: Phrase | undefined;
}

function findPhrases(screen: Screen): Phrase[] {
  const phrases: Phrase[] = [];
  const size = screen.rows * screen.columns;
  for (let start = 0, end = 1; end <= size; end++) {
    if (end % screen.columns !== 0 && !screen.isAttribute(end)) continue;
    for (const { 0: text, index } of screen.text(start, end - start).matchAll(/\S+(?: {1,2}\S+| +:)*/g)) {
      const address = start + index;
      const area = areaAt(screen, address, text.length);
      const previous = phrases.at(-1)?.row === area.row ? phrases.at(-1) : undefined;
      phrases.push({ ...area, address, text, field: screen.fieldAt(address), previous });
    }
    start = end;
  }
  return phrases;
}

/** In reading order. */
export const phrasesOn = memoized(findPhrases);

export const isProtected = ({ field }: Phrase): boolean => field?.protected ?? true;

export const endsAsLabel = (text: string): boolean => /(?::|=>|\. ?\.)$/.test(text);

/** It follows a label such as `Name:`. */
export const isLabelledValue = ({ text, previous }: Phrase): boolean =>
  previous !== undefined && endsAsLabel(previous.text) && !endsAsLabel(text);

export const asPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** A value counts only as whole words, so that `BANK` is no part of `SIMBANK`. A secret counts anywhere. */
function echoPatterns({ values, secrets }: Echoes): string[] {
  const long = (texts: readonly string[]): string[] => texts.filter(({ length }) => length > 2).map(asPattern);
  return [...long(secrets), ...long(values).map((value) => `(?<![\\p{L}\\d])${value}(?![\\p{L}\\d])`)];
}

export function repeatsTyping(text: string, echoes: Echoes): boolean {
  return echoPatterns(echoes).some((pattern) => new RegExp(pattern, "iu").test(text));
}

/** What lies between a text's numbers, quotations and echoes of typing. The first part is empty if it starts with one. */
export function constantParts(text: string, echoes: Echoes): string[] {
  const data = [...echoPatterns(echoes), String.raw`\S*\d\S*`, String.raw`(?<!\p{L})'[^']*'`];
  const parts = text.split(new RegExp(data.join("|"), "iu")).map((part) => part.trim());
  return parts.map((part) => (/\p{L}{2}/u.test(part) ? part : ""));
}
