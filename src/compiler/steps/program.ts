import type { Section } from "../descriptor/read-section.js";
import type { ProgramDescriptor } from "../descriptor/service/program.js";
import { lineageOf, type Field } from "../mapping/fields/field.js";
import { withProperties } from "../../core/model/with-properties.js";
import type { LinkReply, LinkRequest } from "../../core/model/link.js";
import type { Scope } from "../../core/model/scope.js";
import type { ImsStep, LinkStep } from "../../core/model/service.js";
import type { HostSettings } from "../../core/model/site.js";
import { hostOf } from "../service-context.js";
import { HostLimits } from "./capabilities.js";
import { planChannel } from "./channel.js";
import { planCommarea } from "./commarea.js";
import { planImsMessage } from "./ims.js";
import type { Mapped, PlanContext, StepPlan } from "./plan.js";

/** What a program is given and gives back: a COMMAREA, a channel or an IMS message. */
export interface Payload extends Omit<StepPlan, "finish">, Pick<LinkStep, "areas"> {
  /** Only of an IMS message. */
  readonly segmentAreas?: ImsStep["segmentAreas"];
  /** Call it once the mappers are compiled. */
  readonly encoder: (program: string, idempotent: boolean, mapped: Mapped) => (scope: Scope) => LinkRequest;
  readonly accept: (scope: Scope, reply: LinkReply) => void;
}

/** Whether a record cannot be completed without this field's value. */
const shapesRecord = (field: Field): boolean =>
  field.counts === true || lineageOf(field).some(({ variant, discriminates }) => variant ?? discriminates);

function planLink(keys: Section<ProgramDescriptor>, host: HostSettings, context: PlanContext): Payload | undefined {
  const limits = new HostLimits(host, context.service);
  limits.programs(context.name.span);
  if (keys.value.transaction !== undefined) limits.transactions(keys.at("transaction").span);
  return (keys.mentions("channel") ? planChannel : planCommarea)(keys, host, limits, context);
}

/** A link to a CICS program, or a message to an IMS transaction. */
export function planProgram(
  keys: Section<ProgramDescriptor>,
  context: PlanContext,
  idempotent: boolean,
): StepPlan | undefined {
  const { service, name } = context;
  const { ims, program = ims, transaction } = keys.value;
  const isIms = keys.mentions("ims");
  const host = hostOf(service, keys);
  if (!isIms && !keys.mentions("program")) service.diagnostics.error("missing-key", name.span, "program is missing");
  if (!host) return undefined;
  const payload = (isIms ? planImsMessage : planLink)(keys, host, context);
  if (!payload) return undefined;
  const { encoder, accept, areas, segmentAreas, ...plan } = payload;
  return {
    ...plan,
    finish(mapped) {
      if (program === undefined) return undefined;
      const encode = encoder(program.toUpperCase(), idempotent, mapped);
      const step: LinkStep = {
        host: host.name,
        ...(segmentAreas ? { kind: "ims", segmentAreas } : { kind: "program", transaction }),
        program: program.toUpperCase(),
        encode: transaction === undefined ? encode : (scope) => withProperties(encode(scope), { transaction }),
        accept,
        areas,
        faults: mapped.faults.map(({ rule }) => rule),
      };
      return { steps: [step], rehearse: mapped.late?.some(shapesRecord) ? undefined : step.encode };
    },
  };
}
