import { Router } from "express";
import { metricsMediaType } from "../../core/telemetry/prometheus.js";
import { metricsOf } from "./metrics.js";
import type { NodeView } from "./node.js";

/** A host or a store that is down is down for every node alike, so it makes none of them unready. */
function readiness({ deployment, workers }: NodeView): string {
  if (deployment.draining) return "draining";
  if (deployment.early) return "starting";
  if (workers.serving === 0) return "no-workers";
  return deployment.current.services.length > 0 ? "ready" : "empty";
}

/** Nothing, while all is well. These pages need no token, so they name no file or address. */
function storeTrouble({ deployment: { state } }: NodeView): object {
  if (state.store.loss) return { store: "lost", loss: state.store.loss.kind };
  return state.isUp ? {} : { store: "down" };
}

/** What load balancers and Prometheus ask for. */
export function createHealthPages(node: NodeView): Router {
  return (
    Router()
      .get("/healthz", (_request, response) => void response.json({ status: "alive", ...storeTrouble(node) }))
      .get("/readyz", async (_request, response) => {
        // Whoever has seen the `Serving` line expects a 200. A probe's own timeout keeps a load balancer away.
        await node.deployment.early?.queue.wait().catch(() => undefined);
        const status = readiness(node);
        response.status(status === "ready" ? 200 : 503).json({ status, ...storeTrouble(node) });
      })
      // The metrics, and the console that follows them, are of the whole site.
      .use(async (_request, _response, next) => {
        await node.deployment.early?.queue.wait();
        next();
      })
      .get("/metrics", async (_request, response) => {
        const text = await metricsOf(node);
        response.setHeader("Content-Type", metricsMediaType).end(text);
      })
  );
}
