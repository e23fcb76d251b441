import { Pacer } from "../compiler/background/pacer.js";
import type { Authenticate, Handler } from "../core/model/application.js";
import { loopbackPeers, type PeerSettings, type Site } from "../core/model/site.js";
import { CallCounts } from "../core/telemetry/call-counts.js";
import type { Logger } from "../core/telemetry/logger.js";
import { RecentFailures } from "./admin/failures/recent-failures.js";
import { Authenticator } from "./auth/authenticator.js";
import type { DurableState } from "./durable-state.js";
import { createGeneration, type Generation, type ProcessParts } from "./generation.js";
import { HostPools } from "./hosts/host-pools.js";
import { withOfflineAddresses } from "./hosts/offline-hosts.js";
import { BodyBudget } from "./http/body-budget.js";
import { createHandler } from "./http/handler.js";
import { buildRouter } from "./http/targets.js";
import { InFlightCalls } from "./in-flight-calls.js";
import type { Peers } from "./peers/peers.js";
import { CallRecorder, type ExchangeSink } from "./recorder/call-recorder.js";
import { longestCallMs, type ReloadTarget, type SiteVersion } from "./reload/site-version.js";
import { passwordVerifier } from "./verify-password.js";

export interface CallServerOptions {
  readonly logger: Logger;
  /** The clock of rates, opening hours and stored calls. */
  readonly now?: () => number;
  /** Asked first, while authentication is on. */
  readonly authenticate?: Authenticate;
  /** How many processes share the site's rates. */
  readonly workers?: number;
  /** False for a process that serves one command, and so must leave accepted calls and conversations to others. */
  readonly sendsAccepted?: boolean;
  /** Takes each exchange with a program. */
  readonly recordTo?: ExchangeSink;
}

/** Undefined if no other process could be given a call for a terminal of this one. */
function peersOf({ peers, state, hosts }: Site): PeerSettings | undefined {
  if (![...hosts.values()].some(({ epi }) => epi)) return undefined;
  return peers ?? ("url" in state ? loopbackPeers : undefined);
}

/** The part of a process that takes calls: its current generation, and all that outlives one. It reads no file. */
export class CallServer implements ProcessParts, ReloadTarget {
  readonly logger: Logger;
  readonly inFlight = new InFlightCalls();
  readonly counts = new CallCounts();
  readonly bodies = new BodyBudget(0);
  readonly failures: RecentFailures;
  readonly recorder: CallRecorder | undefined;
  /** Not before the first `serve`. */
  readonly latest = (): Generation => this.#generation!;
  /** Serves operations and contracts. */
  readonly handler: Handler = createHandler(this.latest);
  /** The longest that a call in flight can still take, of whichever generation it is. */
  drainMs = 0;
  readonly #pools: HostPools;
  #swaps: Promise<unknown> = Promise.resolve();
  #generation: Generation | undefined;
  #peers: Peers | undefined;

  constructor(
    readonly state: DurableState,
    private readonly options: CallServerOptions,
  ) {
    this.logger = options.logger;
    this.failures = new RecentFailures(options.logger);
    this.recorder = options.recordTo && new CallRecorder(options.recordTo);
    this.#pools = new HostPools(options.logger);
  }

  /** Builds the next generation aside, and swaps it in. If it rejects, the old one goes on. */
  serve(version: SiteVersion): Promise<void> {
    const swap = this.#swaps.then(() => this.#swapTo(version));
    this.#swaps = swap.catch(() => undefined);
    return swap;
  }

  pause(work: () => Promise<void>): Promise<void> {
    return this.inFlight.pause(work);
  }

  idle(maxWaitMs: number): Promise<void> {
    return this.inFlight.idle(maxWaitMs);
  }

  drained(): Promise<void> {
    return this.#pools.drained();
  }

  /** Lets calls in flight finish, then closes every connection to a host. */
  async close(): Promise<void> {
    this.inFlight.draining = true;
    await this.#swaps;
    await this.inFlight.idle(this.drainMs);
    await this.#peers?.close();
    await this.state.idle();
    await this.#pools.close();
    this.recorder?.flush();
  }

  async #swapTo({ site, services, offline, early }: SiteVersion): Promise<void> {
    const { state, options } = this;
    const old = this.#generation;
    const wasWhole = old !== undefined && !old.startQueue;
    if (early && wasWhole) return;
    const router = early?.router ?? (await new Pacer().run(buildRouter(services, site.limits, site.auth)));
    const pools = await this.#pools.prepare(withOfflineAddresses(site, offline), state.store);
    const hosts = { ...pools.hosts, relay: await this.#peersFor(site) };
    const authenticator = await Authenticator.open(site, old?.authenticator, {
      ...options,
      store: state.store,
      verifyPassword: passwordVerifier(this.latest),
      warn: (facts, message) => this.logger.warn(facts, message),
    });
    const generation = createGeneration({ ...early, site, services, hosts, router, authenticator }, this);

    // Nothing below waits or fails, so no call sees a part of the change.
    this.#generation = generation;
    authenticator?.activate();
    this.bodies.maxBytes = site.limits.bodiesBytes;
    this.drainMs = Math.max(this.drainMs, longestCallMs(generation));
    const earlierCallsEnded = this.inFlight.presentCallsEnded();
    pools.commit(earlierCallsEnded);
    void earlierCallsEnded.then(() => {
      if (this.#generation === generation) this.drainMs = longestCallMs(generation);
    });
    state.serve(generation);
    if (early || wasWhole) return;
    // No sooner, or a stored call to a service that is still to be compiled would seem to have lost its operation.
    if (options.sendsAccepted !== false) state.dispatch(this.latest);
  }

  /** The listener for other processes opens with the first host that has terminals, and then stays. */
  async #peersFor(site: Site): Promise<Peers | undefined> {
    const settings = this.options.sendsAccepted === false ? undefined : peersOf(site);
    if (!settings || this.#peers) return this.#peers;
    const context = { latest: this.latest, owner: this.#pools.owner, store: this.state.store };
    return (this.#peers = await (await import("./peers/peers.js")).Peers.open(settings, context));
  }
}
