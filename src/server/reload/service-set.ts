import { sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { BackgroundCompiler } from "../../compiler/background/background-compiler.js";
import { Pacer } from "../../compiler/background/pacer.js";
import type { Compilation } from "../../compiler/compile-service.js";
import { findDescriptors } from "../../compiler/compile-site.js";
import { Diagnostics, type Diagnostic } from "../../core/diagnostics/diagnostics.js";
import { emptyImage, imageFileSystem, type DiskImage } from "../../core/files/disk-image.js";
import { disk } from "../../core/files/disk.js";
import type { Service } from "../../core/model/service.js";
import { shortageIn } from "../../core/model/shortage.js";
import type { Site } from "../../core/model/site.js";
import { SourceFiles } from "../../core/model/source-files.js";
import { chooseVersions, type ChosenVersions } from "./choose-versions.js";
import { compiledHostSettings } from "./compiled-settings.js";
import type { FileFingerprints, FileSnapshot } from "./snapshot.js";

/** All that another process needs to compile the very same version of a service. */
export interface ServiceSource {
  readonly id: number;
  readonly path: string;
  /** Shared by the services of one round. */
  readonly image: DiskImage;
}

export interface CompiledService {
  readonly path: string;
  readonly service: Service;
  readonly fingerprints: FileFingerprints;
}

/** A round of compiling that has begun elsewhere. */
export interface BegunRound {
  readonly snapshot: FileSnapshot;
  compile(path: string): Promise<Compilation>;
}

interface Descriptor {
  readonly latest: Compilation;
  readonly fingerprints: FileFingerprints;
  /** The last good version, and the files that it was made from. */
  serving: Service | undefined;
  servingFiles: ReadonlySet<string>;
  clashes: readonly Diagnostic[];
  /** The site file has changed in something that the latest compilation read. */
  readonly isStale?: boolean;
}

/** A site's descriptors: each with its latest compilation, and the version that serves. */
export class ServiceSet {
  #descriptors = new Map<string, Descriptor>();
  #searched = new SourceFiles(disk);
  #searchDiagnostics: readonly Diagnostic[] = [];
  #sources = new WeakMap<Service, ServiceSource>();
  #lastSourceId = 0;
  readonly #pacer = new Pacer();
  /** Descriptors that were compiled, and that were removed, since the last `commit`. */
  readonly compiled = new Set<string>();
  readonly removed = new Set<string>();

  constructor(readonly site: Site) {}

  /** The same descriptors under another site file. This set is left as it is, in case that one cannot be served. */
  withSite(site: Site): ServiceSet {
    const next = new ServiceSet(site);
    // A descriptor may name a host that none of its operations calls.
    const hasLostHost = [...this.site.hosts.keys()].some((name) => !site.hosts.has(name));
    const touchesAll = hasLostHost || !isDeepStrictEqual(this.site.authMethods, site.authMethods);
    for (const [path, known] of this.#descriptors) {
      const isStale = known.isStale || touchesAll || !next.#fits(known.latest.service, this.site);
      next.#descriptors.set(path, { ...known, isStale });
    }
    next.#sources = this.#sources;
    next.#lastSourceId = this.#lastSourceId;
    return next;
  }

  /** The services that would go on with a version that was compiled for hosts which this site no longer has. */
  async strandedSince(old: Site): Promise<string[]> {
    const choices = await this.#choose(new Set());
    return [...this.#descriptors.values()].flatMap(({ serving, latest }, at) => {
      if (!serving || choices[at]!.service !== serving) return [];
      const lacksHost = latest.diagnostics.some(({ code }) => code === "unknown-host");
      const hasLostHost = [...old.hosts.keys()].some((name) => !this.site.hosts.has(name));
      return (lacksHost && hasLostHost) || !this.#fits(serving, old) ? serving.name : [];
    });
  }

  /** Compiles what is new or depends on a changed file. Nothing that serves changes before `commit`. */
  async compile(snapshot: FileSnapshot, begun?: BegunRound): Promise<void> {
    const diagnostics = new Diagnostics();
    const searched = new SourceFiles(disk);
    const image = emptyImage();
    const compiler = new BackgroundCompiler(imageFileSystem(image), this.#pacer);
    const descriptors = new Map<string, Descriptor>();
    const found = await this.#pacer.run(findDescriptors(this.site, diagnostics, searched));
    // A descriptor that cannot be looked for has not gone.
    const unlisted = [...searched.unlisted.keys()];
    const unseen = [...this.#descriptors.keys()].filter((path) =>
      unlisted.some((folder) => (path + sep).startsWith(folder + sep)),
    );
    for (const path of new Set([...found, ...unseen])) {
      await this.#pacer.pause();
      const known = this.#descriptors.get(path);
      if (
        known &&
        !known.isStale &&
        !shortageIn(known.latest.diagnostics) &&
        snapshot.changed(known.fingerprints).length === 0
      ) {
        descriptors.set(path, known);
        continue;
      }
      const latest = await (begun ?? compiler).compile(path, this.site);
      if (latest.service) this.#sources.set(latest.service, { id: ++this.#lastSourceId, path, image });
      // Such a compilation cannot say what it read, and any of the earlier files may hold the cause.
      if (known && latest.diagnostics[0]?.code === "compiler-failed") latest.files.include(known.latest.files);
      const { serving, servingFiles = new Set<string>() } = known ?? {};
      descriptors.set(path, {
        latest,
        fingerprints: snapshot.record(latest.files),
        serving,
        servingFiles,
        clashes: [],
      });
      this.compiled.add(path);
    }
    for (const path of this.#descriptors.keys()) if (!descriptors.has(path)) this.removed.add(path);
    for (const path of descriptors.keys()) this.removed.delete(path);
    this.#descriptors = descriptors;
    this.#searched = searched;
    this.#searchDiagnostics = diagnostics.all;
  }

  /** The files behind every service that goes on serving an old version, whatever else happens. */
  async filesOfStuckServices(): Promise<Set<string>> {
    const choices = await this.#choose(new Set());
    const stuck = [...this.#descriptors.values()].filter(({ latest }, at) => choices[at]!.service !== latest.service);
    return new Set(stuck.flatMap(({ servingFiles }) => [...servingFiles]));
  }

  /** Makes the latest good versions the serving ones, but for those that depend on a frozen file. */
  async commit(frozen: ReadonlySet<string>): Promise<Service[]> {
    const choices = await this.#choose(frozen);
    [...this.#descriptors.values()].forEach((descriptor, at) => {
      const { service, clashes } = choices[at]!;
      if (service !== descriptor.serving) descriptor.servingFiles = descriptor.latest.files.files;
      descriptor.serving = service;
      descriptor.clashes = clashes;
    });
    this.compiled.clear();
    this.removed.clear();
    return choices.flatMap(({ service }) => service ?? []);
  }

  sourceOf(service: Service): ServiceSource {
    return this.#sources.get(service)!;
  }

  /** All errors that stand; warnings only for these descriptors, so that a reload does not repeat the others'. */
  diagnostics(warnFor: readonly string[]): Diagnostic[] {
    const paths = new Set(warnFor);
    const own = [...this.#descriptors].flatMap(([path, { latest, clashes }]) =>
      [...latest.diagnostics, ...clashes].filter(({ severity }) => severity === "error" || paths.has(path)),
    );
    return [...this.#searchDiagnostics, ...own];
  }

  /** Services whose latest edit is not the version that serves. */
  get outdated(): string[] {
    const all = [...this.#descriptors.values()];
    return all.flatMap(({ latest, serving }) => (serving && serving !== latest.service ? serving.name : []));
  }

  /** What serves; undefined unless that is the latest edit of every descriptor. */
  get upToDate(): CompiledService[] | undefined {
    const all = [...this.#descriptors].flatMap(([path, { latest, serving: service, fingerprints }]) =>
      service && service === latest.service ? { path, service, fingerprints } : [],
    );
    return all.length === this.#descriptors.size ? all : undefined;
  }

  get sources(): SourceFiles[] {
    return [this.#searched, ...Array.from(this.#descriptors.values(), ({ latest }) => latest.files)];
  }

  #fits(service: Service | undefined, compiledFor: Site): boolean {
    return isDeepStrictEqual(compiledHostSettings(compiledFor, service), compiledHostSettings(this.site, service));
  }

  #choose(frozen: ReadonlySet<string>): Promise<ChosenVersions[]> {
    const candidates = Array.from(this.#descriptors.values(), ({ latest, serving, servingFiles }) => {
      const waits = [...frozen].some((path) => servingFiles.has(path));
      return { serving, wanted: waits ? serving : (latest.service ?? serving) };
    });
    return this.#pacer.run(chooseVersions(candidates, this.site.limits));
  }
}
