import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Diagnostics } from "../../../core/diagnostics/diagnostics.js";
import { fileSpan } from "../../../core/diagnostics/span.js";
import { packageRoot } from "../../../core/files/version.js";
import type { SourceTree, TreeFile } from "../../../mainframe/sources/source-tree.js";
import type { ExtensionContext } from "../extension.js";
import { type BuildContext, buildProgram, type CobolModule } from "./build-program.js";
import { BuildCache, digestOf } from "../../../core/files/build-cache.js";
import { cobcInstallHint, findGnucobol, type Gnucobol, runCobc } from "./gnucobol.js";

export interface BuiltTree {
  /** The executable that runs the modules. */
  readonly bridge: string;
  /** Each program's file, with its module unless it has an error. Batch programs are left out. */
  readonly programs: ReadonlyMap<TreeFile, CobolModule | undefined>;
}

const progressEveryMs = 2000;
const compilerHint = "it needs a C compiler and the headers of libcob and GMP; COB_CC names the compiler";

/** The code that translates, so that no cached result outlives it. */
function translatorDigest(): string {
  const folders = [
    "../translate/",
    "./",
    "../../../mainframe/cobol/",
    "../../../mainframe/bms/",
    "../../../mainframe/db2/",
    "../../../mainframe/sources/",
  ];
  const texts = folders.flatMap((relative) => {
    const folder = fileURLToPath(new URL(relative, import.meta.url));
    const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => /\.[jt]s$/.test(name));
    return names.sort().map((name) => readFileSync(join(folder, name), "utf8"));
  });
  return digestOf(...texts);
}

async function buildBridge(
  cache: BuildCache,
  { identity, cCompiler }: Gnucobol,
): Promise<{ path?: string; output?: string }> {
  const source = fileURLToPath(new URL("assets/offline-host/bridge.c", packageRoot));
  const name = `${digestOf(identity, readFileSync(source, "utf8"))}.bridge`;
  if (cache.find(name)) return { path: cache.find(name) };
  const { output } = await cache.make(name, (folder) =>
    runCobc(["-x", "-O", "-o", name, source, "-ldl"], folder, cCompiler),
  );
  return { path: cache.find(name), output };
}

/** Builds every program of a tree, as many at once as there are processors. Undefined if none can be built. */
export async function buildPrograms(
  tree: SourceTree,
  { cacheFolder, log, region, flags }: ExtensionContext & Pick<BuildContext, "flags">,
  diagnostics: Diagnostics,
): Promise<BuiltTree | undefined> {
  const unusable = (message: string, hint: string): undefined =>
    diagnostics.error("compiler-unusable", fileSpan(tree.folders[0]!), message, hint);
  const gnucobol = await findGnucobol();
  if (!gnucobol) return unusable("COBOL programs need cobc, which is not on the PATH", cobcInstallHint);
  let cache: BuildCache;
  try {
    cache = new BuildCache(cacheFolder);
  } catch (error) {
    return unusable(`compiled programs cannot be kept: ${String(error)}`, "set XDG_CACHE_HOME to a folder for them");
  }
  const bridge = await buildBridge(cache, gnucobol);
  if (!bridge.path) return unusable(`cobc cannot build a program: ${bridge.output?.slice(0, 1000)}`, compilerHint);

  const files = tree.files.filter(({ kind }) => kind === "program");
  const members = tree.files.filter(({ kind }) => kind === "copybook" || kind === "map").map(({ path }) => path);
  const programs = new Map<TreeFile, CobolModule | undefined>(files.map((file) => [file, undefined]));
  const startedAt = Date.now();
  let [done, compiled, toldAt] = [0, 0, 0];
  const context: BuildContext = {
    tree,
    cache,
    gnucobol,
    flags,
    sources: new Map(tree.files.map((file) => [file.path, file])),
    salt: digestOf(
      gnucobol.identity,
      translatorDigest(),
      members.join("\n"),
      JSON.stringify(tree.options ?? {}),
      ...flags,
    ),
    onCompile() {
      compiled++;
      if (Date.now() - toldAt < progressEveryMs) return;
      toldAt = Date.now();
      log(`compiling COBOL: ${done} of ${files.length} programs are done`);
    },
  };
  const waiting = files.values();
  // Translation is synchronous, so each program has a turn of the event loop to itself, and calls are served between.
  let turn = Promise.resolve();
  const work = async (): Promise<void> => {
    for (const file of waiting) {
      await (turn = turn.then(() => setImmediate()));
      const isReplaced = region.programs?.has(file.member);
      const built = await buildProgram(file, context, isReplaced ? new Diagnostics() : diagnostics);
      if (built === "batch") programs.delete(file);
      else programs.set(file, built);
      done++;
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  if (compiled > 0) {
    const [seconds, batch] = [((Date.now() - startedAt) / 1000).toFixed(1), files.length - programs.size];
    const leftOut = batch > 0 ? `, and left out ${batch} that only a batch job can run` : "";
    const broken = [...programs.values()].filter((built) => !built).length;
    const errors = broken > 0 ? `; ${broken} ${broken === 1 ? "has" : "have"} errors` : "";
    log(`compiled ${compiled} of ${programs.size} COBOL programs in ${seconds} s${leftOut}${errors}`);
    cache.prune();
  }
  return { bridge: bridge.path, programs };
}
