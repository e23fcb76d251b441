import { capabilitiesOf } from "../mainframe/eci/capabilities.js";
import type { Operation, Step } from "../core/model/service.js";
import type { HostSettings } from "../core/model/site.js";
import type { ServiceContext } from "./service-context.js";

/** What a step asks that this host cannot do, if anything. */
function lackOf(host: HostSettings, step: Step, inUnit: boolean): string | undefined {
  if (step.kind === "soap") return host.soap ? undefined : "is no SOAP service";
  if (step.kind === "ims") return host.ims ? undefined : "has no IMS";
  if (step.kind !== "program") return host.epi ? undefined : "has no terminals";
  const can = capabilitiesOf(host);
  if (can.transports.length === 0) return "has no programs";
  if (inUnit && !can.unitsOfWork) return "has no units of work";
  if (step.transaction !== undefined && !can.transactions) return "cannot choose a transaction";
  const containers = step.areas.filter(({ container }) => container !== undefined);
  const sent = containers.filter(({ direction }) => direction === "sent").length;
  if (Math.max(sent, containers.length - sent) <= can.containers) return undefined;
  return can.containers === 0 ? "carries no channels" : `carries at most ${can.containers} containers each way`;
}

/** A read-only operation must also run on the hosts that stand in for its own, or it would first fail at night. */
export function checkReadsElsewhere(
  { steps, sequence, span }: Pick<Operation, "steps" | "sequence" | "span">,
  { site, diagnostics }: ServiceContext,
): void {
  const problems = new Set<string>();
  for (const step of steps) {
    const name = site.hosts.get(step.host)?.hours?.reads;
    const standIn = name === undefined ? undefined : site.hosts.get(name);
    const lack = standIn && lackOf(standIn, step, sequence?.unitOfWork === true);
    if (lack) problems.add(`while ${step.host} is closed this operation goes to ${name}, which ${lack}`);
  }
  const hint = "give that host what it lacks in the site file, or say readOnly: false";
  for (const problem of problems) diagnostics.error("host-cannot", span, problem, hint);
}
