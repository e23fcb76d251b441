// What the admin listener sees of its node. With one process, that process is the only worker.
import type { Diagnostic } from "../../core/diagnostics/diagnostics.js";
import type { Service } from "../../core/model/service.js";
import type { Site } from "../../core/model/site.js";
import type { FailoverStats } from "../../core/net/failover-pool.js";
import type { Holds } from "../../runtime/availability/holds.js";
import type { CallStore } from "../../runtime/calls/call-store.js";
import type { GuardedStore } from "../../runtime/store/guarded-store.js";
import type { OperationCounts } from "../../core/telemetry/call-counts.js";
import type { FailureSummary } from "./failures/recent-failures.js";

/** What a worker can be asked. Arguments and answers cross between processes, so they are plain data. */
export interface WorkerQueries {
  process(): ProcessReport;
  pools(): PoolReport[];
  /** The oldest first. */
  callsInFlight(limit: number): CallInFlight[];
  failures(): FailureSummary[];
  /** Its capture, as JSON. */
  failure(id: string): string | undefined;
  /** Has it look at the store's holds now, and not in its next round. */
  followHolds(): Promise<void>;
}

export interface ProcessReport {
  readonly pid: number;
  readonly startedAt: number;
  readonly callsInFlight: number;
  readonly residentBytes: number;
  readonly heapBytes: number;
  readonly cpuSeconds: number;
  /** The time for which its event loop was not idle. */
  readonly busySeconds: number;
  /** Whether it has found the state store lost, or its latest write to it failed. */
  readonly hasFailedToStore: boolean;
}

/** One worker's share of a host's connections or terminals. */
export interface PoolReport extends FailoverStats {
  readonly host: string;
  readonly kind: "eci" | "ims" | "epi";
  readonly max: number;
  /** Terminals that are kept between calls. */
  readonly conversations?: number;
}

export interface CallInFlight {
  readonly requestId: string;
  readonly service: string;
  readonly operation: string;
  readonly caller?: string;
  readonly ageMs: number;
}

export interface WorkerAnswer<Name extends keyof WorkerQueries> {
  /** From 1. A replacement takes over the number. */
  readonly worker: number;
  readonly answer: Awaited<ReturnType<WorkerQueries[Name]>>;
}

/** The workers of a node. */
export interface Workers {
  readonly wanted: number;
  /** How many take calls now. */
  readonly serving: number;
  readonly replaced: number;
  /** Leaves out a worker that does not answer within a few seconds. */
  ask<Name extends keyof WorkerQueries>(
    name: Name,
    ...given: Parameters<WorkerQueries[Name]>
  ): Promise<WorkerAnswer<Name>[]>;
  /** Summed over all workers, those that have ended too. */
  counts(): Promise<readonly OperationCounts[]>;
}

/** What the workers of a node have in common. */
export interface SiteView {
  /** As it is in force now. */
  readonly site: Site;
  readonly hasHadTokens: boolean;
  /** During an early start, when there is no `current` yet. `wait` resolves at its end, or rejects with a `Failure`. */
  readonly early?: { readonly queue: { wait(): Promise<void> } };
  /** As of the latest reload. */
  readonly current: {
    readonly services: readonly Service[];
    readonly outdated: readonly string[];
    readonly diagnostics: readonly Diagnostic[];
  };
  /** Since the start: those after which no error stood, and the others. */
  readonly reloads: { readonly clean: number; readonly withErrors: number };
  /** With `serve --record`: what has become of the exchanges. */
  readonly recorded?: Readonly<Record<string, number>>;
  readonly draining: boolean;
  readonly state: {
    readonly isUp: boolean;
    readonly store: GuardedStore;
    readonly callStore: CallStore;
    readonly holds: Holds;
    round(): Promise<void>;
  };
}

export interface NodeView {
  readonly deployment: SiteView;
  readonly workers: Workers;
}
