import type { Failure } from "../../core/diagnostics/failure.js";
import type { AnswerFormat, MaybePromise, Outgoing, Responder } from "../../core/model/exchange.js";
import type { Scope } from "../../core/model/scope.js";
import type { Operation, Service } from "../../core/model/service.js";
import { memoized } from "../../core/model/memoized.js";
import { faultElementsOf } from "./fault-elements.js";
import { soapFormatOf } from "./formats.js";
import { HeaderFailure, type Subcode } from "./request/read-envelope.js";
import { writeFailure } from "./response/write-failure.js";
import { createResponseWriter } from "./response/write-response.js";
import type { SoapVersion } from "./versions.js";
import type { XsltAdapter } from "./xslt/adapter.js";

const writerOf = memoized(createResponseWriter);
const faultElementsIn = memoized(faultElementsOf);

/** Writes one call's response or fault. */
export class SoapResponder implements Responder {
  constructor(
    private readonly service: Service,
    protected version: SoapVersion,
    protected operation?: Operation,
    protected adapter?: XsltAdapter,
  ) {}

  get format(): AnswerFormat {
    return soapFormatOf(this.version, this.adapter !== undefined);
  }

  succeed(scope: Scope): MaybePromise<Outgoing> {
    const own = writerOf(this.operation!)(scope, this.version);
    return this.adapter?.response(own, this.version) ?? own;
  }

  fail(failure: Failure, requestId: string): MaybePromise<Outgoing> {
    const elements = faultElementsIn(this.service);
    return writeFailure(failure, requestId, this.version, elements, this.subcodesOf(failure), this.adapter);
  }

  protected subcodesOf(failure: Failure): readonly Subcode[] {
    return failure instanceof HeaderFailure ? failure.subcodes : [];
  }
}
