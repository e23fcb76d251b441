import type { Pausable } from "../../compiler/background/pausable.js";
import { operationNamesIn } from "../../core/model/operation-addresses.js";
import { markedScreenFields } from "../../runtime/calls/history-masker.js";
import { markedRecordFields } from "../admin/failures/site-marks.js";
import type { Generation, SiteNames } from "../generation.js";
import { serviceOf } from "../http/targets.js";
import type { CompiledService } from "../reload/service-set.js";

/** What a start must know of a site whose services all compiled, in order to listen before it has compiled any. */
export interface SiteOutline extends SiteNames {
  /** In the order in which a search finds them. */
  readonly descriptors: readonly string[];
  readonly fingerprints: readonly (readonly [path: string, content: string])[];
  /** Each with its place in `descriptors`, or with -1 if no one service can answer there. */
  readonly routes: readonly (readonly [method: string, path: string, descriptor: number])[];
}

export function* outlineOf(compiled: readonly CompiledService[], router: Generation["router"]): Pausable<SiteOutline> {
  const [operations, recordFields, screenFields] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const fingerprints = new Map<string, string>();
  for (const { service, fingerprints: own } of compiled) {
    yield;
    for (const name of operationNamesIn([service])) operations.add(name);
    for (const name of markedRecordFields([service])) recordFields.add(name);
    for (const name of markedScreenFields([service])) screenFields.add(name);
    // Services that were made from different versions of one file are not what a start would make.
    for (const [path, content] of own)
      fingerprints.set(path, (fingerprints.get(path) ?? content) === content ? content : "mixed");
  }
  const places = new Map<string | undefined, number>(compiled.map(({ service }, at) => [service.name, at]));
  return {
    descriptors: compiled.map(({ path }) => path),
    fingerprints: [...fingerprints],
    routes: router.routes.map(({ method, path, target }) => [method, path, places.get(serviceOf(target)) ?? -1]),
    operations: [...operations],
    recordFields: [...recordFields],
    screenFields: [...screenFields],
  };
}
