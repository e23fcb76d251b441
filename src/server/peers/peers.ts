import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import type { TLSSocket } from "node:tls";
import { Failure } from "../../core/diagnostics/failure.js";
import { storedFormatOf } from "../../core/model/front.js";
import type { Scope } from "../../core/model/scope.js";
import { hostsOf, type Operation } from "../../core/model/service.js";
import type { PeerSettings } from "../../core/model/site.js";
import { isLoopback } from "../../core/net/loopback.js";
import { answerHere, failedAnswer, type Answer } from "../../runtime/answer-call.js";
import type { Hosts, ReadCall, Relay } from "../../runtime/call.js";
import { ownerOf } from "../../runtime/flows/conversations.js";
import { headersRead } from "../../runtime/calls/records-of-calls.js";
import { waitsOf } from "../../runtime/steps/longest-call.js";
import type { Store } from "../../runtime/store/store.js";
import type { Generation } from "../generation.js";
import { authority } from "../http/base-url.js";
import { answerPeer } from "./answer-peer.js";
import { findPeer, OwnEntry } from "./directory.js";
import { askPeer, dialPeer, listenForHops, type HopListener } from "./hop.js";
import { peerFormat, unpackAnswer, type RelayedAnswer, type RelayedCall } from "./messages.js";

export interface PeerContext {
  readonly latest: () => Generation;
  readonly owner: string;
  readonly store: Store;
}

/** Past the host's deadline, the time that the owner has to answer. */
const answerMarginMs = 1500;

/** A caller's handle may be made up, so this says nothing of whether there ever was such a process. */
function ownerGone({ conversation }: Operation, evidence?: Failure["evidence"]): Failure {
  const detail = "There is no such conversation. The process that would hold its terminal has stopped.";
  return new Failure("not-found", detail, { field: conversation!.member, evidence });
}

function outOfReach(address: string, reason: string): Failure {
  const detail = "The process that holds this conversation's terminal cannot be reached.";
  return new Failure("host-unavailable", detail, { evidence: { address, reason } });
}

/** Takes each call of a conversation to the worker or node that has its terminal. It never sends one twice. */
export class Peers implements Relay {
  /** Throws `ListenFailed`. */
  static async open(settings: PeerSettings, context: PeerContext): Promise<Peers> {
    const key = randomBytes(32);
    const listener = await listenForHops(settings, key, (call: RelayedCall) => {
      const { find, hosts } = context.latest();
      return answerPeer(call, find, hosts);
    });
    const place = { host: settings.host, port: listener.port, machine: hostname() };
    const entry = { format: peerFormat, ...place, key: key.toString("base64") };
    return new Peers(context, listener, new OwnEntry(context.store, context.owner, entry));
  }

  private constructor(
    private readonly context: PeerContext,
    private readonly listener: HopListener,
    private readonly entry: OwnEntry,
  ) {}

  async answer(call: ReadCall, scope: Scope, hosts: Hosts): Promise<Answer> {
    const { role, member } = call.operation.conversation!;
    const owner = role === "opens" ? undefined : ownerOf(scope.request[member] as string);
    try {
      // No handle is given out that the others could not follow.
      if (role === "opens") await this.register();
      if (owner !== undefined && owner !== this.context.owner) {
        return await this.#relay(owner, call, scope);
      }
    } catch (error) {
      return failedAnswer(call.progress.fail(error), call.responder, call.facts.requestId);
    }
    return answerHere(call, scope, hosts);
  }

  register(): Promise<void> {
    return this.entry.ensure();
  }

  async close(): Promise<void> {
    await this.listener.close();
    await this.entry.remove();
  }

  async #relay(owner: string, call: ReadCall, scope: Scope): Promise<Answer> {
    const { operation, responder, timing } = call;
    const { socket, address } = await this.#dial(owner, operation);
    const { requestId, caller } = scope.facts;
    const relayed: RelayedCall = {
      service: operation.service,
      operation: operation.name,
      ...storedFormatOf(responder.format),
      request: scope.request,
      facts: { requestId, caller, headers: headersRead(operation, scope) },
      credentials: call.credentials,
    };
    const longestMs = Math.max(
      ...hostsOf(operation).map((name) => this.context.latest().site.hosts.get(name)?.timeoutMs ?? 0),
    );
    const timeoutMs = (operation.timeoutMs ?? longestMs) * waitsOf(operation) + answerMarginMs;
    call.progress.state = "sent";
    const reply = await askPeer<RelayedAnswer>(socket, relayed, timeoutMs).catch((error: NodeJS.ErrnoException) => {
      const code = error.code === "ETIMEDOUT" ? "host-timeout" : "host-connection-lost";
      const detail = "The process that holds this conversation's terminal took the call, and did not answer.";
      // A parser's message would quote the answer.
      const reason = error instanceof SyntaxError ? "its answer is not JSON" : error.message;
      throw new Failure(code, detail, { evidence: { address, reason } });
    });
    call.progress.learn(reply.outcome);
    for (const part of ["queueMs", "hostMs", "mappingMs"] as const) {
      timing[part] = (timing[part] ?? 0) + (reply.timing[part] ?? 0);
    }
    scope.terminal = { screen: () => reply.screen, history: () => reply.history };
    const answer = unpackAnswer(reply);
    if (!answer) throw outOfReach(address, "it does not serve this operation");
    return responder.readdress ? { ...answer, outgoing: responder.readdress(answer.outgoing) } : answer;
  }

  /** The address comes from the store alone: a handle only chooses among the site's own processes. */
  async #dial(owner: string, operation: Operation): Promise<{ socket: TLSSocket; address: string }> {
    const peer = await findPeer(this.context.store, owner);
    if (!peer) throw ownerGone(operation);
    if (peer.format !== peerFormat) throw outOfReach(owner, "it is of a release that speaks another format");
    const address = authority(peer.host, peer.port);
    if (isLoopback(peer.host) && peer.machine !== hostname()) {
      throw outOfReach(address, `it listens on the loopback of ${peer.machine}; set peers.host in its site file`);
    }
    try {
      return { socket: await dialPeer(peer, Buffer.from(peer.key, "base64")), address };
    } catch (error) {
      const { code = "", message } = error as NodeJS.ErrnoException;
      // Nobody listens there any more, or somebody does who has another key.
      if (code === "ECONNREFUSED" || /^(?:ERR_SSL_|EPROTO)/.test(code))
        throw ownerGone(operation, { address, reason: code });
      throw outOfReach(address, message);
    }
  }
}
