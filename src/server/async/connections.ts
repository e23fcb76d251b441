// A host's programs, its IMS, its terminals and its SOAP service are reached by different connections, which fail apart.
import { asFailure } from "../../core/diagnostics/failure.js";
import type { Operation, Step } from "../../core/model/service.js";
import { Deadline } from "../../core/net/deadline.js";
import type { Availability } from "../../runtime/availability/availability.js";
import type { Hosts } from "../../runtime/call.js";

export interface HostConnection {
  readonly host: string;
  readonly kind: "programs" | "ims" | "terminals" | "soap";
}

const kinds: Record<Step["kind"], HostConnection["kind"]> = {
  program: "programs",
  ims: "ims",
  flow: "terminals",
  transaction: "terminals",
  soap: "soap",
};

/** Those of all its steps, since only running a call shows which steps it leaves out. */
export function connectionsOf(operation: Operation, availability: Availability): HostConnection[] {
  return operation.steps.map((step) => ({
    host: availability.placeOf(operation, step.host),
    kind: kinds[step.kind],
  }));
}

/** The same hosts, which tell `onUse` of each connection that a call turns to. */
export function watchedHosts(hosts: Hosts, onUse: (connection: HostConnection) => void): Hosts {
  function watched<Part>(kind: HostConnection["kind"], partOf: (host: string) => Part): (host: string) => Part {
    return (host) => {
      onUse({ host, kind });
      return partOf(host);
    };
  }
  return {
    ...hosts,
    programs: watched("programs", (host) => hosts.programs(host)),
    ims: watched("ims", (host) => hosts.ims(host)),
    terminals: watched("terminals", (host) => hosts.terminals(host)),
    soap: watched("soap", (host) => hosts.soap(host)),
  };
}

async function probeTerminals(hosts: Hosts, host: string): Promise<void> {
  const terminals = hosts.terminals(host);
  const deadline = new Deadline(terminals.settings.timeoutMs);
  const lease = await terminals.lease({ key: "probe", deadline }).finally(() => deadline.clear());
  lease.release(false);
}

/** Connects, and sends no call. Any answer counts, since a trial call will show what it means. */
export async function isReachable(hosts: Hosts, { host, kind }: HostConnection): Promise<boolean> {
  try {
    await (kind === "terminals" ? probeTerminals(hosts, host) : hosts[kind](host).probe());
    return true;
  } catch (error) {
    return asFailure(error).code !== "host-unavailable";
  }
}
