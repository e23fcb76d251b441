import { asFailure, type Failure } from "../../core/diagnostics/failure.js";
import type { UnitOfWork } from "../../core/model/link.js";
import type { Scope } from "../../core/model/scope.js";
import type { ProgramStep } from "../../core/model/service.js";
import type { Sequence, Stage } from "../../core/model/steps.js";
import type { Call } from "../call.js";
import { raiseFirst } from "./faults.js";
import { runLink, runStep } from "./run-step.js";

/** For the log, which names the step. */
function failureIn({ name }: Stage, error: unknown): Failure {
  const failure = asFailure(error);
  return failure.with({ evidence: { step: name, ...failure.evidence } });
}

/** Whether the step is to be sent. */
function isDue(stage: Stage, scope: Scope): boolean {
  if (!stage.enter(scope)) return false;
  raiseFirst(stage.guards, scope);
  return true;
}

/** The call, deaf to its caller's hanging up: to stop now would leave the work half done. */
function toTheEnd(call: Call): Call {
  return { ...call, hangUp: undefined };
}

/** Each step commits by itself. */
export async function runSeparately({ stages, faults }: Sequence, scope: Scope, call: Call): Promise<Scope> {
  const { progress } = call;
  const lastChange = stages.findLastIndex(({ readOnly }) => !readOnly);
  for (const [index, stage] of stages.entries()) {
    progress.beginStep({ readOnly: stage.readOnly, changesFollow: index < lastChange });
    try {
      if (isDue(stage, scope)) await runStep(stage.step, scope, progress.hasChanged ? toTheEnd(call) : call);
    } catch (error) {
      throw failureIn(stage, error);
    }
  }
  progress.complete();
  raiseFirst(faults, scope);
  return scope;
}

/** All steps are committed together, unless any of them, a fault or `beforeCommit` fails. */
export async function runInUnit(
  { stages, faults }: Sequence,
  scope: Scope,
  call: Call,
  beforeCommit?: () => Promise<void>,
): Promise<Scope> {
  const { progress } = call;
  progress.inUnitOfWork = true;
  let unit: UnitOfWork | undefined;
  let stage: Stage | undefined;
  try {
    for (stage of stages) {
      if (!isDue(stage, scope)) continue;
      unit ??= await call.hosts.programs(stage.step.host).begin(undefined, call);
      await runLink(stage.step as ProgramStep, scope, call, unit);
    }
    stage = undefined;
    raiseFirst(faults, scope);
    await beforeCommit?.();
    await unit?.commit();
    progress.complete();
    return scope;
  } catch (error) {
    if (unit) progress.learn(await unit.backOut());
    throw stage ? failureIn(stage, error) : error;
  }
}
