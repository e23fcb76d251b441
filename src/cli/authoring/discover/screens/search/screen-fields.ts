import { memoized } from "../../../../../core/model/memoized.js";
import type { MapField, ScreenMap } from "../../../../../core/model/screen-map.js";
import { numberedFields, numberedPatterns } from "../../../../../mainframe/bms/rows.js";
import { originsOf, type ByteOrigin } from "../../../../../mainframe/cobol/analysis/engine/contents.js";
import { isInput, listsOf } from "../../../drafts/map-fields.js";
import { mapOf, type AnalysedField, type AnalysedScreen } from "../terminal/screen-buffer.js";

const fieldsOf = (map: ScreenMap, pattern: string): MapField[] => [...numberedFields(map, pattern).values()];

/** The patterns of the columns that stand in these fields' rows. Operators may pick a row in one, or type over it. */
function columnsBeside(map: ScreenMap, fields: readonly MapField[]): string[] {
  const rows = new Set(fields.map(({ position }) => position.row));
  return numberedPatterns(map).filter((pattern) => {
    const column = fieldsOf(map, pattern);
    return column.length > 2 && column.every(({ position }) => rows.has(position.row));
  });
}

/** The columns of each list of numbered fields. A few lines with nothing beside them are an address or a note. */
export function listPatternsOf(map: ScreenMap): string[][] {
  return listsOf(map)
    .map((shown) => [
      ...new Set([
        ...columnsBeside(
          map,
          shown.flatMap((pattern) => fieldsOf(map, pattern)),
        ),
        ...shown,
      ]),
    ])
    .filter(([first, second]) => second ?? fieldsOf(map, first!).length > 4);
}

/** The fields of a map's lists and tables. */
export const repeatedFieldsOf = memoized((map: ScreenMap): ReadonlySet<MapField> => {
  const copies = map.fields.filter(({ occurs }) => occurs);
  const patterns = [...listPatternsOf(map).flat(), ...columnsBeside(map, copies)];
  return new Set([...copies, ...patterns.flatMap((pattern) => fieldsOf(map, pattern))]);
});

/** The clock, and what the region says of itself, are on every screen and answer nothing. */
function isRecordData({ source: { kind, name, statement } }: ByteOrigin): boolean {
  if (kind !== "host" || !statement) return false;
  if (name !== undefined || statement.kind === "call" || statement.kind === "unknown") return true;
  return statement.kind === "cics" && /^(?:LINK|GET|FETCH)\b/.test(statement.command);
}

/** The fields that show what a file, a table or another program gave, or what was computed from the operator's input. */
export function dataFieldsOn(screen: AnalysedScreen): AnalysedField[] {
  return screen.fields.filter(({ field, contents, dark }) => {
    const origins = dark ? [] : originsOf(contents);
    const isResult = !isInput(field) && contents[0]!.values.some(({ source }) => source?.kind === "computed");
    return origins.some((origin) => isRecordData(origin) || (isResult && origin.source.kind === "input"));
  });
}

export function inputFieldsOn(screen: AnalysedScreen): AnalysedField[] {
  const map = mapOf(screen);
  return screen.fields.filter(({ field, unprotected }) => unprotected && !repeatedFieldsOf(map!).has(field));
}
