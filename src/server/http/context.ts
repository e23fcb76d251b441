import type { Limits } from "../../core/model/site.js";
import type { CallObserver } from "../../core/telemetry/call-log.js";
import type { Hosts } from "../../runtime/call.js";
import type { CallCoordinator } from "../../runtime/calls/call-coordinator.js";
import type { Authenticator } from "../auth/authenticator.js";
import type { InFlightCalls } from "../in-flight-calls.js";
import type { StartQueue } from "../start/start-queue.js";
import type { BodyBudget } from "./body-budget.js";
import type { Cors } from "./cors.js";
import type { Guard } from "./guard.js";
import type { Router } from "./router.js";
import type { RouteTarget } from "./targets.js";

/** What the requests of one generation share. */
export interface HttpContext {
  readonly router: Router<RouteTarget>;
  readonly hosts: Hosts;
  readonly coordinator: CallCoordinator;
  readonly limits: Limits;
  readonly bodies: BodyBudget;
  readonly guard: Guard;
  readonly cors: Cors | undefined;
  /** Undefined while authentication is off. */
  readonly authenticator: Authenticator | undefined;
  readonly inFlight: InFlightCalls;
  readonly observe: CallObserver;
  /** Only during an early start, while some services are still to be compiled. */
  readonly startQueue?: StartQueue;
  /** That of the generation which serves by now. */
  readonly latest: () => HttpContext;
}
