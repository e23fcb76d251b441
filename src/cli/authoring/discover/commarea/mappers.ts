import { freeName } from "../../../../core/model/contract-text.js";
import { tablesAround, type Item } from "../../../../core/model/layout.js";
import type { ProgramFunction } from "../../../../mainframe/cobol/analysis/findings.js";
import { indented, scalar } from "../../drafts/draft.js";
import { cited } from "../citation.js";
import { soundsSensitive } from "../naming/words.js";
import type { DiscoveredRecord } from "./record.js";
import type { MappedValue } from "./values.js";

export interface DiscoveredMapper {
  readonly lines: readonly string[];
  /** The names of the members that are in no array. */
  readonly members: ReadonlyMap<MappedValue, string>;
}

function instructionsOf({ item, dateFormat, alwaysFilled, mayBeBlank }: MappedValue): string[] {
  return [
    ...(dateFormat ? [`$date: ${scalar(dateFormat)}`] : []),
    ...(alwaysFilled ? ["$optional: false"] : []),
    ...(mayBeBlank && !item.occurs ? ["$optional: true"] : []),
    ...(soundsSensitive(item.name ?? "") ? ["$sensitive: true"] : []),
  ];
}

/** A mapper with a member for each value, and an array for each table. Other groups are not kept. */
export function mapperOf(
  direction: "request" | "response",
  values: readonly MappedValue[],
  found: ProgramFunction,
  { names, pathOf }: DiscoveredRecord,
): DiscoveredMapper {
  const tables = new Set(values.flatMap(({ item }) => tablesAround(item)));
  const counterOf = (table: Item): Item | undefined =>
    table.occurs!.dependingOn ?? found.tables.find(({ item }) => item === table)?.counter;
  const counters = new Set([...tables].map(counterOf));
  const members = new Map<MappedValue, string>();

  function extentLines(table: Item, outer: Item | undefined): string[] {
    const counter = counterOf(table);
    if (counter) return table.occurs!.dependingOn ? [] : [`$count: ${scalar(pathOf(counter, outer)!)}`];
    // A table that a browse fills has blank rows after the last. Any other may have them anywhere.
    const isBrowsed = found.resources.some(({ action }) => action === "browse");
    return direction === "response" && isBrowsed ? ["$until: blank"] : [];
  }

  function linesOf(inside: readonly MappedValue[], depth: number, outer?: Item): string[] {
    const [taken, done] = [new Set<string>(), new Set<Item>()];
    const nameOf = (item: Item): string => {
      const wanted = names.memberNames(item);
      return freeName(wanted.find((name) => !taken.has(name)) ?? wanted[0]!, taken);
    };
    return inside.flatMap((value) => {
      const table = tablesAround(value.item)[depth];
      const path = scalar(pathOf(value.item, outer)!);
      if (!table) {
        const [name, instructions] = [nameOf(value.item), instructionsOf(value)];
        if (depth === 0) members.set(value, name);
        const leaf = instructions.length > 0 ? `{ ${[`$field: ${path}`, ...instructions].join(", ")} }` : path;
        return cited(`${name}: ${leaf}`, value.span);
      }
      if (done.has(table)) return [];
      done.add(table);
      const rows = inside.filter(({ item }) => tablesAround(item)[depth] === table);
      const item =
        table === value.item ? [`$field: ${path}`, ...instructionsOf(value)] : linesOf(rows, depth + 1, table);
      const each = `$each: ${scalar(pathOf(table, outer)!)}`;
      return [cited(`${nameOf(table)}:`, value.span), ...indented([each, ...extentLines(table, outer), ...item])];
    });
  }

  const lines = linesOf(
    values.filter(({ item }) => !counters.has(item)),
    0,
  );
  return { lines: lines.length > 0 ? [`${direction}:`, ...indented(lines)] : [`${direction}: {}`], members };
}
