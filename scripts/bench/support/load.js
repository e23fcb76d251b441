// A cheap HTTP client: kept connections on loopback, each sending its next request as soon as it has an answer.
import { once } from "node:events";
import { connect } from "node:net";
import { connect as connectByTls } from "node:tls";
import { endRow, median, quantile, times, whenRowEnds } from "./row.js";

/** All connections read into this, since no body is kept. */
const received = Buffer.allocUnsafe(256 * 1024);
/** A server that has not finished its turn by then has hung. */
const graceMs = 60_000;

const closed = "the server has closed a connection";

function requestBytes(url, { method = "POST", path, headers = {}, body = "" }) {
  const all = { Host: new URL(url).host, ...headers, "Content-Length": Buffer.byteLength(body) };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return Buffer.concat([Buffer.from(`${method} ${path} HTTP/1.1\r\n${lines.join("")}\r\n`), Buffer.from(body)]);
}

class Caller {
  onAnswer;
  onError;
  #head = "";
  #bodyBytes = 0;
  #bytesLeft = 0;

  constructor(url, status, ca) {
    this.statusLine = `HTTP/1.1 ${status}`;
    const onread = { buffer: received, callback: (count) => void this.#read(count) };
    const address = { host: "127.0.0.1", port: Number(new URL(url).port), onread };
    this.socket = (ca ? connectByTls({ ...address, ca }) : connect(address)).setNoDelay();
    this.socket.on("error", (error) => this.onError?.(error));
    this.socket.on("end", () => this.onError?.(new Error(closed)));
  }

  #read(count) {
    if (this.#bytesLeft > 0) this.#bytesLeft -= count;
    else {
      const head = this.#head + received.toString("latin1", 0, Math.min(count, 1024));
      const end = head.indexOf("\r\n\r\n");
      if (end < 0) return (this.#head = head);
      this.#bodyBytes = Number(/\ncontent-length: *(\d+)/i.exec(head)?.[1]);
      if (!head.startsWith(this.statusLine) || !this.#bodyBytes) return this.onError(new Error(`a call got ${head}`));
      this.#bytesLeft = end + 4 + this.#bodyBytes - this.#head.length - count;
      this.#head = "";
    }
    if (this.#bytesLeft === 0) this.onAnswer(this.#bodyBytes);
  }
}

/**
 * Gives a function that calls for so many milliseconds, going round the requests, and gives each call's time. Every
 * answer must have the `status`, and a body of `answerBytes` if that is given. `requests` may be a function that gives
 * the request with each number. With `ca`, the connections use TLS.
 */
export async function openCallers(url, count, requests, answerBytes, { status = 200, ca } = {}) {
  const callers = times(count, () => new Caller(url, status, ca));
  whenRowEnds(() => callers.forEach(({ socket }) => socket.destroy()));
  await Promise.all(callers.map(({ socket }) => once(socket, "connect")));
  const messages = Array.isArray(requests) && requests.map((request) => requestBytes(url, request));
  let sent = 0;
  const next = () => (messages ? messages[sent++ % messages.length] : requestBytes(url, requests(sent++)));

  const callUntil = (caller, end, latencies) =>
    new Promise((resolve, reject) => {
      if (!caller.socket.writable) throw new Error(closed);
      let sentAt = performance.now();
      caller.onError = reject;
      caller.onAnswer = (bytes) => {
        if (bytes !== (answerBytes ?? bytes)) reject(new Error(`an answer has ${bytes} bytes, not ${answerBytes}`));
        const now = performance.now();
        latencies.push(now - sentAt);
        if ((sentAt = now) >= end) resolve();
        else caller.socket.write(next());
      };
      caller.socket.write(next());
    });

  const call = async (milliseconds, calling = callers) => {
    const [latencies, end] = [[], performance.now() + milliseconds];
    const hung = setTimeout(
      () => callers.forEach((caller) => caller.onError(new Error("no answer"))),
      milliseconds + graceMs,
    );
    await Promise.all(calling.map((caller) => callUntil(caller, end, latencies))).finally(() => clearTimeout(hung));
    return latencies;
  };
  // Servers close a connection on which no request begins. The crowd grows by steps, and the server's pool with it.
  for (let crowd = 250; crowd < count + 250; crowd += 250) await call(0, callers.slice(0, crowd));
  return call;
}

const usualTurnMs = 400;

/** Until each contender has had so many calls. One that has still makes a few, or its idle connections would be closed. */
export async function warmUp(contenders, calls) {
  const left = contenders.map(() => calls);
  while (left.some((count) => count > 0)) {
    for (const [index, { call }] of contenders.entries())
      left[index] -= (await call(left[index] > 0 ? usualTurnMs : 0)).length;
  }
}

/**
 * Loads each contender in turn, round after round, so that a machine whose speed drifts treats them alike. A contender
 * is `{ server, call }`, and gains the medians of its turns.
 */
export async function takeTurns(contenders, rounds, turnMs = usualTurnMs) {
  for (const contender of contenders) contender.turns = [];
  for (let round = 0; round < rounds; round++) {
    for (const { server, call, turns } of round % 2 === 0 ? contenders : contenders.toReversed()) {
      const [before, start] = [await server.usage(), performance.now()];
      const latencies = await call(turnMs);
      const [seconds, after] = [(performance.now() - start) / 1000, await server.usage()];
      turns.push({
        cpuMicros: (after.cpuMicros - before.cpuMicros) / latencies.length,
        perSecond: latencies.length / seconds,
        p99Ms: quantile(latencies, 0.99),
      });
    }
  }
  for (const contender of contenders) {
    Object.assign(contender, mediansOf(contender.turns));
    contender.peakBytes = (await contender.server.usage()).peakBytes;
  }
}

const mediansOf = (turns) =>
  Object.fromEntries(Object.keys(turns[0]).map((key) => [key, median(turns.map((turn) => turn[key]))]));

/**
 * Two processes of the same code can differ by a quarter for as long as they run. So this shares the rounds among three
 * sets of servers, which `start` gives as warm contenders, and pools their turns.
 */
export async function takeTurnsInThreeSets(start, rounds) {
  const sets = [];
  while (sets.length < 3) {
    sets.push(await start());
    await takeTurns(sets.at(-1), Math.ceil(rounds / 3));
    await endRow();
  }
  return sets[0].map(({ name }, at) => {
    const turns = sets.flatMap((set) => set[at].turns);
    return { name, turns, ...mediansOf(turns), peakBytes: median(sets.map((set) => set[at].peakBytes)) };
  });
}

/** The median, over the rounds, of one contender's figure against another's in the same round. */
export const ratio = (one, other, key = "cpuMicros") =>
  median(one.turns.map((turn, round) => turn[key] / other.turns[round][key]));
