import { Failure } from "../../core/diagnostics/failure.js";
import { continues, identityEntry, StoreDamaged, type Backend, type Stamp, type Stamped } from "./backend.js";
import type { EncryptionKeys } from "./encryption.js";
import {
  identityChange,
  identityOf,
  lossAt,
  lossIn,
  newIdentity,
  type Loss,
  type LossKind,
  type Sighting,
} from "./identity.js";
import { storeUnavailable, type Change, type StoreEntry, type KeyRange, type Store, type StoreTable } from "./store.js";
import { UnguardedStore } from "./unguarded-store.js";
import type { Witness } from "./witness.js";

/** Each further attempt means that another process has just given the store an identity. */
const maxAttempts = 5;
/** Larger than most commits, which might not fit where a small one does. It is gone with the next sweep. */
const probe: Change = { table: identityEntry.table, key: "probe", value: " ".repeat(65_536), keepMs: 1 };

class StoreLost extends Error {
  constructor(
    readonly kind: LossKind,
    readonly what?: string,
  ) {
    super(kind);
  }
}

/** A store that answers only while it is the one that it was, with all that it was seen to hold. */
export class GuardedStore implements Store {
  /** As of the latest answer. It ends when the store is put back, or an operator accepts it. */
  loss: Loss | undefined;
  /** A store that is full still reads. */
  hasFailedToWrite = false;
  readonly #unguarded: Store;
  #trusted: { readonly id: string; stamp: Stamp } | undefined;
  #verifying: Promise<Stamp> | undefined;
  /** Once for each process, or nodes would take turns at it while a key is rotated. */
  #keyIdToNote: string | undefined;

  constructor(
    readonly backend: Backend,
    private readonly witness: Witness,
    private readonly address: string,
    readonly keys: EncryptionKeys,
  ) {
    this.#keyIdToNote = keys.ids[0];
    this.#unguarded = new UnguardedStore(backend);
  }

  get(table: StoreTable, key: string): Promise<string | undefined> {
    if (table.expendable) return this.#unguarded.get(table, key);
    return this.#guarded(() => this.backend.get(table, key));
  }

  commit(changes: readonly Change[]): Promise<boolean> {
    if (changes.every(({ table }) => table.expendable)) return this.#unguarded.commit(changes);
    return this.#guarded((guard) => this.#write(changes, guard), true);
  }

  list(table: StoreTable, range: KeyRange): Promise<StoreEntry[]> {
    return this.#guarded(() => this.backend.list(table, range));
  }

  count(table: StoreTable): Promise<number> {
    return this.#guarded(() => this.backend.count(table));
  }

  isYetToBeMade(): boolean {
    return this.#trusted === undefined;
  }

  /** Fails as a keyed call would now. It writes only where there is doubt that it can. */
  async check(): Promise<void> {
    await this.#guarded(() => this.#read());
    if (this.hasFailedToWrite || !(await this.backend.seemsWritable())) await this.commit([probe]);
  }

  /** Tells the store which key encrypts from now on, as the first write would. */
  async noteKey(): Promise<void> {
    if (this.#keyIdToNote !== undefined && !this.isYetToBeMade()) await this.#guarded(() => this.#read(), true);
  }

  /**
   * Takes the store as it now is for the site's, on every node. False if nothing is lost. `prepare` has the store
   * before anything else does, and gives more for the commit that accepts it.
   */
  async acceptLoss(prepare: (store: Store, loss: Loss) => Promise<Change[]>): Promise<boolean> {
    const verify = (): Promise<unknown> => this.#guarded(() => this.#read());
    try {
      await verify();
      return false;
    } catch (error) {
      if (!((error as Failure).cause instanceof StoreLost)) throw error;
    }
    const loss = this.loss!;
    try {
      const sightings = await this.witness.sightings();
      if (loss.kind === "damaged") this.backend.setAside?.();
      const changes = await prepare(this.#unguarded, loss);
      const { stamp } = await this.#read();
      const identity = newIdentity(stamp, sightings, { keyId: this.keys.ids[0] });
      const { result } = await this.backend.commit([identity, ...changes], stamp);
      if (!result) throw new Error("another process has changed the store meanwhile");
    } catch (error) {
      throw error instanceof Failure ? error : storeUnavailable(error);
    }
    await this.#verifying?.catch(() => undefined);
    await verify();
    return true;
  }

  async close(): Promise<void> {
    await this.backend.close();
    await this.witness.save();
  }

  async #guarded<Result>(ask: (guard: Stamp) => Promise<Stamped<Result>>, writes = false): Promise<Result> {
    try {
      for (let attempt = 0; attempt < maxAttempts; attempt++) {
        const guard = this.#trusted?.stamp ?? (await this.#verified());
        const identity = writes && this.#identityToWrite(guard);
        if (identity) {
          await this.#write([identity], guard);
          this.#trusted = undefined;
          continue;
        }
        const { stamp, result } = await ask(guard);
        if (continues(stamp, guard)) return (this.#follow(stamp), result);
        this.#trusted = undefined;
      }
      throw new Error("its identity keeps changing");
    } catch (error) {
      throw this.#failureOf(error instanceof StoreDamaged ? new StoreLost("damaged") : error);
    }
  }

  /** What must be in the store before anything else is written. */
  #identityToWrite(found: Stamp): Change | undefined {
    const keyId = this.#keyIdToNote;
    if (found.identity === undefined) return newIdentity(found, [], { keyId: this.keys.ids[0] });
    if (keyId === undefined) return undefined;
    const identity = identityOf(found)!;
    if (identity.keyId !== keyId) return identityChange({ ...identity, keyId });
    return (this.#keyIdToNote = undefined);
  }

  #failureOf(cause: unknown): Failure {
    if (!(cause instanceof StoreLost)) return storeUnavailable(cause);
    this.#trusted = undefined;
    const { reason, detail } = (this.loss = lossAt(this.address, cause.kind, cause.what));
    return new Failure("store-unavailable", detail, { evidence: { reason }, cause });
  }

  #follow(stamp: Stamp): void {
    const trusted = this.#trusted;
    if (!trusted || !continues(stamp, trusted.stamp)) return;
    trusted.stamp = stamp;
    this.witness.note({ id: trusted.id, commits: stamp.commits });
  }

  #verified(): Promise<Stamp> {
    return (this.#verifying ??= this.#verify().finally(() => (this.#verifying = undefined)));
  }

  /** The stamp has no identity only where the store is yet to be made, or takes no writes. */
  async #verify(): Promise<Stamp> {
    const sightings = await this.witness.sightings();
    let { stamp } = await this.#read();
    const loss = lossIn(stamp, sightings);
    if (!stamp.missing && (stamp.identity === undefined || (loss === "older" && !identityOf(stamp)!.loss))) {
      stamp = await this.#identify(stamp, sightings, loss);
    }
    const kind = loss ?? lossIn(stamp, sightings);
    if (kind) throw new StoreLost(kind);
    const { id, keyId } = identityOf(stamp) ?? {};
    if (keyId && !this.keys.ids.includes(keyId)) throw new StoreLost("wrong-key", this.keys.obstacleTo(keyId));
    this.loss = undefined;
    if (id === undefined) return stamp;
    this.witness.note({ id, commits: stamp.commits });
    await this.witness.save();
    this.#trusted = { id, stamp };
    return stamp;
  }

  /** Another store, which may be in another site's use, is never written to. */
  #identify(found: Stamp, sightings: readonly Sighting[], loss: LossKind | undefined): Promise<Stamp> {
    return this.#write([newIdentity(found, sightings, { loss })], found).then(
      ({ stamp }) => stamp,
      () => found,
    );
  }

  #read(): Promise<Stamped<unknown>> {
    return this.backend.get(identityEntry.table, identityEntry.key);
  }

  async #write(changes: readonly Change[], guard: Stamp): Promise<Stamped<boolean>> {
    try {
      const reply = await this.backend.commit(changes, guard);
      if (reply.result) this.hasFailedToWrite = false;
      return reply;
    } catch (error) {
      this.hasFailedToWrite = true;
      throw error;
    }
  }
}
