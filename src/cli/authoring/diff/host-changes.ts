import { dirname, relative, sep } from "node:path";
import { paired } from "../../../compiler/changes/compare-contracts.js";
import {
  hostsOf,
  isLinkStep,
  type HostSource,
  type Operation,
  type Service,
  type Step,
} from "../../../core/model/service.js";
import type { Site } from "../../../core/model/site.js";

/** One version of a project. */
export interface Project {
  readonly site: Site;
  readonly services: readonly Service[];
}

/** A change in what goes to the host or comes from it. */
export interface HostChange {
  /** A record or screen with its file, a host, "what is called", or "codes and date formats". */
  readonly subject: string;
  /** Each as `service.operation`. */
  readonly operations: string[];
  readonly details: readonly string[];
}

type Found = Omit<HostChange, "operations">;
type Facts = ReadonlyMap<string, string>;

function compareFacts(olds: Facts, nows: Facts): string[] {
  const removed = [...olds].filter(([name]) => !nows.has(name)).map(([name, old]) => `${name} was removed (${old})`);
  const [added, changed]: [string[], string[]] = [[], []];
  for (const [name, now] of nows) {
    const old = olds.get(name);
    if (old === undefined) added.push(`${name} is new (${now})`);
    else if (old !== now) changed.push(`${name}: ${old} -> ${now}`);
  }
  // The causes come before the many fields that they move.
  return [...removed, ...added, ...changed];
}

/** Those of a member or a fault that has come or gone are left out, since the contract shows that. */
function changedValues({ hostValues: olds }: Operation, { hostValues: nows }: Operation): string[] {
  const shared = (these: Facts = new Map(), those?: Facts): Facts =>
    new Map([...these].filter(([name]) => those?.has(name)));
  return compareFacts(shared(olds, nows), shared(nows, olds));
}

function labelOf({ name, path }: HostSource, { file }: Site): string {
  const shown = relative(dirname(file), path).replaceAll(sep, "/");
  return name === "" ? shown : `${name} in ${shown}`;
}

const calleeOf = (step: Step): string =>
  isLinkStep(step) ? step.program : step.kind === "soap" ? step.operation.name : "screens";

const callsOf = ({ steps, sequence }: Operation): string =>
  steps.map((step) => `${calleeOf(step)} on ${step.host}`).join(", ") +
  (sequence?.unitOfWork ? " in a unit of work" : "");

function settingsOf({ hosts }: Site, name: string): Facts {
  return new Map(Object.entries(hosts.get(name)?.encoding ?? {}).map(([key, value]) => [key, String(value)]));
}

class HostComparison {
  /** Many operations share a record, and describing its places is the costly part. */
  readonly #compared = new Map<HostSource, Map<HostSource, Found>>();

  constructor(
    private readonly oldSite: Site,
    private readonly site: Site,
  ) {}

  operation(old: Operation, now: Operation): Found[] {
    const [before, after] = [callsOf(old), callsOf(now)];
    const settings = hostsOf(now)
      .filter((host) => this.oldSite.hosts.has(host))
      .map((host) => ({
        subject: `the host ${host}`,
        details: compareFacts(settingsOf(this.oldSite, host), settingsOf(this.site, host)),
      }));
    const calls = { subject: "what is called", details: before === after ? [] : [`${before} -> ${after}`] };
    const values = { subject: "codes and date formats", details: changedValues(old, now) };
    const found = [calls, values, ...settings, ...this.#sources(old.sources, now.sources)];
    return found.filter(({ details }) => details.length > 0);
  }

  /** Matches them by name and file, then by name, and then in order, so that one that moved or was renamed is followed. */
  #sources(olds: readonly HostSource[], nows: readonly HostSource[]): Found[] {
    const [gone, come] = [new Set(olds), new Set(nows)];
    const found: Found[] = [];
    const rules: ((old: HostSource, now: HostSource) => boolean)[] = [
      (old, now) => labelOf(old, this.oldSite) === labelOf(now, this.site),
      (old, now) => old.name === now.name,
      () => true,
    ];
    for (const matches of rules) {
      for (const now of come) {
        const old = [...gone].find((candidate) => matches(candidate, now));
        if (old && gone.delete(old) && come.delete(now)) found.push(this.#source(old, now));
      }
    }
    return [
      ...found,
      ...[...gone].map((old) => ({ subject: labelOf(old, this.oldSite), details: ["it is no longer used"] })),
      ...[...come].map((now) => ({ subject: labelOf(now, this.site), details: ["it is newly used"] })),
    ];
  }

  #source(old: HostSource, now: HostSource): Found {
    const byNow = this.#compared.get(old) ?? new Map<HostSource, Found>();
    const found = byNow.get(now) ?? { subject: labelOf(now, this.site), details: compareFacts(old.places, now.places) };
    this.#compared.set(old, byNow.set(now, found));
    return found;
  }
}

/** What has changed on the host's side of the operations that both versions have, each change once. */
export function hostChanges(before: Project, after: Project): HostChange[] {
  const comparison = new HostComparison(before.site, after.site);
  const changes = new Map<string, HostChange>();
  for (const service of paired(before.services, after.services)) {
    for (const { name, old, now } of paired(service.old?.operations ?? [], service.now?.operations ?? [])) {
      for (const found of old && now ? comparison.operation(old, now) : []) {
        const key = JSON.stringify(found);
        const change = changes.get(key) ?? { subject: found.subject, operations: [], details: found.details };
        const operation = `${service.name}.${name}`;
        if (change.operations.at(-1) !== operation) change.operations.push(operation);
        changes.set(key, change);
      }
    }
  }
  return [...changes.values()];
}
