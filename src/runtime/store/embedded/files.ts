import { randomBytes } from "node:crypto";
import { accessSync, closeSync, constants, fsyncSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { statfsSync, statSync, writeFileSync, type Stats } from "node:fs";
import { dirname, join } from "node:path";

export const dataFileIn = (folder: string): string => join(folder, "state.mdb");
export const mutexFileIn = (folder: string): string => join(folder, "mutex.mdb");
const lockOf = (file: string): string => `${file}-lock`;

/** Enough for a new store, its mutex and their lock files. */
const roomBytes = 256 * 1024;

export interface StoreFiles {
  readonly data?: Stats;
  readonly lock?: Stats;
  readonly mutexLock?: Stats;
}

export const filesIn = (folder: string): StoreFiles => ({
  data: statSync(dataFileIn(folder), { throwIfNoEntry: false }),
  lock: statSync(lockOf(dataFileIn(folder)), { throwIfNoEntry: false }),
  mutexLock: statSync(lockOf(mutexFileIn(folder)), { throwIfNoEntry: false }),
});

/** LMDB would go on with files that have been deleted, and never shortens one itself. */
export const areSameFiles = (now: StoreFiles, earlier: StoreFiles): boolean =>
  (["data", "lock", "mutexLock"] as const).every(
    (name) => now[name]?.ino === earlier[name]?.ino && (now[name]?.size ?? 0) >= (earlier[name]?.size ?? 0),
  );

/** The path, or the nearest folder above it that exists. Throws if that may not be written. */
export function writablePartOf(path: string): string {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return path;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT" || dirname(path) === path) throw error;
    return writablePartOf(dirname(path));
  }
}

export function seemsToHaveRoom(folder: string): boolean {
  const { bavail, bsize, blocks } = statfsSync(writablePartOf(folder));
  return blocks === 0 || bavail * bsize >= roomBytes;
}

/** Throws what a write gets, which a quota or a limit on files' sizes may refuse as well as a full disk. */
export function checkRoom(folder: string): void {
  const file = join(folder, `room-${randomBytes(6).toString("hex")}`);
  try {
    writeFileSync(file, randomBytes(roomBytes));
  } finally {
    rmSync(file, { force: true });
  }
}

/** A file that has been flushed can still be lost with its name. `made` is the topmost of the folders that are new. */
export function syncFolders(folder: string, made?: string): void {
  let descriptor: number | undefined;
  try {
    fsyncSync((descriptor = openSync(folder, "r")));
  } catch (error) {
    // Windows and some file systems cannot flush a folder, and a parent may not be ours to read.
    if (!/^E(?:INVAL|PERM|ISDIR|ACCES|NOTSUP)$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (made !== undefined && folder.length >= made.length) syncFolders(dirname(folder), made);
}

/** Throws what LMDB would crash on, and what would then pass for damage. */
export function prepareFolder(folder: string, { data, lock, mutexLock }: StoreFiles): void {
  // It holds callers' answers.
  const made = mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (made) {
    syncFolders(folder, made);
    writeFileSync(join(folder, ".gitignore"), "*\n");
  }
  for (const file of [dataFileIn(folder), mutexFileIn(folder)]) [file, lockOf(file)].forEach(writablePartOf);
  if (!data?.size || !lock?.size || !mutexLock?.size) checkRoom(folder);
}

export function setFilesAside(folder: string): void {
  const time = new Date().toISOString().replaceAll(":", "");
  for (const file of [lockOf(dataFileIn(folder)), mutexFileIn(folder)]) rmSync(file, { force: true });
  renameSync(dataFileIn(folder), `${dataFileIn(folder)}.damaged-${time}`);
}
