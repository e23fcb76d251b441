// The file that holds one request to a program, and the answers that it got.
import { z } from "zod";
import {
  flag,
  formatVersion,
  integer,
  literal,
  matching,
  parsed,
  section,
  text,
  word,
} from "../../compiler/descriptor/schema-parts.js";
import { canonicalCodepage } from "../../mainframe/codec/codepages.js";

export const recordingExtension = ".yaml";

/** With which the offline host answers a request that no recording has. */
export const noRecordingAbend = "HFNR";

export const knownCodepage = (): z.ZodType<string, string> =>
  parsed("a known code page, such as IBM-037", canonicalCodepage);
const containerName = (): z.ZodType<string, string> => matching(/^\S{1,16}$/, "1 to 16 characters");

const field = section({
  field: text().optional(),
  type: text().optional(),
  value: literal().optional(),
  fill: word("spaces", "low-values", "high-values").optional(),
  hex: matching(/^(?: *[\dA-F]{2})* *$/i, "pairs of hexadecimal digits").optional(),
  ambiguous: flag().optional(),
  secret: flag().optional(),
  echo: flag().optional(),
  compare: flag().optional(),
});

const areas = {
  commarea: z.array(field).optional(),
  containers: z
    .array(section({ name: containerName(), codepage: knownCodepage().optional(), fields: z.array(field) }))
    .optional(),
  segments: z.array(section({ fields: z.array(field) })).optional(),
};

const answer = section({
  times: integer(1, Number.MAX_SAFE_INTEGER).optional(),
  abend: matching(/^[ -~]{1,5}$/, "an abend code of 1 to 5 characters").optional(),
  unknownProgram: flag().optional(),
  ...areas,
});

export const versionSchema = z.object({ version: formatVersion() });

export const recordingSchema = section({
  version: formatVersion(),
  program: matching(/^[A-Z\d@#$]{1,8}$/i, "a program's name, of 1 to 8 letters, digits, @, # or $"),
  host: text().optional(),
  operation: text().optional(),
  recorded: text().optional(),
  encoding: section({
    codepage: knownCodepage(),
    swapNewlines: flag().optional(),
    floats: word("ibm", "ieee").optional(),
    byteOrder: word("big", "little").optional(),
    floatByteOrder: word("big", "little").optional(),
    signs: word("native", "ebcdic").optional(),
  }),
  request: section({ channel: containerName().optional(), ...areas }),
  answers: z.array(answer).min(1, "must have at least one answer"),
});

export type RecordedField = z.output<typeof field>;
export type RecordedAnswer = z.output<typeof answer>;
export type RecordingFile = z.output<typeof recordingSchema>;
export type RecordedAreas = Pick<RecordedAnswer, "commarea" | "containers" | "segments">;
