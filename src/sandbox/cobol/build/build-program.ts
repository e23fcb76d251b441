import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Diagnostic, Diagnostics } from "../../../core/diagnostics/diagnostics.js";
import { fileSpan, type Span } from "../../../core/diagnostics/span.js";
import { disk } from "../../../core/files/disk.js";
import { SourceFiles } from "../../../core/model/source-files.js";
import { readPrograms } from "../../../mainframe/cobol/program/read-program.js";
import type { SourceTree, TreeFile } from "../../../mainframe/sources/source-tree.js";
import { treeMembers } from "../../../mainframe/sources/tree-members.js";
import { withoutStandIns } from "../translate/national-names.js";
import { translate, type TranslatedSource } from "../translate/translate.js";
import type { Origin, Translation } from "../translate/translation.js";
import { type BuildCache, digestOf } from "../../../core/files/build-cache.js";
import { type Gnucobol, programFlags, runCobc } from "./gnucobol.js";
import { explainMissingMq, isBatchProgram } from "./left-out.js";
import { placeOfRefusal } from "./refused-word.js";

/** A program that can be run. */
export interface CobolModule extends Translation {
  /** What CICS knows it by. */
  readonly name: string;
  /** The digest of its translated text, which the bridge reports as its source. */
  readonly id: string;
  /** Of the shared library. */
  readonly path: string;
}

export interface BuildContext {
  readonly tree: SourceTree;
  readonly sources: ReadonlyMap<string, TreeFile>;
  readonly cache: BuildCache;
  readonly gnucobol: Gnucobol;
  /** Of cobc, after those that every program has. */
  readonly flags: readonly string[];
  /** Covers all that a result depends on besides the content of the files that were read for it. */
  readonly salt: string;
  readonly onCompile: () => void;
}

/** What became of a source, for as long as the files that it read stay as they were. */
interface Outcome {
  readonly read: readonly [path: string, digest: string][];
  readonly diagnostics: readonly (Omit<Diagnostic, "span"> & { path: string; start: number; end: number })[];
  readonly isBatch?: boolean;
  readonly built?: Translation & { readonly id: string };
}

const errorsShown = 10;
const digests = new WeakMap<TreeFile, string>();

function digestOfFile(file: TreeFile | undefined): string {
  if (file && !digests.has(file)) digests.set(file, digestOf(file.text));
  return file ? digests.get(file)! : "";
}

function spanIn({ sources }: Pick<BuildContext, "sources">, path: string, start: number, end: number): Span {
  const source = sources.get(path);
  return source ? { source, start, end } : fileSpan(path);
}

export function spanAt(context: Pick<BuildContext, "sources">, { paths }: Translation, origin: Origin): Span {
  return spanIn(context, paths[origin[0]]!, origin[2], origin[3]);
}

/** Undefined after an error. A source that has not changed is neither translated nor compiled. */
export async function buildProgram(
  file: TreeFile,
  context: BuildContext,
  diagnostics: Diagnostics,
): Promise<CobolModule | "batch" | undefined> {
  const { cache, sources, salt } = context;
  const key = `${digestOf(salt, file.path)}.json`;
  let outcome = cache.readJson<Outcome>(key);
  const isFresh =
    outcome?.read.every(([path, digest]) => digestOfFile(sources.get(path)) === digest) &&
    (!outcome.built || cache.find(`${outcome.built.id}.so`));
  if (!outcome || !isFresh) {
    outcome = await translateAndCompile(file, context);
    // The C compiler may have failed for want of memory or space.
    if (!outcome.diagnostics.some(({ code }) => code === "compiler-unusable")) await cache.writeJson(key, outcome);
  }
  for (const { path, start, end, ...rest } of outcome.diagnostics) {
    diagnostics.add({ ...rest, span: spanIn(context, path, start, end) });
  }
  if (!outcome.built) return outcome.isBatch ? "batch" : undefined;
  const name = /^[A-Z\d@#$]{1,8}$/.test(file.member) ? file.member : outcome.built.programId;
  return { ...outcome.built, name, path: join(cache.folder, `${outcome.built.id}.so`) };
}

async function translateAndCompile(file: TreeFile, context: BuildContext): Promise<Outcome> {
  const [files, found] = [new SourceFiles(disk), new Diagnostics()];
  const programs = readPrograms(file, treeMembers(context.tree, files, found), files, found);
  const isBatch = programs && isBatchProgram(programs[0]!);
  const source = programs && !isBatch ? translate(programs, found) : undefined;
  const id = source && found.errorCount === 0 ? await compile(file, source, context, found) : undefined;
  const errors = found.all.filter(({ severity }) => severity === "error").slice(0, errorsShown);
  return {
    read: [file.path, ...files.files].map((path) => [path, digestOfFile(context.sources.get(path))]),
    diagnostics: explainMissingMq(file.member, errors).map(({ span: { source, start, end }, ...rest }) => ({
      ...rest,
      path: source.path,
      start,
      end,
    })),
    isBatch,
    built: source && id ? { ...source.translation, id } : undefined,
  };
}

async function compile(
  file: TreeFile,
  { text, names, truncates, translation }: TranslatedSource,
  context: BuildContext,
  diagnostics: Diagnostics,
): Promise<string | undefined> {
  const { cache, gnucobol } = context;
  const freed = [...names].filter((name) => gnucobol.reservedWords.has(name)).map((name) => `-fnot-reserved=${name}`);
  const flags = [...programFlags, ...context.flags, ...freed, ...(truncates ? ["-fbinary-truncate"] : [])];
  const id = digestOf(gnucobol.identity, file.member, text, ...flags);
  if (cache.find(`${id}.so`)) return id;
  context.onCompile();
  const { failed, output } = await cache.make(`${id}.so`, (folder) => {
    writeFileSync(join(folder, `${id}.cob`), text, "latin1");
    return runCobc([...flags, "-o", `${id}.so`, `${id}.cob`], folder, gnucobol.cCompiler);
  });
  if (!failed) return id;
  for (const [, line, message] of withoutStandIns(output).matchAll(/^\w+\.cob:(\d+): error: (.*)/gm)) {
    const origin = translation.lines[Number(line) - 1] ?? translation.lines.at(-1)!;
    const { span, hint } = placeOfRefusal(spanAt(context, translation, origin), message!);
    diagnostics.error("program-not-compiled", span, `${file.member}: ${message}`, hint);
  }
  if (diagnostics.errorCount > 0) return undefined;
  return diagnostics.error("compiler-unusable", fileSpan(file.path), `cobc failed: ${output.trim().slice(0, 1000)}`);
}
