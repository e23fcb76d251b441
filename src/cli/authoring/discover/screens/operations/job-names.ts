import type { ResourceUse } from "../../../../../mainframe/cobol/analysis/findings.js";
import type { FunctionName } from "../../naming/function-names.js";
import { verbOf, type Verb, type VerbKind } from "../../naming/verbs.js";
import { entityOfResource, fullWordsOf, singularOf } from "../../naming/words.js";
import { lastTurnOf, turnsOf } from "../search/choose-jobs.js";
import { linesOn } from "../search/controls.js";
import { showsRows, type ScreenJob } from "../search/screen-search.js";

const kinds: Readonly<Record<ResourceUse["action"], VerbKind>> = {
  read: "get",
  browse: "list",
  insert: "add",
  update: "update",
  delete: "delete",
};
const plain = (kind: VerbKind): Verb => ({ words: [kind], kind });

const emptyWords = /^(?:an?|the|to|of|with|for|all|up|look|menu|screen|information|details?|maintenance)$/;
const wordsOf = (text: string): string[] =>
  fullWordsOf(text.replace(/\(.*?\)/g, "")).filter((word) => !emptyWords.test(word));

/** The longest text at the top of the job's screen. */
function titleOf({ arrival, work }: ScreenJob): string {
  const texts = linesOn((work.at(-1)?.from ?? arrival.best).screen).flatMap((line) => line.trim().split(/\s{3,}/));
  return texts.filter((text) => /\p{L}{2}.* \p{L}{2}/u.test(text))[0] ?? "";
}

/** What a job does, and to what, from the menu's words for it and the files and tables that it uses. */
export function nameJob(job: ScreenJob): FunctionName {
  const last = lastTurnOf(job);
  const caption = [...job.navigation, ...job.work].findLast(({ choice }) => choice?.caption)?.choice!.caption;
  const title = wordsOf(titleOf(job));
  const words = caption === undefined ? title : wordsOf(caption);
  const resourcesOf = (commands: typeof last.commands): ResourceUse[] =>
    commands.flatMap(({ resources }) => resources).filter(({ kind }) => kind !== "queue");
  const [used, changed] = [resourcesOf(turnsOf(job).flatMap(({ commands }) => commands)), resourcesOf(last.updates)];
  const nouns = words.map(singularOf);
  const placeOf = ({ name }: ResourceUse): number => nouns.indexOf(entityOfResource(name).at(-1)!);
  const mentioned = (changed.length > 0 ? changed : used)
    .filter((each) => placeOf(each) >= 0)
    .sort((a, b) => placeOf(a) - placeOf(b))[0];

  const actions = new Set(
    changed.filter(({ name }) => !mentioned || name === mentioned.name).map(({ action }) => kinds[action]),
  );
  const reads = last.updates.length === 0 ? plain(showsRows(last) ? "list" : "get") : undefined;
  const verbs = words.flatMap((word) => verbOf(word) ?? []);
  const agreeing = verbs.find(
    ({ kind }) =>
      (actions.has(kind) && kind !== "get") ||
      (changed.length === 0 && kind !== "get" && kind !== "list" && kind !== "act"),
  );
  const acts = verbs.filter(({ kind }) => kind === "act");
  const rest = nouns.filter((_, at) => !verbOf(words[at]!));
  // What a statement that is not followed does to the host, only the menu says.
  const stated = reads ?? agreeing ?? (changed.length === 0 ? verbs[0] : undefined);
  const said =
    (stated && verbs.length > 0 && rest.length > 0 && rest.length <= 2) || used.length === 0 ? rest.slice(-2) : [];
  const fallback = used[0] ? entityOfResource(used[0].name) : ["screen"];
  const entity = mentioned ? entityOfResource(mentioned.name) : said.length > 0 ? said : fallback;
  const before = title[title.map(singularOf).indexOf(entity[0]!) - 1];
  const variety =
    before !== undefined && !verbOf(before) && caption !== undefined && job.work[0]?.choice?.caption ? [before] : [];
  const name = { entity, variety, part: [] };
  if (stated) return { ...name, verb: stated };
  if (acts.length > 0) return { ...name, verb: { words: acts.flatMap((each) => each.words), kind: "act" } };
  const [only] = actions;
  const isNamedForEntity = mentioned !== undefined || said.length > 0 || caption === undefined || words.length === 0;
  if (isNamedForEntity)
    return { ...name, verb: only && actions.size === 1 ? plain(only) : { words: ["submit"], kind: "act" } };
  return { ...name, verb: { words: words.slice(0, 1), kind: "act" }, part: words.slice(1, 3) };
}
