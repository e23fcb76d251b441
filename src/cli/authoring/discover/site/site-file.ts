// The site file that `discover` gives a project that has none.
import { basename } from "node:path";
import { Diagnostics } from "../../../../core/diagnostics/diagnostics.js";
import { readRegionDefinitions } from "../../../../sandbox/region/definitions.js";
import { block, comment, pathAsWritten, scalar, sourceKeyLines } from "../../drafts/draft.js";
import { offlineSiteText } from "../../drafts/site-text.js";
import type { Application } from "../application.js";
import { citationOf } from "../citation.js";
import type { Discovery } from "../discovered.js";
import { chooseSeeds } from "./seed-files.js";
import { chooseSqlScripts } from "./sql-scripts.js";
import { inferSymbols } from "./symbols.js";

export interface SiteDraft {
  readonly text: string;
  /** What a person must choose or supply, in whole sentences. */
  readonly choices: readonly string[];
}

/** One sentence for all the definitions that differ, since alternative jobs differ in many. */
function definitionChoices({ all }: Diagnostics): string[] {
  const conflicts = all.filter(({ code }) => code === "conflicting-definitions");
  const files = [...new Set(conflicts.map(({ span }) => basename(span.source.path)))];
  const advice = "The first of each name is used, and check lists the rest. To choose, add the file to definitions.";
  return [
    ...(files.length > 0 ? [`Some definitions in ${files.join(", ")} differ from earlier ones. ${advice}`] : []),
    ...all
      .filter(({ code }) => code === "missing-data-set")
      .map(({ message, span }) => `${message.replace(/^t/, "T")} (${citationOf(span)}).`),
  ];
}

/** A site in `folder` whose one host is offline, and runs the application. */
export function draftSite(
  application: Application,
  folder: string,
  host: string,
  { operations, hostLines = [] }: Discovery,
): SiteDraft {
  const { tree, files, unread } = application;
  const symbols = inferSymbols(application.definitions);
  const found = new Diagnostics();
  const definitions = readRegionDefinitions({ cobol: tree.folders, sql: [], symbols, data: {} }, tree, files, found);
  const seeds = chooseSeeds(application, definitions, found);
  const usesSql = tree.files.some(({ text }) => /\bEXEC\s+SQL\b/i.test(text));
  const sql = usesSql ? chooseSqlScripts(tree, symbols) : { paths: [], choices: [] };
  const choices = [...definitionChoices(found), ...sql.choices, ...seeds.choices];
  if (usesSql && sql.paths.length === 0)
    choices.push("Programs use SQL, but no script creates their tables. Name one under sql.");

  const path = (to: string): string => pathAsWritten(folder, to);
  // The file is shared with people whose checkouts lie elsewhere.
  const withRelativePaths = (text: string): string =>
    tree.folders.reduce((result, each) => result.replaceAll(each, () => path(each)), text);
  const sandbox = [
    `cobol: [${tree.folders.map(path).join(", ")}]`,
    ...block(
      "exclude",
      unread.map((file) => `- ${path(file.path)} ${comment(withRelativePaths(file.reason))}`),
    ),
    ...sourceKeyLines(tree.options ?? {}),
    ...block(
      "symbols",
      Object.entries(symbols).map(([from, to]) => `${scalar(from)}: ${scalar(to)}`),
    ),
    ...block(
      "sql",
      sql.paths.map((script) => `- ${path(script)}`),
    ),
    ...block(
      "data",
      Object.entries(seeds.data).map(([name, file]) => `${scalar(name)}: ${path(file)}`),
    ),
    ...choices.map((choice) => comment(`CHECK: ${choice}`)),
  ];
  const steps = new Set(operations.map(({ program }) => (program === undefined ? "flow" : "program")));
  return { text: offlineSiteText(host, steps, [...block("sandbox", sandbox), ...hostLines]), choices };
}
