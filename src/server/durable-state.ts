import { isDeepStrictEqual } from "node:util";
import { Failure } from "../core/diagnostics/failure.js";
import type { Service } from "../core/model/service.js";
import type { Site } from "../core/model/site.js";
import { Availability } from "../runtime/availability/availability.js";
import { Holds } from "../runtime/availability/holds.js";
import type { Hosts } from "../runtime/call.js";
import { CallCoordinator } from "../runtime/calls/call-coordinator.js";
import type { EncryptedCall } from "../runtime/calls/call-record.js";
import { CallStore } from "../runtime/calls/call-store.js";
import { HistoryMasker } from "../runtime/calls/history-masker.js";
import { OperationNames } from "../runtime/calls/operation-names.js";
import type { GuardedStore } from "../runtime/store/guarded-store.js";
import { openStore } from "../runtime/store/open-store.js";
import { StoreUnfit } from "../runtime/store/store.js";
import type { Logger } from "../core/telemetry/logger.js";
import { Dispatcher } from "./async/dispatcher.js";
import { followingContext } from "./async/following-context.js";
import { fronts } from "./fronts.js";
import type { Generation } from "./generation.js";

export interface DurableStateOptions {
  readonly logger: Logger;
  /** The clock of opening hours and of stored calls. */
  readonly now?: () => number;
}

/** How soon a process learns of another's hold, or of a host that has opened. */
const roundMs = 1000;

/** A site's durable state as one process has it: the store, what is kept in it, and the rounds that follow it. */
export class DurableState {
  readonly callStore: CallStore;
  readonly holds: Holds;
  readonly #names: OperationNames;
  /** What the log was last told is wrong with the store: `down`, or the kind of its loss. */
  #trouble: string | undefined;
  /** The log is told once of each. */
  readonly #unreadableKeyIds = new Set<string>();
  readonly #logger: Logger;
  #dispatcher: Dispatcher | undefined;
  #site: Site;
  #timer: NodeJS.Timeout | undefined;
  #round: Promise<void> | undefined;
  #naming: Promise<void> | undefined;

  /** Throws `StoreUnfit`. */
  static async open(site: Site, options: DurableStateOptions): Promise<DurableState> {
    const store = await openStore(site.state);
    if (store.loss?.kind === "wrong-key") {
      await store.close();
      throw new StoreUnfit(`${store.loss.reason}; ${store.loss.remedy}`);
    }
    const state = new DurableState(site, store, options);
    await state.round();
    state.#timer = setInterval(() => void state.round(), roundMs).unref();
    return state;
  }

  private constructor(
    site: Site,
    readonly store: GuardedStore,
    { logger, now = Date.now }: DurableStateOptions,
  ) {
    this.#site = site;
    this.#logger = logger;
    this.callStore = new CallStore(store, store.keys, site.retentionMs, now, (record) =>
      logger.error({ requestId: record?.call.requestId }, "the end of a call could not be stored"),
    );
    this.callStore.onUnreadable = (record) => this.#noteUnreadable(record);
    this.holds = new Holds(store);
    this.#names = new OperationNames(store);
  }

  /** Whether keyed calls can be taken, as far as the latest round and the calls since have shown. */
  get isUp(): boolean {
    return this.#trouble === undefined && !this.store.loss && !this.store.hasFailedToWrite;
  }

  /** What decides on the calls of one generation. */
  coordinatorFor(
    site: Site,
    services: readonly Service[],
    hosts: Hosts,
    markedElsewhere?: readonly string[],
  ): CallCoordinator {
    const availability = new Availability(site.hosts, hosts, this.holds, this.callStore.now);
    const histories = new HistoryMasker(services, site.console.payloads, markedElsewhere);
    const coordinator = new CallCoordinator(site, this.callStore, availability, this.#names, fronts, histories);
    coordinator.onAccepted = (entry) => this.#dispatcher?.accepted(entry);
    return coordinator;
  }

  /** Begins to send accepted calls, each by the generation that serves by then. */
  dispatch(latest: () => Generation): void {
    this.#dispatcher = new Dispatcher(followingContext(latest, (error) => this.#complain(error)));
  }

  /** Takes up a new generation. The store learns of a rename at once, or else in a later round. */
  serve({ site, services, names }: Generation): void {
    for (const [name, host] of site.hosts) {
      if (!isDeepStrictEqual(host, this.#site.hosts.get(name))) this.#dispatcher?.hostChanged(name);
    }
    this.retain(site);
    this.#names.serve(services, names?.operations);
    // During an early start, a generation comes with each service.
    if (!names) this.#naming = this.#names.refresh().catch(() => undefined);
  }

  /** What is stored from now on is kept for as long as this site says. */
  retain(site: Site): void {
    this.#site = site;
    this.callStore.retentionMs = site.retentionMs;
  }

  /** Looks into the store now. */
  round(): Promise<void> {
    return (this.#round ??= this.#look()
      .catch((error: unknown) => this.#complain(error))
      .finally(() => (this.#round = undefined)));
  }

  /** Resolves when no accepted call is being sent. */
  async idle(): Promise<void> {
    await this.#naming;
    await this.#round;
    await this.#dispatcher?.idle();
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.idle();
    await this.callStore.close();
    await this.store.close();
  }

  async #look(): Promise<void> {
    await this.holds.refresh();
    await this.#names.refresh();
    await this.store.check();
    await this.store.noteKey();
    if (this.#trouble) this.#logger.info("the state store is back");
    this.#trouble = undefined;
    await this.#dispatcher?.round();
  }

  #noteUnreadable({ call, ciphertext: { keyId } }: EncryptedCall): void {
    if (this.#unreadableKeyIds.has(keyId)) return;
    this.#unreadableKeyIds.add(keyId);
    const facts = { requestId: call.requestId, reason: `it ${this.store.keys.obstacleTo(keyId)}` };
    this.#logger.error(facts, "a stored call cannot be decrypted; it is not sent, and its repeats are refused");
  }

  #complain(error: unknown): void {
    if (!(error instanceof Failure)) return this.#logger.error({ err: error }, "accepted calls could not be sent");
    const { loss } = this.store;
    const trouble = loss?.kind ?? "down";
    if (trouble === this.#trouble) return;
    this.#trouble = trouble;
    if (!loss) return this.#logger.error(error.evidence, "the state store is down; calls that need it are refused");
    const facts = { loss: loss.kind, reason: loss.reason, remedy: loss.remedy };
    this.#logger.error(facts, "the state store is lost; calls that need it are refused");
  }
}
