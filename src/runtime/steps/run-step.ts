import { Failure } from "../../core/diagnostics/failure.js";
import { withProperties } from "../../core/model/with-properties.js";
import type { FlowStep } from "../../core/model/flow.js";
import type { MadeLink } from "../../core/model/host-area.js";
import type { LinkReply, LinkRequest, TraceHeaders, UnitOfWork } from "../../core/model/link.js";
import type { Scope } from "../../core/model/scope.js";
import { isLinkStep, type LinkStep, type Step } from "../../core/model/service.js";
import type { SoapReply, SoapStep } from "../../core/model/steps.js";
import type { TransactionStep } from "../../core/model/transactions.js";
import { Deadline } from "../../core/net/deadline.js";
import type { Call } from "../call.js";
import { runFlow } from "../flows/run-flow.js";
import { runPage } from "../transactions/run-page.js";
import { runTransaction } from "../transactions/run-transaction.js";
import { raiseFirst } from "./faults.js";

function link({ kind, host }: LinkStep, request: LinkRequest, call: Call, unit?: UnitOfWork): Promise<LinkReply> {
  if (unit) return unit.link(request);
  return (kind === "ims" ? call.hosts.ims(host) : call.hosts.programs(host)).link(request, call);
}

export async function runLink(step: LinkStep, scope: Scope, call: Call, unit?: UnitOfWork): Promise<Scope> {
  const { progress } = call;
  const request = step.encode(scope);
  const made: MadeLink = (scope.link = { step, request, reply: undefined, earlier: scope.link });
  progress.state = "sent";
  try {
    made.reply = await (call.trace?.within(`link ${step.program}`, step.host, (traceHeaders) =>
      link(step, withProperties(request, { traceHeaders }), call, unit),
    ) ?? link(step, request, call, unit));
  } catch (error) {
    progress.learnFrom(error);
    throw error;
  }
  progress.state = unit ? "answered" : "committed";
  step.accept(scope, made.reply);
  raiseFirst(step.faults, scope);
  return scope;
}

async function runSoap(step: SoapStep, scope: Scope, call: Call): Promise<Scope> {
  const { progress } = call;
  const message = step.encode(scope);
  const send = (headers?: TraceHeaders): Promise<SoapReply> =>
    call.hosts.soap(step.host).call(step.operation, message, call, headers);
  let reply: SoapReply;
  progress.state = "sent";
  try {
    reply = await (call.trace?.within(`soap ${step.operation.name}`, step.host, send) ?? send());
  } catch (error) {
    progress.learnFrom(error);
    throw error;
  }
  // SOAP does not say that a fault undoes anything.
  progress.state = reply.fault ? "answered" : "committed";
  step.accept(scope, reply);
  raiseFirst(reply.fault ? step.onFault : step.faults, scope);
  if (!reply.fault) return scope;
  // Its text may repeat the request, so it stays out of the log.
  const evidence = { faultcode: reply.fault.faultcode.slice(0, 200) };
  throw new Failure("host-abend", "The SOAP service answered with a fault.", { evidence });
}

/** All of it has one deadline: the wait for a terminal, any sign-on, and every key. */
async function runScreens(step: FlowStep | TransactionStep, scope: Scope, call: Call): Promise<Scope> {
  const { timing } = call;
  const queuedMs = timing?.queueMs ?? 0;
  const deadline = new Deadline(call.timeoutMs ?? call.hosts.terminals(step.host).settings.timeoutMs);
  try {
    if (step.kind === "flow") await runFlow(step, scope, call, deadline);
    else await (step.forPages ? runPage : runTransaction)(step, scope, call, deadline);
    call.progress.state = "committed";
    return scope;
  } finally {
    deadline.clear();
    if (timing) timing.hostMs += performance.now() - deadline.startedAt - (timing.queueMs - queuedMs);
  }
}

/** Runs a step by itself, and tests its faults. It notes in the call's progress how far it comes. */
export function runStep(step: Step, scope: Scope, call: Call): Promise<Scope> {
  if (isLinkStep(step)) return runLink(step, scope, call);
  if (step.kind === "soap") return runSoap(step, scope, call);
  const work = (): Promise<Scope> => runScreens(step, scope, call);
  return call.trace?.within("screens", step.host, work) ?? work();
}
