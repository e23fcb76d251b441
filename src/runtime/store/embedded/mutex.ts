import type { RootDatabase } from "lmdb";
import { rmSync } from "node:fs";
import { openEnvironment } from "./environment.js";
import { mutexFileIn } from "./files.js";

/**
 * Held by the one process that opens, writes or closes the store. LMDB's own lock covers writes alone, and the LMDB in
 * the `lmdb` package sets the shared number of the latest transaction back if a commit falls within another process's
 * opening (OpenLDAP's ITS#9496). The next commit then takes that commit's place.
 *
 * Node has no lock that the system frees when its holder dies, so this is the write lock of a second, empty environment.
 * That is never closed: the last process to close one destroys its lock, even if another is just opening it.
 */
export class Mutex {
  #released: Promise<unknown> = Promise.resolve();

  static async open(folder: string): Promise<Mutex> {
    const path = mutexFileIn(folder);
    // The lock is in another file. This one holds nothing, so damage to it must not pass for the store's.
    const openAnew = (): Promise<RootDatabase> => (rmSync(path, { force: true }), openEnvironment(path));
    return new Mutex(await openEnvironment(path).catch(openAnew));
  }

  private constructor(private readonly root: RootDatabase) {}

  hold<Result>(job: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      // One at a time, or lmdb would keep the lock for as long as jobs keep coming.
      this.#released = this.#released.then(() => this.root.transaction(() => job().then(resolve))).catch(reject);
    });
  }
}
