import { existsSync } from "node:fs";
import { join } from "node:path";
import { Diagnostics } from "../../../core/diagnostics/diagnostics.js";
import type { Operation, Service } from "../../../core/model/service.js";
import { DescriptorWriter, type WriterSettings } from "../drafts/descriptor-writer.js";
import type { DiscoveredOperation, SkippedFile } from "./discovered.js";
import { sentRecordOf, unmetSelectors } from "./drift/sent-record.js";
import { groupIntoServices, serviceDraft, type PlacedOperation } from "./services.js";

export interface ServiceResult {
  readonly path: string;
  /** `kept`: it has a descriptor already, which lacks these operations. `unchecked`: that descriptor has an error. */
  readonly state: "written" | "kept" | "unchecked";
  readonly operations: readonly PlacedOperation[];
}

export interface WrittenServices {
  readonly services: readonly ServiceResult[];
  /** The operations that the site has already, under whatever names. */
  readonly described: number;
  /** The programs of operations whose descriptors would not pass `check`. */
  readonly skipped: readonly SkippedFile[];
}

const screensOf = ({ sources, readOnly }: Operation): string =>
  `${readOnly} ${sources
    .map(({ name }) => name)
    .sort()
    .join()}`;

/** Tells whether the site has an operation, though a person may have renamed, moved and edited it. */
function recogniser(services: readonly Service[], writer: DescriptorWriter): (operation: PlacedOperation) => boolean {
  const existing = services.flatMap(({ operations }) => operations);
  const links = existing.flatMap(({ steps }) => steps.filter((step) => step.kind === "program"));
  const flows = new Set(existing.filter(({ steps }) => steps.some(({ kind }) => kind === "flow")).map(screensOf));
  return (found) => {
    const { analysed, program } = found;
    if (!analysed) {
      if (existing.some(({ service, name }) => service === found.service && name === found.name)) return true;
      const compiled = flows.size > 0 ? writer.compile(serviceDraft([found]), new Diagnostics()) : undefined;
      return compiled !== undefined && flows.has(screensOf(compiled.operations[0]!));
    }
    return links.some((step) => {
      const sent = step.program === program && sentRecordOf(step);
      return sent && unmetSelectors(sent, analysed).every(({ role }) => role !== "code");
    });
  };
}

/** Writes a descriptor in `folder` for each service that has none, with the operations that the site lacks. */
export function writeServices(
  found: readonly DiscoveredOperation[],
  folder: string,
  settings: WriterSettings,
): WrittenServices {
  const writer = new DescriptorWriter(settings);
  const isDescribed = recogniser(settings.services, writer);
  const [services, skipped]: [ServiceResult[], SkippedFile[]] = [[], []];
  let described = 0;

  function skip({ origin, name }: PlacedOperation, { all }: Diagnostics): void {
    const { message } = all.find(({ severity }) => severity === "error")!;
    skipped.push({ path: origin.source.path, reason: `its operation ${name} would not pass check: ${message}` });
  }

  function isSound(operation: PlacedOperation): boolean {
    const mistakes = new Diagnostics();
    if (!writer.compile(serviceDraft([operation]), mistakes)) skip(operation, mistakes);
    return mistakes.errorCount === 0;
  }

  for (const [name, all] of groupIntoServices(found)) {
    let operations = all.filter((operation) => !isDescribed(operation));
    described += all.length - operations.length;
    if (operations.length === 0) continue;
    const existing = settings.services.find((service) => service.name.toLowerCase() === name);
    const path = existing?.span.source.path ?? join(folder, `${name}.service.yaml`);
    if (!settings.dryRun && existsSync(path)) {
      const compiles = settings.services.some(({ span }) => span.source.path === path);
      services.push({ path, state: compiles ? "kept" : "unchecked", operations });
      continue;
    }
    let draft = serviceDraft(operations);
    if (!writer.compile(draft, new Diagnostics())) {
      operations = operations.filter(isSound);
      if (operations.length === 0) continue;
      draft = serviceDraft(operations);
    }
    const mistakes = new Diagnostics();
    if (writer.write(draft, path, mistakes)) services.push({ path, state: "written", operations });
    else for (const operation of operations) skip(operation, mistakes);
  }
  return { services, described, skipped };
}
