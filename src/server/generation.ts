import type { OperationFinder } from "../core/model/front.js";
import type { Service } from "../core/model/service.js";
import type { Site } from "../core/model/site.js";
import { createCallLog } from "../core/telemetry/call-log.js";
import type { CallCounts } from "../core/telemetry/call-counts.js";
import type { Logger } from "../core/telemetry/logger.js";
import type { FailedCall } from "./admin/failures/failure-capture.js";
import type { RecentFailures } from "./admin/failures/recent-failures.js";
import type { DurableState } from "./durable-state.js";
import type { RunningHosts } from "./hosts/host-pools.js";
import type { BodyBudget } from "./http/body-budget.js";
import { createCors } from "./http/cors.js";
import { createGuard } from "./http/guard.js";
import type { HttpContext } from "./http/context.js";
import { servedOperation } from "./http/targets.js";
import type { InFlightCalls } from "./in-flight-calls.js";
import type { CallRecorder } from "./recorder/call-recorder.js";

/**
 * All that serves calls for one version of a site. A reload builds the next one aside and swaps it in whole, and a call
 * keeps the one that it began with.
 */
export interface Generation extends HttpContext {
  readonly site: Site;
  readonly services: readonly Service[];
  readonly hosts: RunningHosts;
  readonly find: OperationFinder;
  /** Only during an early start, when `services` has just those that have been asked for. */
  readonly names?: SiteNames;
}

/** What a call needs to know of the services other than its own. */
export interface SiteNames {
  /** Each as `service/operation`. A keyed call must not take another's name for a former one of its own. */
  readonly operations: readonly string[];
  /** Those that some operation marks as sensitive, and that are therefore masked in all. */
  readonly recordFields: readonly string[];
  readonly screenFields: readonly string[];
}

/** What the generations of a process have in common. */
export interface ProcessParts {
  readonly logger: Logger;
  readonly state: DurableState;
  readonly inFlight: InFlightCalls;
  readonly bodies: BodyBudget;
  readonly counts: CallCounts;
  readonly failures: RecentFailures;
  /** Only with `serve --record`. */
  readonly recorder?: CallRecorder;
  readonly latest: () => Generation;
}

/** It changes nothing that serves. */
export function createGeneration(
  own: Pick<Generation, "site" | "services" | "hosts" | "router" | "authenticator" | "names" | "startQueue">,
  { logger, state, inFlight, bodies, counts, failures, recorder, latest }: ProcessParts,
): Generation {
  const { site, services, hosts, names } = own;
  const { limits, listen, log, cors } = site;
  const byName = new Map(services.map((service) => [service.name, service]));
  const capture = failures.capturerFor(site, services, names?.recordFields);
  const record = recorder?.observerFor(site, services);
  const logCall = createCallLog(logger, log.calls);
  return {
    ...own,
    coordinator: state.coordinatorFor(site, services, hosts, names?.screenFields),
    limits,
    bodies,
    guard: createGuard(listen.names, "listen.names", cors?.origins),
    cors: cors && createCors(cors),
    inFlight,
    latest,
    observe(call) {
      counts.count(call);
      if (call.failure) capture(call as FailedCall);
      call.trace?.end(call);
      logCall(call);
      record?.(call);
    },
    find: (service, name, format) => servedOperation(byName.get(service), name, format),
  };
}
