import { setTimeout as sleep } from "node:timers/promises";
import { Pacer } from "../../compiler/background/pacer.js";
import { Diagnostics, hasErrors, type Diagnostic } from "../../core/diagnostics/diagnostics.js";
import { fileSpan } from "../../core/diagnostics/span.js";
import { disk } from "../../core/files/disk.js";
import type { Service } from "../../core/model/service.js";
import { shortageIn } from "../../core/model/shortage.js";
import type { Site } from "../../core/model/site.js";
import { SourceFiles } from "../../core/model/source-files.js";
import { isLoopback } from "../../core/net/loopback.js";
import type { OfflineAddresses, OfflineHosts } from "../hosts/offline-hosts.js";
import { breakingChanges } from "./breaking-changes.js";
import { frozenFiles } from "./frozen-files.js";
import { ServiceSet, type BegunRound, type CompiledService } from "./service-set.js";
import { siteChanges, type SiteChanges } from "./site-changes.js";
import { SiteFile, type SiteFileOptions } from "./site-file.js";
import type { LoadedVersion, ReloadTarget } from "./site-version.js";
import { FileSnapshot } from "./snapshot.js";
import type { TrackedSandbox } from "./tracked-sandbox.js";

/** What one round of loading did. */
export interface Reload {
  /** Every service that serves now. */
  readonly services: readonly Service[];
  /** The paths of the descriptors that were compiled, and of those that have gone. */
  readonly compiled: readonly string[];
  readonly removed: readonly string[];
  /** The offline hosts that were loaded again. */
  readonly sandboxes: readonly string[];
  readonly offline: OfflineAddresses;
  readonly siteChanges: SiteChanges;
  /** Whether an earlier site file goes on in place of the one that is saved. */
  readonly isSiteOutdated: boolean;
  /** The services that go on with an earlier version. */
  readonly outdated: readonly string[];
  /** The offline hosts in which some program does. */
  readonly outdatedSandboxes: readonly string[];
  /** All errors that stand, and this round's warnings. */
  readonly diagnostics: readonly Diagnostic[];
}

/** How long calls in flight get to reach an offline host's old programs before those are replaced. */
const handOverMs = 250;
/** A file that never stops changing must not keep the others from loading. */
const maxAttempts = 8;

/** What a round has compiled, and would serve. */
interface Candidate {
  readonly services: ServiceSet;
  readonly siteImage: LoadedVersion["siteImage"];
  /** Why the site file, or some of it, is not in force. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Brings the site file, the services and the offline hosts up to date with their files, all in one step. */
export class Reloader {
  hasHadTokens: boolean;
  readonly #siteFile: SiteFile;
  #services: ServiceSet;
  /** Those that were compiled for a site file that is not yet in force. */
  #deferred: ServiceSet | undefined;
  #sandboxes: readonly TrackedSandbox[] = [];
  #served: LoadedVersion | undefined;
  /** The diagnostics of the last round that no compilation stands behind; a change in them is worth a report. */
  #notices: string | undefined;

  constructor(
    site: Site,
    private readonly offline: OfflineHosts,
    private readonly target: ReloadTarget,
    options: SiteFileOptions,
  ) {
    this.#siteFile = new SiteFile(site, options, (wanted) => target.objectionTo?.(wanted));
    this.#services = new ServiceSet(site);
    this.hasHadTokens = site.console.tokens.length > 0;
  }

  /** As it is in force. */
  get site(): Site {
    return this.#services.site;
  }

  get upToDate(): CompiledService[] | undefined {
    return this.#services.upToDate;
  }

  /** Everything that the next round could depend on. */
  get sources(): SourceFiles {
    const all = new SourceFiles(disk);
    const ofSandboxes = this.#sandboxes.map(({ sandbox }) => sandbox.files);
    const ofServices = [...this.#services.sources, ...(this.#deferred?.sources ?? [])];
    for (const sources of [this.#siteFile.sources, ...ofServices, ...ofSandboxes]) all.include(sources);
    return all;
  }

  /**
   * One round; rounds must not overlap. `changed` is false if it found nothing to do or to say, and `unfinished` is
   * true if an offline host met a shortage. If the compiler meets one, it rejects and all stays as it was.
   */
  async run(settleMs: number, begun?: BegunRound): Promise<Reload & { changed: boolean; unfinished: boolean }> {
    const [snapshot, candidate] = await this.#compileSettled(settleMs, begun);
    const set = candidate.services;
    const shortage = snapshot.shortage ?? shortageIn([...candidate.diagnostics, ...set.diagnostics([])])?.message;
    if (shortage !== undefined) throw new Error(shortage);
    const [compiled, removed] = [[...set.compiled], [...set.removed]];
    const [oldSite, oldSandboxes] = [this.site, this.#sandboxes];
    const notices = new Diagnostics();
    for (const diagnostic of candidate.diagnostics) notices.add(diagnostic);
    const { reloaded, broken } = await this.#serve(candidate, snapshot, notices);
    const { site, services, offline } = this.#served!;
    this.#noteTokens(notices);

    const diagnostics = new Diagnostics();
    for (const diagnostic of set.diagnostics(compiled)) diagnostics.add(diagnostic);
    for (const each of this.#sandboxes) {
      const fresh = !oldSandboxes.includes(each) || reloaded.includes(each);
      for (const found of each.sandbox.diagnostics) if (fresh || found.severity === "error") diagnostics.add(found);
    }
    for (const notice of [...notices.all, ...broken]) diagnostics.add(notice);
    // Whoever revokes a key in a broken file must hear again that the edit is not in force.
    const isSiteOutdated = hasErrors(candidate.diagnostics);
    const noticeText = [...notices.all.map(({ message }) => message), isSiteOutdated && this.#siteFile.version].join();
    const changed =
      compiled.length + removed.length + reloaded.length > 0 || site !== oldSite || noticeText !== this.#notices;
    this.#notices = noticeText;
    return {
      services,
      compiled,
      removed,
      sandboxes: reloaded.map(({ host }) => host),
      offline,
      siteChanges: siteChanges(oldSite, site),
      isSiteOutdated,
      outdated: set.outdated,
      outdatedSandboxes: this.#sandboxes.filter(({ sandbox }) => sandbox.isBehind).map(({ host }) => host),
      diagnostics: diagnostics.all,
      changed,
      unfinished: (snapshot.shortage ?? shortageIn(diagnostics.all)) !== undefined,
    };
  }

  /** Compiles again for as long as files change under the compiler: half a copybook is often valid COBOL. */
  async #compileSettled(settleMs: number, begun?: BegunRound): Promise<[FileSnapshot, Candidate]> {
    for (let attempt = 1; ; attempt++, begun = undefined) {
      const snapshot = begun?.snapshot ?? new FileSnapshot();
      const candidate = await this.#compile(snapshot, begun);
      if (!snapshot.torn || attempt === maxAttempts) return [snapshot, candidate];
      await sleep(settleMs);
    }
  }

  /** A site file is deferred whole if it would leave a running service without the hosts that it was made for. */
  async #compile(snapshot: FileSnapshot, begun?: BegunRound): Promise<Candidate> {
    this.#siteFile.read(snapshot, this.site);
    const { latest } = this.#siteFile;
    let { diagnostics } = this.#siteFile;
    this.#deferred = undefined;
    if (latest.site !== this.site) {
      const services = this.#services.withSite(latest.site);
      await services.compile(snapshot);
      const stranded = await services.strandedSince(this.site);
      if (stranded.length === 0) return { services, siteImage: latest.image, diagnostics };
      this.#deferred = services;
      const message = `the site file is not in force, since ${stranded.join(", ")} would not compile with its hosts`;
      const refusal: Diagnostic = {
        severity: "error",
        code: "reload-held-back",
        span: fileSpan(this.site.file),
        message,
      };
      diagnostics = [
        ...diagnostics.filter(({ severity }) => severity === "error"),
        ...services.diagnostics([]),
        refusal,
      ];
    }
    await this.#services.compile(snapshot, begun);
    return { services: this.#services, siteImage: this.#served?.siteImage, diagnostics };
  }

  /** Brings a candidate into force. Gives the offline hosts that it has loaded again, and whose callers it has broken. */
  async #serve(
    { services: set, siteImage }: Candidate,
    snapshot: FileSnapshot,
    notices: Diagnostics,
  ): Promise<{ reloaded: TrackedSandbox[]; broken: Diagnostic[] }> {
    const { site } = set;
    const { sandboxes, addresses } = await this.offline.prepare(site);
    // One that has only just started has read later files than the snapshot's.
    const running = sandboxes.filter((each) => this.#sandboxes.includes(each));
    const stuck = running.length > 0 ? await set.filesOfStuckServices() : new Set<string>();
    const ready = running.filter(
      (sandbox) => sandbox.isStale(snapshot) && !sandbox.behindOn(snapshot).some((path) => stuck.has(path)),
    );
    let broken: Diagnostic[] = [];
    const commit = async (): Promise<void> => {
      const services = await set.commit(frozenFiles(running, set, snapshot, notices));
      if (this.#served) broken = breakingChanges(this.#served.services, services);
      await new Pacer().pause();
      const sources = services.map((service) => set.sourceOf(service));
      const version = { site, services, offline: addresses, siteImage, sources };
      await this.target.serve(version);
      [this.#served, this.#services, this.#sandboxes] = [version, set, sandboxes];
    };
    if (ready.length === 0) await commit();
    else {
      // A service and a program may share a copybook, so no call may meet one new and the other old.
      await this.target.pause(async () => {
        await this.target.idle(handOverMs);
        await Promise.all(ready.map((sandbox) => sandbox.reload(snapshot)));
        await commit();
      });
    }
    void this.offline.retireAllBut(sandboxes, () => this.target.drained());
    return { reloaded: ready, broken };
  }

  #noteTokens(notices: Diagnostics): void {
    const { file, admin, console } = this.site;
    this.hasHadTokens ||= console.tokens.length > 0;
    if (!this.hasHadTokens || console.tokens.length > 0 || !isLoopback(admin.host)) return;
    const message = "no token is left: the console is shut now, but after a restart all of this machine can look";
    notices.warn("open-listener", fileSpan(file), message, "add a token to admin.tokens");
  }
}
