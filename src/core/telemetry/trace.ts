import { context, createTraceState, isSpanContextValid, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import type { Attributes, Context, Span, SpanContext, Tracer } from "@opentelemetry/api";
import { Failure } from "../diagnostics/failure.js";
import type { CallTrace, TraceHeaders } from "../model/link.js";
import type { CallFacts } from "../model/scope.js";
import { version } from "../files/version.js";
import { isOurFault, targetsOf, type FinishedCall } from "./call-log.js";

/** Where every copy of the API's version 1 finds the SDK. The API itself can only tell by making a span. */
const registry = Symbol.for("opentelemetry.js.api.1");
const hasSdk = (): boolean => (globalThis as { [registry]?: { trace?: unknown } })[registry]?.trace !== undefined;

/** W3C Trace Context: a later version may add fields, and a header that is not valid is passed over. */
function parentIn({ traceparent, tracestate }: CallFacts["headers"]): SpanContext | undefined {
  const [, format, traceId = "", spanId = "", flags = "", more] =
    /^([\da-f]{2})-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})(-.*)?$/.exec(String(traceparent)) ?? [];
  if (format === "ff" || (format === "00" && more !== undefined)) return undefined;
  const traceState = typeof tracestate === "string" ? createTraceState(tracestate) : undefined;
  const parent = { traceId, spanId, traceFlags: parseInt(flags, 16), traceState, isRemote: true };
  return isSpanContextValid(parent) ? parent : undefined;
}

function headersOf({ traceId, spanId, traceFlags, traceState }: SpanContext): TraceHeaders {
  const traceparent = `00-${traceId}-${spanId}-${traceFlags.toString(16).padStart(2, "0")}`;
  const tracestate = traceState?.serialize();
  return tracestate ? { traceparent, tracestate } : { traceparent };
}

/** A call's place in a trace. Without an SDK its spans are the API's empty ones, which stand for their parent. */
export class Trace implements CallTrace {
  readonly #tracer: Tracer = trace.getTracer("hostfacade", version);
  readonly #span: Span;
  readonly #context: Context;

  /** Undefined, at no cost, for a call that brings no trace to a process that has no SDK. */
  static of(headers: CallFacts["headers"]): Trace | undefined {
    const parent = headers.traceparent === undefined ? undefined : parentIn(headers);
    return parent || hasSdk() ? new Trace(parent) : undefined;
  }

  private constructor(parent: SpanContext | undefined) {
    const active = context.active();
    // An SDK's own instrumentation of HTTP has made the server's span already.
    const isInner = trace.getSpan(active) !== undefined;
    const outer = parent && !isInner ? trace.setSpanContext(active, parent) : active;
    this.#span = this.#tracer.startSpan("call", { kind: isInner ? SpanKind.INTERNAL : SpanKind.SERVER }, outer);
    this.#context = trace.setSpan(outer, this.#span);
  }

  get id(): string {
    return this.#span.spanContext().traceId;
  }

  async within<Result>(name: string, host: string, work: (headers: TraceHeaders) => Promise<Result>): Promise<Result> {
    const options = { kind: SpanKind.CLIENT, attributes: { "hostfacade.host": host } };
    const span = this.#tracer.startSpan(name, options, this.#context);
    try {
      return await work(headersOf(span.spanContext()));
    } catch (error) {
      const declared = error instanceof Failure && error.declared;
      span.setAttribute("error.type", error instanceof Failure ? error.code : "internal");
      if (!declared) span.setStatus({ code: SpanStatusCode.ERROR });
      throw error;
    } finally {
      span.end();
    }
  }

  /** A span holds no more than the log does, and no failure's text. */
  end({ facts, protocol, service, operation, status, outcome, failure, delivery, timing }: FinishedCall): void {
    const span = this.#span;
    if (!span.isRecording()) return;
    const own: Attributes = {
      request_id: facts.requestId,
      protocol,
      ...(operation && targetsOf(operation)),
      outcome,
      delivery,
      queue_ms: timing.queueMs,
      host_ms: timing.hostMs,
      mapping_ms: timing.mappingMs,
    };
    for (const [name, value] of Object.entries(own)) span.setAttributes({ [`hostfacade.${name}`]: value });
    span.setAttributes({ "http.response.status_code": status, "error.type": failure?.code });
    if (isOurFault(failure)) span.setStatus({ code: SpanStatusCode.ERROR });
    span.updateName(operation ? `${service}/${operation.name}` : service).end();
  }
}
