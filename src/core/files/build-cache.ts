import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { statSync, utimesSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const keptMs = 30 * 24 * 60 * 60_000;

export function digestOf(...parts: readonly string[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 24);
}

export function cacheFolderFor(use: "cobol" | "sites"): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "hostfacade", use);
}

/** Files that are named by a digest of what they were made from. Any number of servers may share the folder. */
export class BuildCache {
  constructor(readonly folder: string) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  }

  /** The path of a file that is there, which then counts as used. */
  find(name: string): string | undefined {
    const path = join(this.folder, name);
    if (!existsSync(path)) return undefined;
    utimesSync(path, new Date(), new Date());
    return path;
  }

  /** Undefined if it is missing or damaged. */
  readJson<Value>(name: string): Value | undefined {
    try {
      return JSON.parse(readFileSync(this.find(name) ?? "", "utf8")) as Value;
    } catch {
      return undefined;
    }
  }

  async writeJson(name: string, value: unknown): Promise<void> {
    await this.make(name, (folder) => writeFileSync(join(folder, name), JSON.stringify(value)));
  }

  /** Gives `work` a folder of its own. If it leaves a file of this name there, that moves into the cache whole. */
  async make<Result>(name: string, work: (folder: string) => Result | Promise<Result>): Promise<Result> {
    const folder = mkdtempSync(join(this.folder, "work-"));
    try {
      const result = await work(folder);
      if (existsSync(join(folder, name))) renameSync(join(folder, name), join(this.folder, name));
      return result;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Removes what no load has used for 30 days. */
  prune(): void {
    for (const name of readdirSync(this.folder).filter((each) => /^(?:[\da-f]{24}\.|work-)/.test(each))) {
      const path = join(this.folder, name);
      const usedAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
      if (Date.now() - usedAt > keptMs) rmSync(path, { recursive: true, force: true });
    }
  }
}
