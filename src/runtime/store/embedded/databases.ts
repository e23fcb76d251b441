import type { Database, RootDatabase } from "lmdb";
import { accessSync, statSync } from "node:fs";
import { continues, identityEntry, StoreDamaged, type Stamp, type Stamped } from "../backend.js";
import {
  checkFormat,
  pastEveryKey,
  storeFormat,
  type Change,
  type StoreEntry,
  type KeyRange,
  type StoreTable,
} from "../store.js";
import { openEnvironment } from "./environment.js";
import { dataFileIn, syncFolders } from "./files.js";
import { Mutex } from "./mutex.js";
import type { OpenOptions } from "./protocol.js";

/** `expiresAt` is 0 for never. */
type Stored = [expiresAt: number, value: string];

interface Commit {
  readonly changes: readonly Change[];
  readonly guard: Stamp | null;
  readonly isWanted: () => boolean;
}

/** Commits that share one transaction, which costs more than their changes do. */
interface Batch {
  readonly commits: Commit[];
  readonly written: Promise<Stamped<boolean>[]>;
}

interface Statistics {
  readonly entryCount: number;
  readonly lastPageNumber: number;
  readonly pageSize: number;
}

/** So that a sweep never keeps a call's commit waiting for long. */
const sweptAtOnce = 1000;
/** LMDB has no checksums, so only reading all of it shows a spoilt page. A larger file would delay the start. */
const alwaysReadBytes = 32 * 1024 * 1024;

const keyOf = ({ table, key }: Pick<Change, "table" | "key">): string => `${table.name}/${key}`;
const liveValue = (stored: Stored | undefined): string | undefined =>
  stored && (stored[0] === 0 || stored[0] > Date.now()) ? stored[1] : undefined;

/** The embedded store's tables in LMDB. Only the process of `main.ts` may use this. */
export class Databases {
  readonly #about: Database<string | number, "format" | "commits">;
  /** By `table/key`. */
  readonly #entries: Database<Stored, string>;
  /** The same keys, by when they expire. */
  readonly #expiries: Database<true, [expiresAt: number, key: string]>;
  /** The batch that has yet to win the lock. */
  #gathering: Batch | undefined;
  #snapshotStamp: Stamp | undefined;

  static async open(folder: string, { isNew, isSuspect }: OpenOptions): Promise<Databases> {
    const path = dataFileIn(folder);
    if (!isNew) accessSync(path);
    const mutex = await Mutex.open(folder);
    const databases = await mutex.hold(async () => {
      const root = await openEnvironment(path);
      syncFolders(folder);
      const about = root.openDB<string, string>("about", { encoding: "json" });
      await about.ifNoExists("format", () => void about.put("format", storeFormat));
      checkFormat(String(about.get("format")));
      return new Databases(root, mutex);
    });
    // A sound file can be short too, by free pages that were never written.
    const { lastPageNumber, pageSize } = databases.root.getStats() as Statistics;
    const { size } = statSync(path);
    const isDoubtful = isSuspect || size < (lastPageNumber + 1) * pageSize;
    if (isDoubtful || size <= alwaysReadBytes) databases.#readAll();
    // Only a write reads the list of free pages.
    if (isDoubtful) await databases.#transact(() => databases.#about.putSync("format", storeFormat));
    return databases;
  }

  private constructor(
    private readonly root: RootDatabase,
    private readonly mutex: Mutex,
  ) {
    this.#about = root.openDB("about", { encoding: "json" });
    this.#entries = root.openDB("entries", { encoding: "json" });
    this.#expiries = root.openDB("expiries", { encoding: "json" });
  }

  get(table: StoreTable, key: string): Stamped<string | undefined> {
    return this.#read(() => this.#valueOf({ table, key }));
  }

  /** `isWanted` is asked when the lock has been won. Commits that wait for the lock together also fail together. */
  async commit(changes: readonly Change[], guard: Stamp | null, isWanted: () => boolean): Promise<Stamped<boolean>> {
    const { commits, written } = (this.#gathering ??= this.#newBatch());
    const place = commits.push({ changes, guard, isWanted }) - 1;
    return (await written)[place]!;
  }

  list({ name }: StoreTable, { prefix = "", after, limit }: KeyRange): Stamped<StoreEntry[]> {
    return this.#read(() => {
      const page: StoreEntry[] = [];
      const range = { start: `${name}/${after ?? prefix}`, end: `${name}/${prefix}${pastEveryKey}` };
      for (const { key, value } of this.#entries.getRange({ ...range, exclusiveStart: after !== undefined })) {
        const live = liveValue(value);
        if (live !== undefined && page.push([key.slice(name.length + 1), live]) === limit) break;
      }
      return page;
    });
  }

  count({ name }: StoreTable): Stamped<number> {
    return this.#read(() => this.#entries.getKeysCount({ start: `${name}/`, end: `${name}/${pastEveryKey}` }));
  }

  /** Frees the room of what has expired. */
  async sweep(): Promise<void> {
    const sweepSome = (): number => {
      const due = [...this.#expiries.getKeys({ end: [Date.now()], limit: sweptAtOnce })];
      for (const expiry of due) {
        this.#expiries.removeSync(expiry);
        this.#entries.removeSync(expiry[1]);
      }
      return due.length;
    };
    while ((await this.#transact(sweepSome)) === sweptAtOnce);
  }

  close(): Promise<void> {
    return this.mutex.hold(() => this.root.close());
  }

  /** All or nothing, and flushed. */
  #transact<Result>(write: () => Result): Promise<Result> {
    return this.mutex.hold(async () => {
      const result = await this.root.childTransaction(write);
      await this.root.flushed;
      return result;
    });
  }

  /** Reads that were asked for together share a snapshot. Another process may have written since the last. */
  #read<Result>(read: () => Result): Stamped<Result> {
    if (!this.#snapshotStamp) {
      this.root.resetReadTxn();
      this.#snapshotStamp = this.#stamp();
      queueMicrotask(() => (this.#snapshotStamp = undefined));
    }
    return { stamp: this.#snapshotStamp, result: read() };
  }

  #newBatch(): Batch {
    const commits: Commit[] = [];
    const close = (): void => void (this.#gathering?.commits === commits && (this.#gathering = undefined));
    return { commits, written: this.#transact(() => (close(), this.#write(commits))).finally(close) };
  }

  #write(commits: readonly Commit[]): Stamped<boolean>[] {
    const isMet = (change: Change): boolean =>
      change.expect === undefined || change.expect === (this.#valueOf(change) ?? null);
    const before = this.#stamp();
    let stamp = before;
    const replies = commits.map(({ changes, guard, isWanted }) => {
      if (!isWanted() || (guard && !continues(stamp, guard)) || !changes.every(isMet)) return { stamp, result: false };
      for (const change of changes) this.#apply(change);
      const mayBeNew = changes.some(({ table }) => table.name === identityEntry.table.name);
      const identity = mayBeNew ? this.#valueOf(identityEntry) : stamp.identity;
      stamp = { identity, commits: stamp.commits + (guard ? 1 : 0) };
      return { stamp, result: true };
    });
    if (stamp.commits !== before.commits) this.#about.putSync("commits", stamp.commits);
    return replies;
  }

  #valueOf(entry: Pick<Change, "table" | "key">): string | undefined {
    return liveValue(this.#entries.get(keyOf(entry)));
  }

  #stamp(): Stamp {
    return { identity: this.#valueOf(identityEntry), commits: Number(this.#about.get("commits") ?? 0) };
  }

  #apply(change: Change): void {
    const key = keyOf(change);
    const [expiredAt = 0] = this.#entries.get(key) ?? [];
    if (expiredAt !== 0) this.#expiries.removeSync([expiredAt, key]);
    if (change.value === undefined) this.#entries.removeSync(key);
    else {
      const expiresAt = change.keepMs === undefined ? 0 : Date.now() + change.keepMs;
      this.#entries.putSync(key, [expiresAt, change.value]);
      if (expiresAt !== 0) this.#expiries.putSync([expiresAt, key], true);
    }
  }

  #readAll(): void {
    for (const database of [this.#entries, this.#expiries] as Database[]) {
      let unread = (database.getStats() as Statistics).entryCount;
      database.getRange().forEach(() => void unread--);
      if (unread !== 0) throw new StoreDamaged("entries are missing");
    }
  }
}
