import { Diagnostics, type Diagnostic } from "../../core/diagnostics/diagnostics.js";
import { suggest } from "../../core/diagnostics/nearest.js";
import { quoted } from "../../core/diagnostics/printable.js";
import { fileSpan } from "../../core/diagnostics/span.js";
import { digestOf } from "../../core/files/build-cache.js";
import { CicsCondition } from "../cobol/task/exceptions.js";
import { RegionDefinitions, settingOf } from "../region/definitions.js";
import type { Records } from "../region/records.js";
import { DataSet } from "./data-set.js";
import { type DefinedDataSet, definedDataSets, isRecoverable } from "./file-definitions.js";
import { RecordFields } from "./record-fields.js";
import { findSeed, type SeedContext } from "./seeds/find-seed.js";
import { loadSeed } from "./seeds/load-seed.js";
import { VsamFile } from "./vsam-file.js";

interface LoadedDataSet {
  /** Of all that it was made from. */
  readonly digest: string;
  /** From the latest seed data that had no error. */
  readonly good?: { readonly dataSet: DataSet; readonly digest: string; readonly fields?: RecordFields };
  readonly mistakes: readonly Diagnostic[];
}

const withoutPlaces = (name: string, value: unknown): unknown => (name === "span" ? undefined : value);

/** A region's VSAM files. A data set keeps its records through reloads, until its definition or seed data changes. */
export class RegionFiles {
  /** Tells the user why a file could not be used. */
  log: (text: string) => void = () => undefined;
  #definitions = new RegionDefinitions();
  #files = new Map<string, VsamFile>();
  /** Also those that are no longer defined, so that a slip in a definition loses no records. */
  readonly #dataSets = new Map<string, LoadedDataSet>();
  readonly #explained = new Set<string>();

  constructor(private readonly records: Records) {}

  isDefined(name: string): boolean {
    return this.#definitions.resource("FILE", name) !== undefined;
  }

  /** Throws the condition that a command on the file would raise. */
  open(name: string): VsamFile {
    const [resource, file] = [this.#definitions.resource("FILE", name), this.#files.get(name)];
    const status = resource && settingOf(resource, "STATUS");
    if (file && status!.startsWith("E")) return file;
    if (!resource) {
      const hint = this.#nearest(name) ?? "add its DEFINE FILE and DEFINE CLUSTER to the `definitions`";
      this.#explain(`FILENOTFOUND: no file ${quoted(name)} is defined; ${hint}`);
      throw new CicsCondition("FILENOTFOUND", 1);
    }
    if (status!.startsWith("D")) throw new CicsCondition("DISABLED", 50);
    if (!file) this.#explain(`NOTOPEN: the data set or the seed data of the file ${name} could not be loaded`);
    throw new CicsCondition("NOTOPEN", 60);
  }

  load(context: SeedContext): void {
    const { definitions, data, diagnostics } = context;
    const files = new Map<string, VsamFile>();
    for (const defined of definedDataSets(definitions, diagnostics)) {
      const loaded = this.#loadDataSet(defined, context);
      this.#dataSets.set(defined.cluster.name, loaded);
      for (const mistake of loaded.mistakes) diagnostics.add(mistake);
      const { dataSet, fields } = loaded.good ?? {};
      for (const file of defined.files) {
        const index = dataSet?.indexes.find(({ name }) => name === file.index);
        if (dataSet && index?.name === file.index)
          files.set(file.name, new VsamFile({ ...file, fields }, dataSet, index));
      }
    }
    [this.#definitions, this.#files] = [definitions, files];
    this.#explained.clear();
    for (const { name, span } of definitions.resources("FILE")) {
      if (!this.records.committed(name.toUpperCase())) continue;
      const message = `programs use this VSAM file, and not the records in records/${name}.json`;
      diagnostics.warn("conflicting-definitions", span, message, "move those records under `data`, or rename one file");
    }
    for (const [name, { file, copybook }] of Object.entries(data)) {
      if (this.isDefined(name)) continue;
      const hint =
        this.#nearest(name) ?? `the definitions need DEFINE FILE(${name}) GROUP(…) DSNAME(…), and its DEFINE CLUSTER`;
      diagnostics.error(
        "bad-seed-data",
        fileSpan(file ?? copybook ?? name),
        `there is data for ${name}, but no such file is defined`,
        hint,
      );
    }
  }

  #loadDataSet(defined: DefinedDataSet, context: SeedContext): LoadedDataSet {
    const { cluster, indexes } = defined;
    const old = this.#dataSets.get(cluster.name);
    const seed = findSeed(defined, context);
    if (!seed) return { digest: "", good: old?.good, mistakes: [] };
    const recoverable = isRecoverable(defined);
    const digest = digestOf(JSON.stringify([cluster, indexes, recoverable], withoutPlaces), seed.digest);
    if (digest === old?.digest) return old;
    if (digest === old?.good?.digest) return { digest, good: old.good, mistakes: [] };
    const [dataSet, found] = [new DataSet(cluster, indexes, recoverable), new Diagnostics()];
    loadSeed(dataSet, seed, found);
    const fields = seed.layout && new RecordFields(seed.layout);
    // Data that was merely found must not keep the rest of the application from running.
    const mistakes = found.all.map((each): Diagnostic => (seed.isNamed ? each : { ...each, severity: "warning" }));
    return { digest, good: found.errorCount === 0 ? { dataSet, digest, fields } : old?.good, mistakes };
  }

  #nearest(name: string): string | undefined {
    return suggest(
      name,
      this.#definitions.resources("FILE").map((each) => each.name),
    );
  }

  /** Once for each load, and for at most 100 files, since a program may make names up. */
  #explain(text: string): void {
    if (!this.#explained.has(text) && this.#explained.size < 100 && this.#explained.add(text)) this.log(text);
  }
}
