import type { IncomingMessage } from "node:http";
import { brotliDecompressSync, gunzipSync, inflateSync } from "node:zlib";
import { Failure } from "../../core/diagnostics/failure.js";
import { quoted } from "../../core/diagnostics/printable.js";
import { RequestFailure, wording } from "../../core/diagnostics/request-failure.js";
import { smallBodyBytes, type BodyBudget, type BodyInProgress } from "./body-budget.js";
import { BodyPieces } from "./body-pieces.js";
import { lookAhead } from "./key-in-body.js";
import { pacedReading } from "./paced-reading.js";
import { timeShare } from "./time-share.js";

const noBody = Buffer.alloc(0);

/** Each runs in one go. It takes less time than parsing its result, and many side by side would have no bound. */
const decompressors = new Map([
  ["gzip", gunzipSync],
  ["x-gzip", gunzipSync],
  ["deflate", inflateSync],
  ["br", brotliDecompressSync],
]);

/** How long a refused request may go on sending. Closing at once would destroy the answer before it is read. */
const lingerMs = 2000;

/** Each piece costs about as much as a kilobyte does. Past so many, they must hold this much on average. */
const tinyPieces = { free: 50_000, leastBytes: 100 };

export interface BodyReceiver {
  /** When the request came, by `performance.now()`. */
  readonly startedAt: number;
  /** A body over `smallBodyBytes` comes in its turn, and the time until this returns counts as its cost. */
  accept(body: Buffer): void;
  /** `start` is what was read of the body, where the stream no longer has that. */
  refuse(failure: Failure, start?: Buffer): void;
}

type BodyRefuser = Omit<BodyReceiver, "accept">;

function tooLarge(limitBytes: number): Failure {
  return new Failure("too-large", `The body is larger than the limit of ${limitBytes} bytes.`);
}

function declaresMoreThan(request: IncomingMessage, limitBytes: number): boolean {
  return Number(request.headers["content-length"] ?? 0) > limitBytes;
}

/** Reads a body whole, and undoes its `Content-Encoding`. The receiver hears nothing if the sender gives up. */
export function readBody(
  request: IncomingMessage,
  limitBytes: number,
  budget: BodyBudget,
  receiver: BodyReceiver,
): void {
  const { "content-length": length = "0", "transfer-encoding": framing, "content-encoding": coding } = request.headers;
  if (length === "0" && framing === undefined) return receiver.accept(noBody);
  if (declaresMoreThan(request, limitBytes)) return receiver.refuse(tooLarge(limitBytes));
  // The routes get the decoded body, which the header no longer describes.
  if (coding !== undefined) request.headers["content-encoding"] = "identity";
  if (request.readableDidRead || request.readableEnded) return takeParsed(request, limitBytes, receiver);
  const name = coding?.trim().toLowerCase() || "identity";
  if (name === "identity") {
    return collect(request, limitBytes, budget, receiver, (body) => {
      if (body.length <= smallBodyBytes) receiver.accept(body);
      else inTurn(body, budget, receiver, () => receiver.accept(body));
    });
  }
  const decompress = decompressors.get(name);
  if (!decompress) {
    const detail = wording`The Content-Encoding ${quoted(coding!)} is not one of gzip, deflate and br.`;
    return receiver.refuse(new RequestFailure("unsupported-media-type", detail));
  }
  const refuse = (failure: Failure): void => receiver.refuse(failure);
  const ofCompressed: BodyRefuser = { startedAt: receiver.startedAt, refuse };
  /** False, and the receiver has not heard, if the result has more than so many bytes. */
  const decode = (compressed: Buffer, maxOutputLength: number): boolean => {
    let body;
    try {
      body = decompress(compressed, { maxOutputLength });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") return false;
      refuse(new Failure("bad-request", `The body is not valid ${name} data.`));
    }
    if (body) receiver.accept(body);
    return true;
  };
  collect(request, limitBytes, budget, ofCompressed, (compressed) => {
    if (compressed.length <= smallBodyBytes && decode(compressed, Math.min(smallBodyBytes, limitBytes))) return;
    inTurn(compressed, budget, ofCompressed, () => decode(compressed, limitBytes) || refuse(tooLarge(limitBytes)));
  });
}

/** Keeps a body within the budget until its turn has come. */
function inTurn(body: Buffer, budget: BodyBudget, receiver: BodyRefuser, work: () => unknown): void {
  try {
    budget.reserve(body.length);
  } catch (error) {
    return receiver.refuse(error as Failure, body);
  }
  timeShare.enqueue(receiver.startedAt, () => {
    budget.release(body.length);
    work();
  });
}

function collect(
  request: IncomingMessage,
  limitBytes: number,
  budget: BodyBudget,
  receiver: BodyRefuser,
  onWhole: (body: Buffer) => void,
): void {
  const expectedBytes = Number(request.headers["content-length"]);
  /** Undefined once the receiver has heard. */
  let pieces: BodyPieces | undefined = new BodyPieces();
  let pace: ((piece: Buffer) => void) | undefined;
  const stop = (): void => {
    pieces = undefined;
    budget.drop(reading);
  };
  const reading: BodyInProgress = {
    evict(failure) {
      const start = pieces?.joined(lookAhead.bytes);
      stop();
      receiver.refuse(failure, start);
    },
  };
  request.on("data", (piece: Buffer) => {
    if (!pieces) return;
    pieces.add(piece);
    const { bytes, count } = pieces;
    if (bytes > limitBytes) return reading.evict(tooLarge(limitBytes));
    if (count > tinyPieces.free && bytes < count * tinyPieces.leastBytes) {
      return reading.evict(new Failure("too-large", `The body comes in more than ${tinyPieces.free} tiny pieces.`));
    }
    if (piece.length === expectedBytes) return;
    if (count === 1) request.once("close", stop);
    (pace ??= pacedReading(request, () => receiver.startedAt))(piece);
    budget.grow(reading, bytes);
  });
  request.on("end", () => {
    if (!pieces) return;
    const body = pieces.joined();
    stop();
    onWhole(body);
  });
}

/** In an application of the user's own, a body parser may have come first. Only untouched bytes are of use. */
function takeParsed(request: IncomingMessage & { body?: unknown }, limitBytes: number, receiver: BodyReceiver): void {
  const { body } = request;
  if (!Buffer.isBuffer(body)) {
    const detail =
      "A body parser has read this request already, and may have rounded its numbers. " +
      "Mount hostfacade's handler before express.json() and other body parsers.";
    receiver.refuse(new Failure("internal", detail));
  } else if (body.length > limitBytes) receiver.refuse(tooLarge(limitBytes));
  else receiver.accept(body);
}

/** Lets a request that was answered early run out, for a short time. */
export function discardBody(request: IncomingMessage): void {
  if (request.complete) return;
  const timer = setTimeout(() => request.complete || request.socket.destroy(), lingerMs).unref();
  // It goes to the back of the queue each time, so that no request which may yet succeed waits for all of it.
  request.on(
    "data",
    pacedReading(request, () => performance.now()),
  );
  request.once("end", () => clearTimeout(timer)).resume();
}
