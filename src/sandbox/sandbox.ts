import type { TlsOptions } from "node:tls";
import { type Diagnostic, Diagnostics, hasErrors } from "../core/diagnostics/diagnostics.js";
import { headerPageOf } from "../mainframe/eci/host-text.js";
import { terminalCodePage } from "../mainframe/epi/stream/text.js";
import {
  type HostSettings,
  type OfflineTransport,
  offlineTransports,
  type SandboxSettings,
} from "../core/model/site.js";
import { disk } from "../core/files/disk.js";
import { SourceFiles } from "../core/model/source-files.js";
import { readSourceTree } from "../mainframe/sources/source-tree.js";
import { cacheFolderFor } from "../core/files/build-cache.js";
import type { ExtensionSource } from "./cobol/extension.js";
import { loadPrograms } from "./programs/load-programs.js";
import type { ThreadOptions } from "./programs/program-thread.js";
import { RecordingLoader } from "./recordings/recording-loader.js";
import { readRegionDefinitions } from "./region/definitions.js";
import { PassTicketEvaluator } from "./region/pass-tickets.js";
import { type JournalEntry, Region } from "./region/region.js";
import { readSeeds } from "./region/seeds.js";
import { readTerminalSettings } from "./screens/settings.js";
import { TerminalServer } from "./screens/terminal-server.js";
import { eciServer } from "./servers/eci.js";
import { listenOnPort, type LoopbackListener, loopback } from "./servers/listener.js";

/** An offline host. */
export interface Sandbox {
  readonly urls: { readonly eci: string[]; readonly ims: string[]; readonly epi: string[] };
  /** One port speaks every transport. `urls.eci` has the one that the host's settings choose. */
  eciUrl(transport: OfflineTransport): string;
  /** Starts recording. Each unit of work that ends from now on is added, with its data, so this is for tests. */
  journal(): readonly JournalEntry[];
  /** Of the latest load. */
  readonly diagnostics: readonly Diagnostic[];
  /** What the latest load depended on: programs, their imports, copybooks, maps, seed records and folders. */
  readonly files: SourceFiles;
  /** An error has kept it on an older version of some program. */
  readonly isBehind: boolean;
  /** Replaces all JavaScript programs, or none if any is broken, and each COBOL program that is not. Calls in flight finish on those that they began with. */
  reload(): Promise<readonly Diagnostic[]>;
  /** Cuts every connection, and backs out what is still running. */
  close(): Promise<void>;
}

export interface SandboxOptions extends Partial<Omit<ThreadOptions, "onTerminal">> {
  /** For program links. By default, any free one. */
  readonly port?: number;
  /** Of the TN3270 listener, likewise. */
  readonly terminalPort?: number;
  /** Makes the port for program links a TLS one. */
  readonly tls?: TlsOptions;
  /** More commands and routines for COBOL programs, which win over the region's own. */
  readonly extensions?: readonly ExtensionSource[];
  /** Where compiled COBOL is kept. By default, in the user's cache. */
  readonly cacheFolder?: string;
}

const defaultRunawayMs = 5000;

/** Starts on loopback with whichever programs load; `diagnostics` has the mistakes of the rest. */
export async function startSandbox(host: HostSettings, options: SandboxOptions = {}): Promise<Sandbox> {
  if (host.sandbox === undefined) throw new Error(`Host ${host.name} has no sandbox folder`);
  const settings: SandboxSettings =
    typeof host.sandbox === "string"
      ? { cobol: [], sql: [], symbols: {}, data: {}, programs: host.sandbox }
      : host.sandbox;
  const threadOptions: ThreadOptions = {
    runawayMs: options.runawayMs ?? defaultRunawayMs,
    log: options.log ?? ((text) => console.error(`Offline host ${host.name}: ${text}`)),
    onTerminal: (session, event) => terminals.hear(session, event),
  };
  const region = new Region(headerPageOf(host.encoding.codepage));
  region.passTickets = host.passTicket && new PassTicketEvaluator(host.passTicket, region.page, host.credentials);
  region.files.log = threadOptions.log;
  const terminals: TerminalServer = new TerminalServer(region, terminalCodePage(host.encoding), threadOptions.log);
  const context = {
    region,
    settings,
    log: threadOptions.log,
    cacheFolder: options.cacheFolder ?? cacheFolderFor("cobol"),
  };
  const cobolModule = settings.cobol.length > 0 ? await import("./cobol/cobol-loader.js") : undefined;
  const cobol = cobolModule && new cobolModule.CobolLoader(context, threadOptions.runawayMs, options.extensions ?? []);
  const recordings =
    settings.recordings === undefined
      ? undefined
      : new RecordingLoader(settings.recordings, host, region, threadOptions.log);
  let latest = { diagnostics: [] as readonly Diagnostic[], files: new SourceFiles(disk), isBehind: false };
  const sourceOptions = { define: settings.define, sourceCodepage: settings.sourceCodepage };
  let hasBeenWhole = false;
  let closed = false;

  /** False after an error. */
  async function loadJavaScript(folder: string, files: SourceFiles, found: Diagnostics): Promise<boolean> {
    const seeds = readSeeds(folder, files, found);
    const seedsAreGood = found.errorCount === 0;
    const terminalSettings = readTerminalSettings(folder, files, found);
    const programs = await loadPrograms({ folder, host, sourceOptions, files, diagnostics: found }, threadOptions);
    files.reportUnlisted(found);
    const isWhole = !hasErrors(found.all);
    // Until there has been a version without mistakes, any that loses no program is a step forward.
    const isProgress = !hasBeenWhole && (region.programs?.names ?? []).every((name) => programs?.has(name));
    if (programs && (isWhole || isProgress)) {
      if (seedsAreGood) region.records.seed(seeds);
      region.install("javascript", programs);
      terminals.settings = terminalSettings;
      hasBeenWhole ||= isWhole;
    } else {
      await programs?.stop();
    }
    return isWhole;
  }

  const load = async (): Promise<readonly Diagnostic[]> => {
    if (closed) return latest.diagnostics;
    const [files, found] = [new SourceFiles(disk), new Diagnostics()];
    const isWhole = settings.programs === undefined || (await loadJavaScript(settings.programs, files, found));
    const tree = readSourceTree(settings.cobol, files, found, { ...sourceOptions, exclude: settings.exclude });
    region.definitions = readRegionDefinitions(settings, tree, files, found);
    region.files.load({
      definitions: region.definitions,
      data: settings.data,
      options: sourceOptions,
      files,
      diagnostics: found,
    });
    await recordings?.load(files, found);
    terminals.traces = recordings?.traces;
    await cobol?.load(tree, files, found);
    files.reportUnlisted(found);
    // A load that was cut short has not seen every import, and the cure may lie in one of those.
    if (!isWhole) files.include(latest.files);
    latest = {
      diagnostics: found.all,
      files,
      isBehind: !isWhole || cobol?.isBehind === true || recordings?.isBehind === true,
    };
    return latest.diagnostics;
  };

  /** Loads run one after another, so the last to be asked for is the last to be installed. */
  let loading: Promise<unknown> = load();
  await loading;
  const listeners: LoopbackListener[] = [];
  const closeListeners = (): Promise<unknown> => Promise.all(listeners.map((listener) => listener.close()));
  async function open(port = 0, serve: Parameters<typeof listenOnPort>[1], tls?: TlsOptions): Promise<string> {
    try {
      listeners.push(await listenOnPort(port, serve, tls));
      return `${loopback}:${listeners.at(-1)!.port}`;
    } catch (error) {
      await Promise.all([closeListeners(), region.close(), cobol?.close()]);
      throw error;
    }
  }
  const eci = await open(options.port, eciServer(region, host), options.tls);
  const tn3270 = await open(options.terminalPort, terminals.serve);

  function eciUrl(transport: OfflineTransport): string {
    const secure = transport === "http" ? "s" : "+tls";
    return `${transport}${options.tls ? secure : ""}://${eci}`;
  }

  return {
    urls: {
      eci: [eciUrl(host.eci?.transport ?? offlineTransports[0])],
      ims: [`ims${options.tls ? "+tls" : ""}://${eci}`],
      epi: [`tn3270://${tn3270}`],
    },
    eciUrl,
    journal: () => (region.journal ??= []),
    get diagnostics() {
      return latest.diagnostics;
    },
    get files() {
      return latest.files;
    },
    get isBehind() {
      return latest.isBehind;
    },
    reload() {
      const reloaded = loading.then(load);
      loading = reloaded.catch(() => undefined);
      return reloaded;
    },
    async close() {
      closed = true;
      await Promise.all([closeListeners(), loading]);
      await region.close();
      await cobol?.close();
    },
  };
}
