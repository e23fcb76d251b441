import { hostsOf, type Operation, type Service } from "../../core/model/service.js";
import type { HostSettings, Site } from "../../core/model/site.js";
import { defaultPath } from "../../mainframe/eci/legstar/http-transport.js";
import { echoProgram } from "../../mainframe/eci/programs/echo.js";
import { passwordProgram } from "../../mainframe/eci/programs/password.js";
import { schemesOf } from "../../mainframe/eci/transports.js";
import { CommandFailed } from "../report.js";

/** What in the region takes a call: the mirror program, the socket server, or IBM's bridge. */
export type RegionServer = "http" | "sockets" | "mq";

/** One way in which an operation runs a program. */
export interface ProgramUse {
  readonly host: HostSettings;
  readonly server: RegionServer;
  readonly program: string;
  /** Always the one that it runs under, be it the server's own. */
  readonly transaction: string;
  readonly isNamed: boolean;
  /** Such as `accounts.transfer`. */
  readonly usedBy: string;
}

/** What some hosts of a site ask of the one region that they all reach. */
export interface RegionPlan {
  readonly site: Site;
  readonly hosts: readonly HostSettings[];
  readonly uses: readonly ProgramUse[];
  /** The mirror's distinct addresses, without regard to their machines. */
  readonly mirrors: readonly URL[];
}

export const serverTransactions: Readonly<Record<RegionServer, string>> = { http: "HFWB", sockets: "HFSK", mq: "CKBP" };
export const listenerTransaction = "HFLS";

const serverBySchemes = new Map<string, RegionServer>([
  ["http", "http"],
  ["https", "http"],
  ["elm", "sockets"],
  ["legstar", "sockets"],
  ["mq", "mq"],
]);
const usualMirror = "https://region:3443";

export const sortedOnce = (names: Iterable<string>): string[] => [...new Set(names)].sort();

/** An offline host that names no transport stands for the one that its operations would need. */
function serversOf(host: HostSettings, operations: readonly Operation[]): RegionServer[] {
  if (host.sandbox !== undefined && host.eci?.transport === undefined) {
    return [operations.some(({ sequence }) => sequence?.unitOfWork) ? "sockets" : "http"];
  }
  return [...new Set(schemesOf(host).flatMap((scheme) => serverBySchemes.get(scheme.replace(/\+tls$/, "")) ?? []))];
}

function usesOf(host: HostSettings, site: Site, services: readonly Service[]): ProgramUse[] {
  /** A host also gets the read-only calls of those that it stands in for. */
  const reaches = (name: string, { readOnly }: Operation): boolean =>
    name === host.name || (readOnly && site.hosts.get(name)?.hours?.reads === host.name);
  const operations = services
    .flatMap((service) => service.operations)
    .filter((operation) => hostsOf(operation).some((name) => reaches(name, operation)));
  const links = operations.flatMap((operation) =>
    operation.steps.flatMap((step) =>
      step.kind === "program" && reaches(step.host, operation)
        ? [{ program: step.program, own: step.transaction, usedBy: `${operation.service}.${operation.name}` }]
        : [],
    ),
  );
  const supplied = [{ program: echoProgram, own: undefined, usedBy: "ping" }];
  if (site.auth?.host?.name === host.name) supplied.push({ program: passwordProgram, own: undefined, usedBy: "auth" });
  // An application of screens alone needs nothing installed.
  if (links.length === 0 && (host.sandbox !== undefined || !host.eci)) return [];

  return serversOf(host, operations).flatMap((server) =>
    [...(server === "mq" ? [] : supplied), ...links].map(({ program, own, usedBy }) => {
      if (own !== undefined && server === "sockets") {
        const reason = `${usedBy} names a transaction, and a unit of work needs sockets, which cannot honour that`;
        throw new CommandFailed(`${reason}; give the region two hosts in the site file, and name both`);
      }
      return {
        host,
        server,
        program,
        transaction: own ?? serverTransactions[server],
        isNamed: own !== undefined,
        usedBy,
      };
    }),
  );
}

export function planRegion(site: Site, hosts: readonly HostSettings[], services: readonly Service[]): RegionPlan {
  const uses = hosts.flatMap((host) => usesOf(host, site, services));
  const mirrors = new Map<string, URL>();
  for (const host of new Set(uses.filter(({ server }) => server === "http").map((use) => use.host))) {
    const addresses = host.sandbox === undefined ? host.eci!.urls : [usualMirror];
    for (const given of addresses.filter((address) => /^https?:/i.test(address)).map((address) => new URL(address))) {
      const url = given.pathname === "/" ? new URL(defaultPath, given) : given;
      const key = [url.protocol, url.port, url.pathname].join();
      if (!mirrors.has(key)) mirrors.set(key, url);
    }
  }
  return { site, hosts, uses, mirrors: [...mirrors.values()] };
}

/** Each transaction that an operation names, with its uses. None of them can be run by two servers. */
export function ownTransactionsOf({ uses }: RegionPlan): Map<string, ProgramUse[]> {
  const own = uses.filter(({ server, transaction }) => transaction !== serverTransactions[server]);
  const taken = [...Object.values(serverTransactions), listenerTransaction];
  const byId = new Map(sortedOnce(own.map((use) => use.transaction)).map((id) => [id, [] as ProgramUse[]]));
  for (const use of own) {
    const others = byId.get(use.transaction)!;
    if (taken.includes(use.transaction) || others.some(({ server }) => server !== use.server)) {
      throw new CommandFailed(`${use.usedBy} names the transaction ${use.transaction}, which another route runs under`);
    }
    others.push(use);
  }
  return byId;
}
