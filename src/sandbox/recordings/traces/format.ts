// The file that holds the data streams of one command's terminals.
import { z } from "zod";
import {
  flag,
  formatVersion,
  integer,
  literal,
  matching,
  section,
  text,
} from "../../../compiler/descriptor/schema-parts.js";
import { aidKey } from "../../../compiler/descriptor/service/aid-key.js";
import { knownCodepage } from "../format.js";
import { inOneLine, recordedScalar } from "../write-recording.js";

export const traceExtension = ".trace";

const bytes = (): z.ZodType<string, string> => matching(/^(?:[\dA-F]{2})*$/i, "pairs of hexadecimal digits");

/** Without a row and a column, it is all of a screen that has no fields. */
const input = section({
  row: integer(1, 255).optional(),
  column: integer(1, 255).optional(),
  text: literal().optional(),
  secret: flag().optional(),
});

const record = section({
  write: bytes().optional(),
  locked: flag().optional(),
  read: bytes().optional(),
  bind: bytes().optional(),
  logon: bytes().optional(),
  key: aidKey().optional(),
  cursor: integer(0, 0x3fff).optional(),
  fields: z.array(input).optional(),
  hangUp: flag().optional(),
});

export const traceSchema = section({
  version: formatVersion(),
  recorded: text().optional(),
  terminals: z.array(
    section({ codepage: knownCodepage(), model: integer(2, 5), lu: text().optional(), records: z.array(record) }),
  ),
});

export type TracedInput = z.output<typeof input>;
export type TracedRecord = z.output<typeof record>;
export type TracedTerminal = z.output<typeof traceSchema>["terminals"][number];

/** A record, and the rows of the screen that it leaves if people should see those beside it. */
export interface AnnotatedRecord extends TracedRecord {
  readonly shows?: readonly string[];
}

function recordLines({ shows = [], fields = [], ...members }: AnnotatedRecord): string[] {
  const given = Object.entries(members).filter(([, value]) => value !== undefined);
  return [
    ...given.map(([key, value], index) => `${index === 0 ? "-" : " "} ${key}: ${recordedScalar(value)}`),
    ...(fields.length > 0 ? ["  fields:", ...fields.map((field) => `    - ${inOneLine(field)}`)] : []),
    ...shows.map((line) => `  # ${line.replace(/[\p{C}\u2028\u2029]/gu, " ")}`.trimEnd()),
  ];
}

export function traceText(terminals: readonly TracedTerminal[], recorded: Date): string {
  const items = terminals.flatMap(({ codepage, model, lu, records }) => [
    `  - codepage: ${codepage}`,
    `    model: ${model}`,
    ...(lu === undefined ? [] : [`    lu: ${recordedScalar(lu)}`]),
    records.length > 0 ? "    records:" : "    records: []",
    ...records.flatMap(recordLines).map((line) => `      ${line}`),
  ]);
  const heading = ["version: 1", `recorded: ${recordedScalar(recorded.toISOString())}`];
  return `${[...heading, items.length > 0 ? "terminals:" : "terminals: []", ...items].join("\n")}\n`;
}
