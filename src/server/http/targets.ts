import type { Pausable } from "../../compiler/background/pausable.js";
import type { AuthSettings } from "../../core/model/access.js";
import type { Outgoing, ReadLimits } from "../../core/model/exchange.js";
import {
  findFormat,
  type CallRoute,
  type ContractRoute,
  type Front,
  type ServedOperation,
  type StoredFormat,
} from "../../core/model/front.js";
import { statusPath, type Service } from "../../core/model/service.js";
import type { Hosts } from "../../runtime/call.js";
import { fronts } from "../fronts.js";
import { terminalScripts } from "../terminal/terminal-assets.js";
import { issueStartPage } from "../transactions/page-route.js";
import { resourceMetadataPath, writeResourceMetadata } from "./resource-metadata.js";
import { Router } from "./router.js";

/** What answers at one method and path. */
export type RouteTarget = CallTarget | DocumentTarget | StatusTarget | PendingTarget;

export interface CallTarget {
  readonly kind: "call";
  readonly front: Front;
  readonly route: CallRoute;
}

export interface DocumentTarget {
  readonly kind: "document";
  readonly write: (baseUrl: string, query: string, hosts: Hosts) => Outgoing | Promise<Outgoing>;
  /** Even where contracts need credentials. */
  readonly isPublic?: boolean;
  /** The one service that it is made from, if there is one. */
  readonly service?: string;
}

export interface StatusTarget {
  readonly kind: "status";
  /** Whose operations say who may see an answer. */
  readonly services: readonly Service[];
}

/** Holds the place of a route whose service is still to be compiled. */
export interface PendingTarget {
  readonly kind: "pending";
  /** Resolves when the route is worth looking up again. Rejects with a `Failure` if that takes too long. */
  readonly ready: () => Promise<void>;
}

export function serviceOf(target: RouteTarget): string | undefined {
  return target.kind === "call" ? target.route.service : target.kind === "document" ? target.service : undefined;
}

/** Keeps the last document written: a server is nearly always asked under one name. */
function contractTarget({ contentType, emit, service }: ContractRoute): DocumentTarget {
  let last: { key: string; outgoing: Outgoing } | undefined;
  const write: DocumentTarget["write"] = (baseUrl, query) => {
    const key = `${baseUrl}?${query}`;
    if (last?.key !== key)
      last = { key, outgoing: { status: 200, contentType, body: Buffer.from(emit(baseUrl, query)) } };
    return last.outgoing;
  };
  return { kind: "document", write, service };
}

/** Clients look below the resource's path, and then without it. A descriptor that has either address keeps it. */
function addResourceMetadata(
  router: Router<RouteTarget>,
  path: string,
  auth: AuthSettings,
  services: readonly Service[],
): void {
  const write: DocumentTarget["write"] = (baseUrl) => writeResourceMetadata(baseUrl + path, auth, services);
  for (const address of [resourceMetadataPath + path, resourceMetadataPath]) {
    if (router.find("GET", address)?.parameters.length !== 0)
      router.add("GET", address, { kind: "document", write, isPublic: true });
  }
}

export function* buildRouter(
  services: readonly Service[],
  limits: ReadLimits,
  auth?: AuthSettings,
): Pausable<Router<RouteTarget>> {
  const router = new Router<RouteTarget>();
  router.add("GET", statusPath, { kind: "status", services });
  for (const front of fronts) {
    for (const route of front.routes(services, limits)) {
      yield;
      router.add(
        route.method,
        route.path,
        route.kind === "call" ? { kind: "call", front, route } : contractTarget(route),
      );
      if (route.kind === "call" && route.isProtectedResource && auth?.issuers.length)
        addResourceMetadata(router, route.path, auth, services);
    }
  }
  for (const { steps, rest } of services.flatMap(({ operations }) => operations)) {
    const [step] = steps;
    if (step?.kind !== "transaction" || step.action !== "start") continue;
    router.add("GET", rest.path, { kind: "document", write: (_url, _query, hosts) => issueStartPage(step, hosts) });
    // Beside the pages, since an application that mounts the facade may leave out /docs and its assets.
    for (const [name, script] of terminalScripts())
      router.add("GET", rest.path.replace(/start$/, `terminal/${name}`), { kind: "document", write: () => script });
  }
  return router;
}

/** For a stored or relayed call, whose answer is written as by the route that it came by. */
export function servedOperation(
  service: Service | undefined,
  name: string,
  stored: StoredFormat,
): ServedOperation | undefined {
  const found = findFormat(fronts, stored);
  if (!service || !found) return undefined;
  const { front, format } = found;
  const operation = (front.operationsOf?.(service, format) ?? service.operations).find((each) => each.name === name);
  return operation && { front, operation, responder: front.responder(service, operation, format) };
}
