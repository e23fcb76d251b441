import express, { type ErrorRequestHandler, type Express, Router } from "express";
import type { RequestListener, ServerOptions as HttpOptions, ServerResponse } from "node:http";
import { createConsole } from "./admin/console/console.js";
import { CallHistory } from "./admin/console/call-history.js";
import { createHealthPages } from "./admin/health.js";
import type { Workers } from "./admin/node.js";
import { asFailure, Failure } from "../core/diagnostics/failure.js";
import type { Handler } from "../core/model/application.js";
import type { Site } from "../core/model/site.js";
import { loggedStack } from "../core/telemetry/logged-stack.js";
import type { Logger } from "../core/telemetry/logger.js";
import type { CallServer } from "./call-server.js";
import type { Deployment, DeploymentOptions } from "./deployment.js";
import { DisposalStack } from "./disposal-stack.js";
import { clientAddressOf } from "./http/forwarded.js";
import { createGuard } from "./http/guard.js";
import { respondWithProblem, wrongMethod } from "./http/respond.js";
import { connectionLimits } from "./listener/descriptor-budget.js";
import { listen, type Listener } from "./listener/listener.js";
import { createPages, pagePaths } from "./pages/pages.js";
import { renewing, type ReloadEvents } from "./reload/renew-certificates.js";
import type { ReloadTarget } from "./reload/site-version.js";
import { startSingleProcess, type SingleProcessOptions } from "./single-process.js";
import { soleWorker } from "./workers/answers.js";

export interface ServerOptions extends SingleProcessOptions {
  readonly timeouts?: HttpOptions;
}

export interface Server<Calls extends ReloadTarget = CallServer> {
  readonly url: string;
  readonly adminUrl: string;
  readonly deployment: Deployment<Calls>;
  /** Takes no more calls, answers those in flight, and stops. */
  close(): Promise<void>;
}

function respondWithError(error: unknown, response: ServerResponse, logger: Logger): void {
  const failure = asFailure(error);
  if (failure !== error) logger.error({ cause: loggedStack(error) }, "a request failed");
  if (response.headersSent) response.destroy();
  else respondWithProblem(response, failure);
}

function application(pages: Router | Handler, atRoot: string, logger: Logger): Express {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express knows an error handler by its four parameters
  const onError: ErrorRequestHandler = (error, _request, response, _next) => respondWithError(error, response, logger);
  const notFound = (): never => {
    throw new Failure("not-found", `Nothing is served at this path; / ${atRoot}.`);
  };
  return express().disable("x-powered-by").use(pages, notFound, onError);
}

/** Opens the listener for callers. Throws `ListenFailed`. */
export async function serveCalls(calls: CallServer, reloads: ReloadEvents, options: ServerOptions): Promise<Listener> {
  const { logger, timeouts } = options;
  const { site } = calls.latest();
  // Only here: in a user's own application, another method may have a handler further on.
  const ownPages = Router()
    .use(createPages(calls.latest))
    .all(pagePaths, (_request, response, next) => next(wrongMethod(response, "GET")));
  const pages = application(ownPages, "lists the services", logger);
  const handle: RequestListener = (request, response) =>
    calls.handler(request, response, (error) =>
      error === undefined ? void pages(request, response) : respondWithError(error, response, logger),
    );
  const limits = { connections: connectionLimits(site).listen };
  if (limits.connections < site.limits.connections)
    logger.warn(limits, "the limit on open files allows fewer connections than limits.connections");
  const listener = await listen(site.listen, handle, {
    chosenBy: "--port or listen in the site file",
    limits,
    timeouts,
  });
  return renewing(listener, "listen", () => calls.latest().site, reloads, options);
}

/** Opens the admin listener, and gives its URL. Throws `ListenFailed`. */
export async function serveOperators(
  deployment: Deployment,
  workers: Workers,
  options: DeploymentOptions,
  stack: DisposalStack,
): Promise<string> {
  const node = { deployment, workers };
  const { admin } = deployment.site;
  const limits = { connections: connectionLimits(deployment.site).admin };
  const guard = createGuard(admin.names, "admin.names");
  const history = new CallHistory(workers);
  const pages = Router()
    .use((request, response, next) => {
      guard(request);
      response.set("Cache-Control", "no-store");
      next();
    })
    .use(createHealthPages(node), createConsole(node, history, { logger: options.logger, addressOf: clientAddressOf }));
  const chosenBy = "--admin-port or admin in the site file";
  const listener = await listen(
    admin,
    application(pages, "is the console, and calls go to the other listener", options.logger),
    { chosenBy, limits },
  );
  const renewed = await renewing(listener, "admin", () => deployment.site, deployment, options);
  stack.defer(() => renewed.close(0));
  history.start();
  stack.defer(() => history.stop());
  return listener.url;
}

/** Serves a site on its two listeners, in this process. Throws `ListenFailed` if one cannot be opened. */
export function startServer(site: Site, options: ServerOptions): Promise<Server> {
  return DisposalStack.guard(async (stack) => {
    // Its listener is closed last, so that probes see a server that is alive but not ready.
    const forOperators = new DisposalStack();
    stack.defer(forOperators.dispose);
    const deployment = await startSingleProcess(site, options, stack);
    const { calls } = deployment;
    const main = await serveCalls(calls, deployment, options);
    stack.defer(() => {
      deployment.draining = calls.inFlight.draining = true;
      deployment.early?.queue.close();
      return main.close(calls.drainMs);
    });
    const adminUrl = await serveOperators(deployment, soleWorker(calls), options, forOperators);
    return { url: main.url, adminUrl, deployment, close: stack.dispose };
  });
}
