import type { Site } from "../core/model/site.js";
import { CallServer, type CallServerOptions } from "./call-server.js";
import { Deployment, type DeploymentOptions } from "./deployment.js";
import type { DisposalStack } from "./disposal-stack.js";
import { DurableState } from "./durable-state.js";
import { OfflineHosts } from "./hosts/offline-hosts.js";
import type { CompiledService } from "./reload/service-set.js";
import { EarlyStart } from "./start/early-start.js";
import type { OutlineCache } from "./start/outline-cache.js";

export interface SingleProcessOptions extends DeploymentOptions, Omit<CallServerOptions, "recordTo"> {
  /** With it, an unchanged site starts early: it takes calls before its deployment has `loaded`. */
  readonly outlines?: OutlineCache;
}

/** A site whose files, offline hosts and calls are all in this process. It opens no listener for callers. */
export async function startSingleProcess(
  written: Site,
  options: SingleProcessOptions,
  stack: DisposalStack,
): Promise<Deployment<CallServer>> {
  const site = options.override?.(written) ?? written;
  const offline = stack.use(new OfflineHosts());
  const state = stack.use(await DurableState.open(site, options));
  const calls = stack.use(new CallServer(state, options));
  // A recording is masked by what only the compiled services know.
  const outlines = options.recordTo ? undefined : options.outlines;
  const outline = outlines?.read(site);
  const early = outline && (await EarlyStart.begin(site, outline, { calls, offline }));
  const onUpToDate = outlines && ((compiled: readonly CompiledService[]) => outlines.write(compiled, calls.latest()));
  return Deployment.start(site, { state, offline, calls, early, onUpToDate }, options, stack);
}
