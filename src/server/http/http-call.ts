import type { IncomingMessage, ServerResponse } from "node:http";
import { asFailure, type Outcome } from "../../core/diagnostics/failure.js";
import { CallProgress } from "../../core/diagnostics/progress.js";
import type { Incoming, Invocation, Message } from "../../core/model/exchange.js";
import { endOfTurn } from "../../core/net/end-of-turn.js";
import type { CallObserver } from "../../core/telemetry/call-log.js";
import { Trace } from "../../core/telemetry/trace.js";
import type { CallContext, IncomingCall } from "../../runtime/call.js";
import { failCall, invoke, refuseCall, type CallRecipient, type CallResult } from "../../runtime/invoke.js";
import { Admission } from "./admission.js";
import { smallBodyBytes } from "./body-budget.js";
import { readBody, type BodyReceiver } from "./body.js";
import type { HttpContext } from "./context.js";
import { idempotencyKeyOf, outgoingOf, prefersAsync } from "./delivery.js";
import { earlierOutcomeOf } from "./earlier-outcome.js";
import { hangUpOf } from "./hang-up.js";
import { startOfBody, type BodySoFar } from "./key-in-body.js";
import type { MessageReader } from "./message-reader.js";
import { requestIdOf } from "./request-id.js";
import { respond } from "./respond.js";
import { timeShare } from "./time-share.js";

/** The HTTP side of one call: it admits the request, has it read, hands it to `invoke`, and sends the result. */
export class HttpCall implements BodyReceiver, CallRecipient<CallResult> {
  observe: CallObserver;
  readonly startedAt = performance.now();
  readonly #requestId: string;
  readonly #trace: Trace | undefined;
  #admission: Admission | undefined;
  #hasPassedGuard = false;
  #body: BodySoFar | undefined;
  #keyInMessage: string | undefined;
  /** Its share of the budget for bodies. */
  #reservedBytes = 0;

  constructor(
    private context: HttpContext,
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private reader: MessageReader,
  ) {
    this.observe = context.observe;
    this.#requestId = requestIdOf(request);
    this.#trace = Trace.of(request.headers);
  }

  start(): void {
    const { guard, authenticator } = this.context;
    try {
      guard(this.request);
      this.#hasPassedGuard = true;
      if (authenticator) this.#admission = new Admission(authenticator, this.request);
      const checking = this.#admission?.byHeaders(this.reader.exchange.open !== undefined);
      if (checking) checking.then(() => this.#readBody()).catch((error: unknown) => this.refuse(error));
      else this.#readBody();
    } catch (error) {
      this.refuse(error);
    }
  }

  accept(body: Buffer): void {
    this.#body = { bytes: body, isWhole: true };
    void this.#serve(body);
  }

  refuse(error: unknown, start?: Buffer): void {
    if (start) this.#body = { bytes: start, isWhole: false };
    void this.#refuse(error);
  }

  earlierOutcome(): Promise<Outcome> {
    const { request, reader } = this;
    const known = { body: this.#body, key: this.#keyInMessage, hasPassedGuard: this.#hasPassedGuard };
    const refused = { request, reader, admission: this.#admission, ...known };
    return earlierOutcomeOf(refused, this.context.coordinator.slots);
  }

  deliver(result: CallResult): number {
    const failure = "outgoing" in result ? result.failure : undefined;
    let outgoing = outgoingOf(result, this.request, this.reader.exchange);
    if (failure && this.#admission) outgoing = this.#admission.answerTo(failure, outgoing, this.reader.target.route);
    outgoing = this.reader.exchange.finish?.(outgoing, this.#body?.bytes) ?? outgoing;
    this.context.bodies.release(this.#reservedBytes);
    this.#reservedBytes = 0;
    if (this.context.inFlight.draining) this.response.shouldKeepAlive = false;
    respond(this.response, outgoing, this.#requestId, failure);
    return outgoing.status;
  }

  /** The start of an unread body may hold an idempotency key, and headers that the refusal has to answer. */
  async #refuse(error: unknown): Promise<void> {
    const { keyInBody } = this.reader.target.front;
    if (keyInBody) this.#body ??= await startOfBody(keyInBody, this.request, asFailure(error));
    return refuseCall(this.#unreadCall(), error, this);
  }

  #readBody(): void {
    if (this.reader.operation) this.#admission?.permit(this.reader.operation);
    readBody(this.request, this.context.limits.bodyBytes, this.context.bodies, this);
  }

  async #serve(body: Buffer): Promise<void> {
    const { inFlight, bodies } = this.context;
    let call: IncomingCall;
    // A large body has waited for its turn already.
    if (body.length <= smallBodyBytes) {
      timeShare.smallRequestAt = this.startedAt;
      await endOfTurn();
    }
    try {
      if (body.length > smallBodyBytes) {
        bodies.reserve(body.length);
        this.#reservedBytes = body.length;
      }
      let message: Message | undefined;
      let incoming: Incoming;
      let readAt: number;
      // After any wait, a reload may have come: a slow sender must not bring a replaced layout to the host.
      for (;;) {
        while (inFlight.isPaused) await new Promise<void>((resume) => inFlight.afterPause(resume));
        const { router, authenticator, observe } = (this.context = this.context.latest());
        this.observe = observe;
        if (authenticator && !this.#admission) {
          this.#admission = new Admission(authenticator, this.request);
          await this.#admission.byHeaders(this.reader.exchange.open !== undefined);
          continue;
        }
        if (router !== this.reader.router) [this.reader, message] = [this.reader.reroute(router), undefined];
        readAt = performance.now();
        incoming = this.reader.incoming(body);
        const reading = message ?? this.reader.read(incoming, this.#admission);
        if (reading instanceof Promise) message = await reading;
        else if ((message = reading)) break;
      }
      if ("answer" in message) {
        const outgoing = message.answer((operation) => this.#admission?.mayUse(operation) ?? true);
        return void this.deliver({ outgoing, outcome: "not-sent" });
      }
      call = this.#callOf(message, incoming, performance.now() - readAt);
    } catch (error) {
      return this.refuse(error);
    }
    this.#run(call);
  }

  /** Apart from `#serve`, whose suspended frame would add a kilobyte to every call in flight. */
  #run(call: IncomingCall): void {
    const { inFlight, coordinator } = this.context;
    const flight = inFlight.begin(call);
    const end = (): void => inFlight.end(flight);
    // A defect in one answer must not end the process, and with it every call in flight.
    void invoke(call, coordinator, this).then(end, (error) => failCall(call, error, this).finally(end));
  }

  #callOf({ operation, input, key, refusal }: Invocation, incoming: Incoming, mappingMs: number): IncomingCall {
    const { request, reader } = this;
    const { front, route } = reader.target;
    const identity = this.#admission?.identity;
    reader.operation = operation;
    this.#keyInMessage = key;
    if (!route.operation) this.#admission?.permit(operation);
    if (refusal) throw refusal;
    return {
      protocol: front.id,
      service: operation.service,
      operation,
      responder: reader.exchange,
      facts: { requestId: this.#requestId, headers: request.headers, caller: identity?.caller },
      credentials: identity?.credentials,
      address: this.#admission?.address,
      trace: this.#trace,
      startedAt: this.startedAt,
      timing: { queueMs: 0, hostMs: 0, mappingMs },
      progress: new CallProgress(),
      hangUp: hangUpOf(this.response),
      front,
      incoming,
      input,
      key: idempotencyKeyOf(request, key),
      prefersAsync: prefersAsync(request),
    };
  }

  #unreadCall(): CallContext {
    const { target, operation, exchange } = this.reader;
    const identity = this.#admission?.identity;
    return {
      protocol: target.front.id,
      service: target.route.service ?? operation?.service ?? "",
      operation,
      responder: exchange,
      facts: { requestId: this.#requestId, headers: this.request.headers, caller: identity?.caller },
      credentials: identity?.credentials,
      address: this.#admission?.address,
      trace: this.#trace,
      startedAt: this.startedAt,
      timing: { queueMs: 0, hostMs: 0 },
      progress: new CallProgress(),
    };
  }
}
