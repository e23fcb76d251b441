// A refusal that says `not-sent` of a keyed repeat would hide what the first call did. So a request that is refused
// before its route has read it is looked at for a key, where its front allows one in the body.
import type { IncomingMessage } from "node:http";
import type { Failure } from "../../core/diagnostics/failure.js";
import type { KeyInBody } from "../../core/model/front.js";

/** How much of an unread body is looked at, and how long a refusal waits for that. */
export const lookAhead = { bytes: 65_536, ms: 500 };

/** What has been taken from a request's stream. */
export interface BodySoFar {
  readonly bytes: Buffer;
  readonly isWhole: boolean;
}

function readAhead(scan: KeyInBody, request: IncomingMessage): Promise<BodySoFar> {
  return new Promise((resolve) => {
    let bytes = Buffer.alloc(0);
    const settle = (isWhole: boolean): void => {
      clearTimeout(timer);
      request.off("data", onData).off("end", onEnd);
      resolve({ bytes, isWhole });
    };
    const onEnd = (): void => settle(true);
    const onData = (chunk: Buffer): void => {
      bytes = Buffer.concat([bytes, chunk]).subarray(0, lookAhead.bytes);
      // Searching after each of many tiny pieces would take long.
      const isEnough = chunk.length >= 64 && (scan.isEnough?.(bytes) ?? scan.isIn(bytes) !== undefined);
      if (isEnough || bytes.length === lookAhead.bytes) settle(false);
    };
    const timer = setTimeout(() => settle(false), lookAhead.ms);
    request.on("data", onData).on("end", onEnd);
  });
}

/** Of a request that is refused unread. Undefined where it cannot be had. */
export function startOfBody(
  scan: KeyInBody,
  request: IncomingMessage,
  refusal: Failure,
): BodySoFar | undefined | Promise<BodySoFar> {
  const { headers } = request;
  const hasBody = headers["transfer-encoding"] !== undefined || Number(headers["content-length"] ?? 0) > 0;
  if (!hasBody) return { bytes: Buffer.alloc(0), isWhole: true };
  const isEncoded = request.headersDistinct["content-encoding"]?.some((coding) => coding !== "identity");
  // A client that waits for `100 Continue` is not asked for a body that is too large, or that it will send again.
  const isUnwanted = headers.expect !== undefined && (refusal.status === 401 || refusal.status === 413);
  if (isEncoded || isUnwanted || request.readableDidRead || request.readableEnded) return undefined;
  return readAhead(scan, request);
}

/** True also where that cannot be found out. */
export function mayHaveKeyInBody(scan: KeyInBody, body: BodySoFar | undefined): boolean {
  return body === undefined || (scan.isIn(body.bytes) ?? !body.isWhole);
}
