import type { DiskImage } from "../../core/files/disk-image.js";
import type { Service } from "../../core/model/service.js";
import type { Site } from "../../core/model/site.js";
import { longestTimeoutMs, waitsOf } from "../../runtime/steps/longest-call.js";
import type { Generation } from "../generation.js";
import type { OfflineAddresses } from "../hosts/offline-hosts.js";
import type { InFlightCalls } from "../in-flight-calls.js";
import type { ServiceSource } from "./service-set.js";

/** A site file, and services that were compiled for it. */
export interface SiteVersion {
  readonly site: Site;
  readonly services: readonly Service[];
  readonly offline: OfflineAddresses;
  /** Only from an early start, which has the routes and names of the services that are still to be compiled. */
  readonly early?: Pick<Generation, "router" | "names" | "startQueue">;
}

/** With the bytes from which another process can make the very same version. */
export interface LoadedVersion extends SiteVersion {
  /** Undefined until the site file has been read again, which leaves the one of the start in force. */
  readonly siteImage: DiskImage | undefined;
  readonly sources: readonly ServiceSource[];
}

/** Whatever takes the calls: this process, or its workers. */
export interface ReloadTarget extends Pick<InFlightCalls, "pause" | "idle"> {
  /** Why it could not serve such a site, if there is a reason. */
  objectionTo?(site: Site): string | undefined;
  /** Every call that begins after this has resolved is of the new version. */
  serve(version: LoadedVersion): Promise<void>;
  /** Resolves when nothing uses the hosts of earlier versions any more. */
  drained(): Promise<void>;
}

/** Time for an answer to be written after its host's deadline. */
const drainMarginMs = 2000;

/** The longest that a call of this version can take. */
export function longestCallMs({ site, services }: Pick<SiteVersion, "site" | "services">): number {
  const operations = services.flatMap((service) => service.operations);
  const usualMs = longestTimeoutMs(site);
  const longestMs = operations.reduce(
    (most, each) => Math.max(most, (each.timeoutMs ?? usualMs) * waitsOf(each)),
    usualMs,
  );
  return longestMs + drainMarginMs;
}
