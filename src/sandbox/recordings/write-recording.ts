import type { RecordedAnswer, RecordedAreas, RecordedField, RecordingFile } from "./format.js";

/** JSON's quoting is YAML's, but for the characters that an editor would hide or take for the end of a line. */
function quote(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text)
    .replace(/[\u007f-\u00a0\u00ad\u200b-\u200f\u2028-\u202f\u2060\ufeff\ufffe\uffff]/g, escape)
    .replaceAll(/\\\\|\\u0000/g, (found) => (found.length > 2 ? "\\0" : found));
}

export const recordedScalar = (value: string | number | boolean): string =>
  /^-?\w(?:[\w.()-]| (?=\w))*$/.test(String(value)) ? String(value) : quote(String(value));

export function inOneLine(members: Readonly<Record<string, string | number | boolean | undefined>>): string {
  const given = Object.entries(members).filter(([, value]) => value !== undefined);
  return `{ ${given.map(([key, value]) => `${key}: ${recordedScalar(value!)}`).join(", ")} }`;
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
const listItem = (lines: readonly string[]): string[] => lines.map((line, at) => `${at === 0 ? "-" : " "} ${line}`);
const setting = (key: string, value?: string | number | boolean): string[] =>
  value === undefined ? [] : [`${key}: ${recordedScalar(value)}`];
const list = (key: string, lines: readonly string[]): string[] =>
  lines.length === 0 ? [`${key}: []`] : [`${key}:`, ...indented(lines)];
const fieldList = (key: string, fields: readonly RecordedField[]): string[] =>
  list(
    key,
    fields.map((each) => `- ${inOneLine(each)}`),
  );

function areaLines({ commarea, containers, segments }: RecordedAreas): string[] {
  if (segments)
    return list(
      "segments",
      segments.flatMap(({ fields }) => listItem(fieldList("fields", fields))),
    );
  if (!containers) return fieldList("commarea", commarea ?? []);
  const items = containers.flatMap(({ name, codepage, fields }) =>
    listItem([...setting("name", name), ...setting("codepage", codepage), ...fieldList("fields", fields)]),
  );
  return list("containers", items);
}

const textOf = (lines: readonly string[]): string => `${lines.join("\n")}\n`;

/** The start of a file, which says when and for what it was made. */
export function headingText(operation: string, recorded: Date): string {
  return textOf(["version: 1", ...setting("operation", operation), ...setting("recorded", recorded.toISOString())]);
}

/** What follows the heading, up to the first answer. Equal requests have equal texts. */
export function requestText({
  host,
  program,
  encoding,
  request,
}: Pick<RecordingFile, "host" | "program" | "encoding" | "request">): string {
  return textOf([
    ...setting("host", host),
    ...setting("program", program),
    `encoding: ${inOneLine(encoding)}`,
    "request:",
    ...indented([...setting("channel", request.channel), ...areaLines(request)]),
    "answers:",
  ]);
}

/** An item of `answers`, without `times`. */
export function answerText(answer: RecordedAnswer): string {
  const ending = [...setting("abend", answer.abend), ...setting("unknownProgram", answer.unknownProgram)];
  return textOf(indented(listItem(ending.length > 0 ? ending : areaLines(answer))));
}

export function repeatedAnswerText(answer: string, times: number): string {
  return times === 1 ? answer : answer.replace("- ", `- times: ${times}\n    `);
}
