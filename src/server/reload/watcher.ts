import { watch, type FSWatcher } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { Pacer } from "../../compiler/background/pacer.js";
import type { Pausable } from "../../compiler/background/pausable.js";
import type { SourceFiles } from "../../core/model/source-files.js";
import { PathPoller } from "./path-poller.js";
import { RetryTimer } from "./retry-timer.js";
import { isScratchName } from "./snapshot.js";
import { watchListOf, type WatchList } from "./watch-list.js";

/** How long the files must be left alone before they count as saved. */
export const defaultSettleMs = 300;

/** For file systems that report no changes. The variable is named after the library that first did the watching. */
const pollsOnly = (): boolean => !/^(?:0|false|)$/i.test(process.env.CHOKIDAR_USEPOLLING ?? "");

/** The next round has another list. */
const hasGone = ({ code }: NodeJS.ErrnoException): boolean => code === "ENOENT" || code === "ENOTDIR";
/** A reload reports that where it matters. A folder of private keys often cannot be listed, though its files can be read. */
const isForbidden = ({ code }: NodeJS.ErrnoException): boolean => code === "EACCES" || code === "EPERM";

/** Says when the sources may have changed, once their writes have settled. Its user then calls `follow` again. */
export class SourceWatcher {
  readonly #watches = new Map<string, { readonly identity: string; readonly watcher: FSWatcher }>();
  #list: WatchList | undefined;
  #settling: NodeJS.Timeout | undefined;
  readonly #pollsOnly = pollsOnly();
  readonly #poller = new PathPoller(() => this.#lookSoon(), this.#pollsOnly ? "writes" : "moves");
  readonly #retry: RetryTimer;

  constructor(
    private readonly settleMs: number,
    private readonly onSettled: () => void,
    onError: (error: unknown) => void,
  ) {
    this.#retry = new RetryTimer(() => this.#lookSoon(), onError);
  }

  /** Watches these sources and no others. While it cannot, it says now and then that they may have changed. */
  follow(sources: SourceFiles): Promise<void> {
    return new Pacer().run(this.#follow(sources));
  }

  close(): void {
    this.#poller.close();
    for (const path of this.#watches.keys()) this.#unwatch(path);
    this.#retry.stop();
    clearTimeout(this.#settling);
  }

  *#follow(sources: SourceFiles): Pausable<void> {
    const [old, list] = [this.#list, yield* watchListOf(sources)];
    this.#list = list;
    const present = new Map([...list.folders, ...list.files]);
    this.#poller.follow([...sources.folders, ...(this.#pollsOnly ? present : list.folders).keys(), ...list.links]);
    let isNew = [...list.paths].some((path) => !old?.paths.has(path));
    isNew ||= [...list.listed].some((path) => !old?.listed.has(path));
    for (const [path, { identity }] of this.#watches) {
      yield;
      if (present.get(path) !== identity) this.#unwatch(path);
    }
    if (present.size === 0) return clearTimeout(this.#settling);
    for (const [path, identity] of this.#pollsOnly ? [] : present) {
      if (this.#watches.has(path)) continue;
      yield;
      const isFolder = list.folders.has(path);
      try {
        this.#watch(path, identity, isFolder);
      } catch (error) {
        if (isForbidden(error as Error)) continue;
        if (!hasGone(error as Error)) return this.#retry.failed(error);
      }
      isNew ||= isFolder;
    }
    this.#retry.stop();
    // Something may have changed before the watch began.
    if (isNew) this.#lookSoon();
  }

  #watch(path: string, identity: string, isFolder: boolean): void {
    const watcher = watch(path, (event, name) => {
      // A folder reports its own end under its own name.
      const isItself = !isFolder || !name || name === basename(path);
      this.#notice(isItself ? path : resolve(path, name), event === "rename");
    });
    watcher.on("error", (error) => {
      this.#unwatch(path);
      this.#retry.failed(error);
    });
    this.#watches.set(path, { identity, watcher });
  }

  #unwatch(path: string): void {
    this.#watches.get(path)?.watcher.close();
    this.#watches.delete(path);
  }

  #notice(path: string, namesChanged: boolean): void {
    const { paths, listed } = this.#list!;
    const inListing = namesChanged && listed.has(dirname(path)) && !isScratchName(basename(path));
    if (paths.has(path) || inListing) this.#lookSoon();
  }

  #lookSoon(): void {
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => {
      this.#settling = undefined;
      this.onSettled();
    }, this.settleMs);
  }
}
