import type { Section } from "../descriptor/read-section.js";
import type { OperationDescriptor } from "../descriptor/service/operation.js";
import type { Step } from "../../core/model/service.js";
import type { Sequence } from "../../core/model/steps.js";
import type { ServiceContext } from "../service-context.js";
import { HostLimits } from "./capabilities.js";
import type { PlanContext, StepPlan } from "./plan.js";
import { stepsOf } from "./sequence.js";

/** Refuses whatever a backout would not undo. */
function checkUnit(keys: Section<OperationDescriptor>, steps: readonly Step[], service: ServiceContext): void {
  const sections = keys.value.steps ? stepsOf(keys) : [keys];
  const first = steps.find((step) => step.kind === "program");
  const home = first?.host;
  for (const [index, step] of steps.entries()) {
    const { kind, host } = step;
    const section = sections[index]!;
    const refuse = (key: string, reason: string): void =>
      service.diagnostics.error("bad-unit", section.at(key).span, `${reason}, so it cannot be in a unit of work`);
    if (kind === "flow") refuse("flow", "a screen's transaction commits by itself");
    else if (kind === "soap") refuse("wsdl", "a SOAP service commits by itself");
    else if (kind === "ims") refuse("ims", "an IMS transaction commits by itself");
    else if (section.value.syncpoint) refuse("syncpoint", "this program commits by itself");
    else if (host !== home) refuse("program", `this program is on ${host} and an earlier one on ${home}`);
    else if (kind === "program" && step.transaction !== first?.transaction) {
      const [own, earlier] = [step, first].map((each) => each?.transaction ?? "the server's own transaction");
      refuse(
        step.transaction ? "transaction" : "program",
        `this program runs under ${own} and an earlier one under ${earlier}`,
      );
    }
  }
  if (home === undefined) return;
  new HostLimits(service.site.hosts.get(home)!, service).unitsOfWork(keys.at("unitOfWork").span);
}

/** The plan's work as one unit. A single program gains by it too, since a declared fault then backs it out. */
export function inUnitOfWork(plan: StepPlan, keys: Section<OperationDescriptor>, context: PlanContext): StepPlan {
  const finish: StepPlan["finish"] = (mapped) => {
    const work = plan.finish(mapped);
    if (!work) return undefined;
    checkUnit(keys, work.steps, context.service);
    const only = { name: context.name.text, step: work.steps[0]!, readOnly: false, enter: () => true, guards: [] };
    const sequence: Sequence = { stages: [only], faults: [], ...work.sequence, unitOfWork: true };
    return { ...work, sequence };
  };
  // Not a copy, since a plan's `sources` are known only once it is finished.
  return Object.create(plan, { finish: { value: finish } }) as StepPlan;
}
