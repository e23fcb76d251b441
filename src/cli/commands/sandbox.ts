import type { Command } from "commander";
import { hasErrors } from "../../core/diagnostics/diagnostics.js";
import { suggest } from "../../core/diagnostics/nearest.js";
import { type HostSettings, offlineTransports, type Site } from "../../core/model/site.js";
import { startSandbox } from "../../sandbox/sandbox.js";
import { FileSnapshot } from "../../server/reload/snapshot.js";
import { TrackedSandbox } from "../../server/reload/tracked-sandbox.js";
import { defaultSettleMs, SourceWatcher } from "../../server/reload/watcher.js";
import { redirectStandardStreams } from "../../core/telemetry/standard-streams.js";
import { CommandFailed, printDiagnostics } from "../report.js";
import { stopRequested } from "../signals.js";
import { configOption, loadSite, parsePort, type SiteOptions } from "../site-options.js";

function chooseHost(site: Site, name: string | undefined): HostSettings {
  const offline = [...site.hosts.values()].filter(({ sandbox }) => sandbox !== undefined);
  const names = offline.map((host) => host.name);
  if (offline.length === 0) throw new CommandFailed("no host of the site file has a sandbox folder");
  if (name === undefined && offline.length > 1) throw new CommandFailed(`name one of the hosts ${names.join(", ")}`);
  const host = offline.find((each) => name === undefined || each.name === name);
  if (!host) throw new CommandFailed(`there is no offline host ${name}; ${suggest(name!, names)}`);
  return host;
}

async function runSandbox(
  name: string | undefined,
  options: SiteOptions & { port: number; terminalPort?: number },
): Promise<void> {
  redirectStandardStreams();
  const site = loadSite(options);
  const host = chooseHost(site, name);
  const atStart = new FileSnapshot();
  const { port, terminalPort = port === 0 || port === 65_535 ? 0 : port + 1 } = options;
  const sandbox = await startSandbox(host, { port, terminalPort }).catch(
    (error: NodeJS.ErrnoException & { port?: number }) => {
      if (error.code !== "EADDRINUSE") throw error;
      throw new CommandFailed(
        `port ${error.port} is in use; choose another with --${error.port === port ? "port" : "terminal-port"}`,
      );
    },
  );
  const tracked = new TrackedSandbox(host.name, sandbox, atStart);

  let rounds = Promise.resolve();
  let stopping = false;
  async function reloadIfStale(): Promise<void> {
    if (stopping) return;
    const snapshot = new FileSnapshot();
    if (tracked.isStale(snapshot)) {
      await tracked.reload(snapshot);
      printDiagnostics(sandbox.diagnostics);
      console.error(`Reload: ${hasErrors(sandbox.diagnostics) ? "the last good programs go on" : "done"}`);
    }
    await watcher?.follow(sandbox.files);
  }
  const reload = (): void => void (rounds = rounds.then(reloadIfStale).catch(console.error));
  const watcher = site.reload === "watch" ? new SourceWatcher(defaultSettleMs, reload, console.error) : undefined;
  await watcher?.follow(sandbox.files);

  const stopped = stopRequested(reload);
  printDiagnostics(sandbox.diagnostics);
  const [eci, { ims, epi }] = [offlineTransports.map((each) => sandbox.eciUrl(each)), sandbox.urls];
  const addresses = [...eci, ...(host.ims?.isImplied ? [] : ims)];
  console.log(
    `The offline host ${host.name} is at ${addresses.join(" ")}\nIts terminals are at ${epi.join(" ")}\nCtrl-C stops.`,
  );
  await stopped;
  stopping = true;
  await rounds;
  watcher?.close();
  await sandbox.close();
}

export function register(program: Command): void {
  program
    .command("sandbox")
    .summary("run an offline host alone")
    .description(
      "Runs an offline host on loopback, for servers that name its addresses under eci.urls, ims.urls and epi.urls. " +
        "Its programs reload as they do under serve, and its records last until it stops.",
    )
    .argument("[host]", "the host in the site file, if several have a sandbox")
    .addOption(configOption())
    .option("-p, --port <n>", "its port; 0 takes any free one", parsePort, 3010)
    .option("--terminal-port <n>", "its TN3270 port (default: the one after --port)", parsePort)
    .action(runSandbox);
}
