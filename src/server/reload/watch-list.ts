import { lstatSync, realpathSync, statSync, type Stats } from "node:fs";
import { dirname } from "node:path";
import type { Pausable } from "../../compiler/background/pausable.js";
import type { SourceFiles } from "../../core/model/source-files.js";

/** Where a change to some sources would show. */
export interface WatchList {
  /** Folders in which a new name matters. */
  readonly listed: Set<string>;
  /** The sources, what their links lead to, and every folder above them. */
  readonly paths: Set<string>;
  /**
   * The folders to watch, each with its identity, as one that was replaced needs a new watch. Only its folder can tell
   * of a file that was missing, or was saved by renaming.
   */
  readonly folders: Map<string, string>;
  /** The files to watch, likewise. A folder learns nothing of a write by way of another mount or hard link. */
  readonly files: Map<string, string>;
  /** The files that are symbolic links. */
  readonly links: string[];
}

const identityOf = ({ dev, ino, birthtimeMs }: Stats): string => `${dev}:${ino}:${birthtimeMs}`;

function ifPossible<Result>(look: (path: string) => Result, path: string): Result | undefined {
  try {
    return look(path);
  } catch {
    return undefined;
  }
}

const withLinkTarget = (path: string): Set<string> =>
  new Set([path, ifPossible<string>(realpathSync.native, path) ?? path]);

/** The folder; or if it is missing, the nearest one above it, in which it will appear. */
function addNearestFolder(path: string, folders: WatchList["folders"]): void {
  if (folders.has(path)) return;
  const stats = ifPossible<Stats>(statSync, path);
  if (stats?.isDirectory()) folders.set(path, identityOf(stats));
  else if (dirname(path) !== path) addNearestFolder(dirname(path), folders);
}

export function* watchListOf(sources: SourceFiles): Pausable<WatchList> {
  const list: WatchList = { listed: new Set(), paths: new Set(), folders: new Map(), files: new Map(), links: [] };
  const add = (path: string, folder: string): void => {
    for (; !list.paths.has(path); path = dirname(path)) list.paths.add(path);
    addNearestFolder(folder, list.folders);
  };
  for (const folder of sources.folders) {
    yield;
    for (const path of withLinkTarget(folder)) {
      list.listed.add(path);
      add(path, path);
    }
  }
  for (const file of sources.files) {
    yield;
    for (const path of withLinkTarget(file)) {
      add(path, dirname(path));
      const stats = ifPossible<Stats>(lstatSync, path);
      if (stats?.isSymbolicLink()) list.links.push(path);
      else if (stats?.isFile()) list.files.set(path, identityOf(stats));
    }
  }
  return list;
}
