import { access, constants, mkdir } from "node:fs/promises";
import { InvalidArgumentError, type Command } from "commander";
import { displayPath } from "../../core/diagnostics/format.js";
import { printable } from "../../core/diagnostics/printable.js";
import { readSite } from "../../compiler/descriptor/read-site.js";
import type { Site } from "../../core/model/site.js";
import { emptyImage, imageFileSystem, type DiskImage } from "../../core/files/disk-image.js";
import { ListenFailed } from "../../server/listener/listener.js";
import { disablePretenuring } from "../../server/pretenuring.js";
import { RecordingFolder } from "../../server/recorder/recording-folder.js";
import type { ReloadTarget } from "../../server/reload/site-version.js";
import { startServer, type Server } from "../../server/server.js";
import { OutlineCache } from "../../server/start/outline-cache.js";
import { StoreUnfit } from "../../runtime/store/store.js";
import { createLogger } from "../../core/telemetry/logger.js";
import { redirectStandardStreams, standardOutput } from "../../core/telemetry/standard-streams.js";
import { CommandFailed } from "../report.js";
import { greet } from "../serve/greeting.js";
import { reportFailedReload, reportReload } from "../serve/reload-report.js";
import { stopRequested } from "../signals.js";
import { configOption, loadSite, parsePort, type SiteOptions } from "../site-options.js";

interface ServeOptions extends SiteOptions {
  readonly port?: number;
  readonly adminPort?: number;
  readonly workers: number;
  readonly record?: string;
}

const maxWorkers = 256;

function parseWorkers(text: string): number {
  if (!/^[1-9]\d*$/.test(text) || Number(text) > maxWorkers) throw new InvalidArgumentError(`Give 1 to ${maxWorkers}.`);
  return Number(text);
}

function withPorts(site: Site, { port, adminPort = port === 0 ? 0 : undefined }: ServeOptions): Site {
  return {
    ...site,
    listen: { ...site.listen, port: port ?? site.listen.port },
    admin: { ...site.admin, port: adminPort ?? site.admin.port },
  };
}

async function start(
  site: Site,
  image: DiskImage,
  options: ServeOptions,
  recordTo?: RecordingFolder,
): Promise<Server<ReloadTarget>> {
  const log = standardOutput();
  const common = { logger: createLogger(log), override: (written: Site) => withPorts(written, options), recordTo };
  const size = options.workers;
  if (size === 1) return startServer(site, { ...common, outlines: new OutlineCache() });
  const problem = (await import("../../server/workers/share.js")).tooSmallToShare(site, size);
  if (problem) throw new CommandFailed(`${problem}; raise it, or ask for fewer`);
  return (await import("../../server/workers/primary.js")).startPrimary(site, { ...common, size, image, log });
}

/** A folder that is of no use from the start is a mistake in the command. Later trouble is only reported. */
async function openRecordingFolder(path: string): Promise<RecordingFolder> {
  try {
    await mkdir(path, { recursive: true });
    await access(path, constants.W_OK);
  } catch (error) {
    throw new CommandFailed(`cannot record in ${displayPath(path)}: ${(error as Error).message}`);
  }
  return new RecordingFolder(path, createLogger(standardOutput()));
}

async function serve(options: ServeOptions): Promise<void> {
  redirectStandardStreams();
  disablePretenuring();
  const image = emptyImage();
  const site = loadSite(options, (path, found) => readSite(path, found, process.env, imageFileSystem(image)));
  const recordTo = options.record === undefined ? undefined : await openRecordingFolder(options.record);
  const server = await start(site, image, options, recordTo).catch((error: unknown) => {
    throw error instanceof ListenFailed || error instanceof StoreUnfit ? new CommandFailed(error.message) : error;
  });
  const { deployment } = server;
  const stopped = stopRequested(() => void deployment.reload().catch(reportFailedReload));
  void greet(server, options.workers).then(() => {
    deployment.on("reload", reportReload);
    if (recordTo) console.log(printable(`Recording exchanges with programs in ${displayPath(recordTo.path)}`));
  });

  await stopped;
  console.error("Stopping once the calls in flight have their answers.");
  await server.close();
  if (!recordTo) return;
  await recordTo.written();
  const counts = Object.entries(recordTo.counts).map(([result, count]) => `${count} ${result}`);
  console.error(`Exchanges with programs: ${counts.join(", ")}.`);
}

export function register(program: Command): void {
  program
    .command("serve")
    .summary("serve the services by SOAP and REST, with hot reload")
    .description(
      "Serves every service that compiles, and starts the offline hosts. A service with an error is left out, or " +
        "keeps its last good version. SIGHUP reloads; SIGINT and SIGTERM let calls in flight finish, then stop.",
    )
    .addOption(configOption())
    .option("-p, --port <n>", "the port for calls; 0 takes any free one (default: the site file's)", parsePort)
    .option(
      "--admin-port <n>",
      "the port for the console and health checks (default: the site file's; 0 after --port 0)",
      parsePort,
    )
    .option("--workers <n>", "how many processes take calls", parseWorkers, 1)
    .option("--record <dir>", "save each exchange with a program in this folder, for an offline host to replay")
    .action(serve);
}
