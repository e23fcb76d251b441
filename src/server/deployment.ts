import { EventEmitter } from "node:events";
import { Pacer } from "../compiler/background/pacer.js";
import { hasErrors } from "../core/diagnostics/diagnostics.js";
import { disk } from "../core/files/disk.js";
import type { Service } from "../core/model/service.js";
import type { Site } from "../core/model/site.js";
import { SourceFiles } from "../core/model/source-files.js";
import type { Logger } from "../core/telemetry/logger.js";
import type { DisposalStack } from "./disposal-stack.js";
import type { DurableState } from "./durable-state.js";
import type { OfflineHosts } from "./hosts/offline-hosts.js";
import type { RecordingFolder } from "./recorder/recording-folder.js";
import { Reloader, type Reload } from "./reload/reloader.js";
import { RetryTimer } from "./reload/retry-timer.js";
import type { CompiledService } from "./reload/service-set.js";
import { logSiteChanges } from "./reload/site-changes.js";
import type { SiteFileOptions } from "./reload/site-file.js";
import type { ReloadTarget } from "./reload/site-version.js";
import { fileClockTickMs } from "./reload/snapshot.js";
import { defaultSettleMs, SourceWatcher } from "./reload/watcher.js";
import type { EarlyStart } from "./start/early-start.js";

export interface DeploymentOptions extends SiteFileOptions {
  readonly logger: Logger;
  /** How long the files must be left alone before a reload. */
  readonly settleMs?: number;
  /** With `serve --record`. Whoever has opened it closes it, after the server. */
  readonly recordTo?: RecordingFolder;
}

export interface DeploymentParts<Calls> {
  readonly state: DurableState;
  readonly offline: OfflineHosts;
  readonly calls: Calls;
  /** If that is serving already, the start does not wait for the first round. */
  readonly early?: EarlyStart;
  /** Told of each change after which all descriptors serve as they are saved. */
  readonly onUpToDate?: (compiled: readonly CompiledService[]) => Promise<void>;
}

/** A running site without its listeners. It follows the files, and hands each version to whatever takes the calls. */
export class Deployment<Calls extends ReloadTarget = ReloadTarget> extends EventEmitter<{ reload: [Reload] }> {
  readonly state: DurableState;
  readonly calls: Calls;
  readonly recorded: RecordingFolder["counts"] | undefined;
  readonly reloads = { clean: 0, withErrors: 0 };
  /** The result of the latest reload, or of the start. After an early start, it is there once `loaded` has resolved. */
  current!: Reload;
  #onLoaded!: () => void;
  readonly loaded = new Promise<void>((resolve) => (this.#onLoaded = resolve));
  /** The server is shutting down. */
  draining = false;
  readonly #reloader: Reloader;
  readonly #watcher: SourceWatcher;
  readonly #retry: RetryTimer;
  readonly #settleMs: number;
  readonly #logger: Logger;
  readonly #onUpToDate: DeploymentParts<Calls>["onUpToDate"];
  #early: EarlyStart | undefined;
  #rounds: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  /** A service with an error is left out, and `current` has its diagnostics. */
  static async start<Calls extends ReloadTarget>(
    site: Site,
    parts: DeploymentParts<Calls>,
    options: DeploymentOptions,
    stack: DisposalStack,
  ): Promise<Deployment<Calls>> {
    const deployment = new Deployment(site, parts, options);
    stack.defer(() => deployment.#close());
    const first = deployment.#load(2 * fileClockTickMs, true, parts.early);
    // If it fails while calls are being served, it is logged and tried again, as any reload is.
    if (parts.early) first.catch(() => undefined);
    else await first;
    return deployment;
  }

  private constructor(
    site: Site,
    { state, offline, calls, early, onUpToDate }: DeploymentParts<Calls>,
    options: DeploymentOptions,
  ) {
    super();
    const { logger, settleMs = defaultSettleMs } = options;
    this.state = state;
    this.calls = calls;
    this.#early = early;
    this.#onUpToDate = onUpToDate;
    this.recorded = options.recordTo?.counts;
    this.#reloader = new Reloader(site, offline, calls, options);
    this.#settleMs = settleMs;
    this.#logger = logger;
    const complain = (error: unknown): void => logger.error({ err: error }, "changed files could not be reloaded");
    const reloadIfChanged = (): void => void this.#load(settleMs, false).catch(() => undefined);
    this.#retry = new RetryTimer(reloadIfChanged, complain);
    this.#watcher = new SourceWatcher(settleMs, reloadIfChanged, complain);
  }

  /** As it is in force now. */
  get site(): Site {
    return this.#reloader.site;
  }

  /** Since the start. To revoke the last token must not open the console to all. */
  get hasHadTokens(): boolean {
    return this.#reloader.hasHadTokens;
  }

  get services(): readonly Service[] {
    return this.current.services;
  }

  /** Until the first round has ended well. There is no `current` before that. */
  get early(): EarlyStart | undefined {
    return this.#early;
  }

  /** Loads what has changed, now. The `reload` event follows even if nothing has. */
  reload(): Promise<Reload> {
    return this.#load(this.#settleMs, true);
  }

  async #close(): Promise<void> {
    this.#isClosed = true;
    this.#early?.stop();
    await this.#rounds;
    this.#retry.stop();
    this.#watcher.close();
  }

  #load(settleMs: number, asked: boolean, begun?: EarlyStart): Promise<Reload> {
    const round = this.#rounds.then(async () => {
      if (this.#isClosed) return this.current;
      const { changed, unfinished, ...reload } = await this.#reloader.run(settleMs, begun);
      logSiteChanges(reload.siteChanges, this.#logger);
      if (unfinished) this.#retry.start();
      else this.#retry.stop();
      if (changed && this.current) this.reloads[hasErrors(reload.diagnostics) ? "withErrors" : "clean"]++;
      if (changed || asked) this.current = reload;
      await new Pacer().pause();
      await this.#watcher.follow(this.site.reload === "watch" ? this.#reloader.sources : new SourceFiles(disk));
      const compiled = changed && this.#reloader.upToDate;
      if (compiled) await this.#onUpToDate?.(compiled);
      if (changed || asked) this.emit("reload", reload);
      this.#early?.queue.releaseAll();
      this.#early = undefined;
      this.#onLoaded();
      return this.current;
    });
    this.#rounds = round.catch((error: unknown) => this.#isClosed || this.#retry.failed(error));
    return round;
  }
}
