import { hostname } from "node:os";
import { maskedIfSecret } from "../../../compiler/descriptor/site/secrets.js";
import { formatDiagnostic } from "../../../core/diagnostics/format.js";
import { memoized } from "../../../core/model/memoized.js";
import { hostsOf } from "../../../core/model/service.js";
import type { HostSettings, OpeningHours } from "../../../core/model/site.js";
import { version } from "../../../core/files/version.js";
import { Timetable } from "../../../runtime/availability/timetable.js";
import type { NodeView, PoolReport } from "../node.js";
import { countStoredCalls } from "../store-status.js";
import { figuresOf } from "./call-history.js";

const maxInFlightShown = 100;
const timetableOf = memoized((hours: OpeningHours): Timetable => new Timetable(hours));

const timeOfDay = (minute: number): string =>
  [minute === 1440 ? 24 : Math.floor(minute / 60) % 24, minute % 60]
    .map((part) => String(part).padStart(2, "0"))
    .join(":");

function hoursOf(hours: OpeningHours, now: number): object {
  const opensAt = timetableOf(hours).opensAt(now);
  const open = hours.open.map(({ days, fromMinute, toMinute }) => ({
    days,
    from: timeOfDay(fromMinute),
    to: timeOfDay(toMinute),
  }));
  return { zone: hours.zone, open, reads: hours.reads, opensAt: opensAt && new Date(opensAt).toISOString() };
}

/** The workers' shares of one pool. An address is up only if none of them has given up on it. */
function poolOf(host: HostSettings, kind: PoolReport["kind"], shares: readonly PoolReport[]): object {
  const sum = (read: (share: PoolReport) => number): number => shares.reduce((total, share) => total + read(share), 0);
  const totals = (["max", "busy", "idle", "waiting", "opened", "refused"] as const).map(
    (key) => [key, sum((share) => share[key])] as const,
  );
  const addresses = shares[0]!.addresses.map(({ url }, at) => ({
    url,
    up: shares.every((share) => share.addresses[at]?.up),
    connections: sum((share) => share.addresses[at]?.connections ?? 0),
  }));
  return { kind, ...Object.fromEntries(totals), queue: host[kind]?.pool.queue, addresses };
}

function hostOf(host: HostSettings, pools: readonly PoolReport[], now: number): object {
  return {
    name: host.name,
    offline: host.sandbox !== undefined,
    codepage: host.encoding.codepage,
    hours: host.hours && hoursOf(host.hours, now),
    pools: (["eci", "ims", "epi"] as const).flatMap((kind) => {
      const shares = pools.filter((pool) => pool.host === host.name && pool.kind === kind);
      return shares.length > 0 ? [poolOf(host, kind, shares)] : [];
    }),
  };
}

/** A node as it is now. It answers also while the store is down. */
export async function statusOf({ deployment: { site, current, state }, workers }: NodeView): Promise<object> {
  const { callStore, holds, store } = state;
  const asked = workers.ask("process");
  const [shares, processes, running, calls] = await Promise.all([
    workers.ask("pools"),
    asked,
    workers.ask("callsInFlight", maxInFlightShown),
    countStoredCalls(state, asked),
  ]);
  const pools = shares.flatMap(({ answer }) => answer);
  const oldestFirst = running.flatMap(({ answer }) => answer).sort((one, other) => other.ageMs - one.ageMs);
  return {
    version,
    node: hostname(),
    workers: workers.serving,
    storeIsUp: calls !== undefined,
    storeLoss: store.loss,
    counts: {
      services: current.services.length,
      operations: current.services.reduce((sum, { operations }) => sum + operations.length, 0),
      errors: current.diagnostics.filter(({ severity }) => severity === "error").length,
      ...calls,
    },
    hosts: Array.from(site.hosts.values(), (host) => hostOf(host, pools, callStore.now())),
    holds: [...holds.current.values()],
    inFlight: {
      count: processes.reduce((sum, { answer }) => sum + answer.callsInFlight, 0),
      calls: oldestFirst.slice(0, maxInFlightShown).map((call) => ({ ...call, ageMs: Math.round(call.ageMs) })),
    },
  };
}

export async function servicesOf({ deployment: { current }, workers }: NodeView): Promise<object> {
  const counts = new Map((await workers.counts()).map((each) => [`${each.service}/${each.operation}`, [each]]));
  return {
    services: current.services.map(({ name, operations }) => ({
      name,
      outdated: current.outdated.includes(name),
      operations: operations.map((operation) => ({
        name: operation.name,
        method: operation.rest.method,
        path: operation.rest.path,
        hosts: hostsOf(operation),
        ...figuresOf(counts.get(`${name}/${operation.name}`) ?? []),
      })),
    })),
    problems: current.diagnostics.map((each) => ({
      severity: each.severity,
      code: each.code,
      text: formatDiagnostic(maskedIfSecret(each)),
    })),
  };
}
