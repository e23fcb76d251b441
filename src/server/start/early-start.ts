import { isDeepStrictEqual } from "node:util";
import { BackgroundCompiler } from "../../compiler/background/background-compiler.js";
import { withoutPause } from "../../compiler/background/pausable.js";
import type { Compilation } from "../../compiler/compile-service.js";
import { findDescriptors } from "../../compiler/compile-site.js";
import { Diagnostics } from "../../core/diagnostics/diagnostics.js";
import { emptyImage, imageFileSystem } from "../../core/files/disk-image.js";
import { disk } from "../../core/files/disk.js";
import type { Service } from "../../core/model/service.js";
import type { Site } from "../../core/model/site.js";
import { SourceFiles } from "../../core/model/source-files.js";
import type { CallServer } from "../call-server.js";
import type { OfflineAddresses, OfflineHosts } from "../hosts/offline-hosts.js";
import { Router } from "../http/router.js";
import { buildRouter, type PendingTarget, type RouteTarget } from "../http/targets.js";
import { FileSnapshot, type FileFingerprints } from "../reload/snapshot.js";
import type { SiteOutline } from "./outline.js";
import { StartQueue } from "./start-queue.js";

function hasSameDescriptors(site: Site, { descriptors }: SiteOutline): boolean {
  const diagnostics = new Diagnostics();
  const found = withoutPause(findDescriptors(site, diagnostics, new SourceFiles(disk)));
  return diagnostics.errorCount === 0 && isDeepStrictEqual(found, descriptors);
}

/**
 * Serves an unchanged site before it has been compiled. Every route is in the router from the start, as a target for
 * which requests wait, and a request has its own service compiled ahead of the others. Meanwhile the first round of
 * loading takes all the services from here, and ends this phase by serving the whole site.
 */
export class EarlyStart {
  readonly queue: StartQueue;
  readonly #router = new Router<RouteTarget>();
  readonly #compiler = new BackgroundCompiler(imageFileSystem(emptyImage()));
  readonly #compilations = new Map<string, Promise<Compilation>>();
  /** Those that requests are waiting for. */
  readonly #wanted = new Set<Promise<unknown>>();
  #services: readonly Service[] = [];
  #isStopped = false;

  /** Undefined, with nothing started, unless the files are as the outline has them. */
  static async begin(
    site: Site,
    outline: SiteOutline,
    { calls, offline }: { readonly calls: CallServer; readonly offline: OfflineHosts },
  ): Promise<EarlyStart | undefined> {
    const [snapshot, fingerprints] = [new FileSnapshot(), new Map(outline.fingerprints)];
    if (!hasSameDescriptors(site, outline) || snapshot.changed(fingerprints).length > 0) return undefined;
    const { addresses } = await offline.prepare(site);
    const early = new EarlyStart(site, outline, fingerprints, snapshot, calls, addresses);
    await early.#serve();
    return early;
  }

  private constructor(
    private readonly site: Site,
    readonly outline: SiteOutline,
    private readonly fingerprints: FileFingerprints,
    /** In which the files were as the outline has them. */
    readonly snapshot: FileSnapshot,
    private readonly calls: CallServer,
    private readonly offline: OfflineAddresses,
  ) {
    this.queue = new StartQueue(site.limits.connections, calls.logger);
    const forAll: PendingTarget = { kind: "pending", ready: () => this.queue.wait() };
    const targets = outline.descriptors.map((path) => this.#targetFor(path));
    for (const [method, path, at] of outline.routes) this.#router.add(method, path, targets[at] ?? forAll);
  }

  /** For the first round, which gives way to the requests. */
  async compile(path: string): Promise<Compilation> {
    while (this.#wanted.size > 0) await Promise.allSettled(this.#wanted);
    if (this.#isStopped) throw new Error("the server is stopping");
    return this.#compilationOf(path);
  }

  /** Makes the first round fail, so that a shutdown need not wait for it. */
  stop(): void {
    this.#isStopped = true;
  }

  #compilationOf(path: string): Promise<Compilation> {
    if (!this.#compilations.has(path)) this.#compilations.set(path, this.#compiler.compile(path, this.site));
    return this.#compilations.get(path)!;
  }

  #serve(): Promise<void> {
    const { site, offline, outline: names, queue: startQueue } = this;
    const early = { router: this.#router, names, startQueue };
    return this.calls.serve({ site, offline, services: this.#services, early });
  }

  /** If the service cannot be added, its requests wait on for the whole site, whose round reports the cause. */
  #targetFor(path: string): PendingTarget {
    let adding: Promise<unknown> | undefined;
    const ready = (): Promise<void> => {
      if (!adding) {
        adding = this.#add(path, target)
          .catch(() => undefined)
          .finally(() => this.#wanted.delete(adding!));
        this.#wanted.add(adding);
      }
      return this.queue.wait(target);
    };
    const target: PendingTarget = { kind: "pending", ready };
    return target;
  }

  async #add(path: string, pending: PendingTarget): Promise<void> {
    const { service, files } = await this.#compilationOf(path);
    // After an edit, only the whole site can tell whether the service fits in, and what must be masked.
    const isAsOutlined = ([file, content]: [string, string]): boolean => this.fingerprints.get(file) === content;
    if (!service || ![...this.snapshot.record(files)].every(isAsOutlined)) return;
    this.#services = [...this.#services, service];
    await this.#serve();
    const own = withoutPause(buildRouter([service], this.site.limits));
    for (const { method, path, target } of own.routes) {
      if (this.#router.find(method, path)?.target === pending) this.#router.add(method, path, target);
    }
    this.queue.release(pending);
  }
}
