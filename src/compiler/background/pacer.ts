import { setImmediate } from "node:timers/promises";
import type { Pausable } from "./pausable.js";

/** How long it works before calls get their turn. */
const leastWorkMs = 1;
const mostWorkMs = 5;
/** Calls that keep coming get this many times as long as the work, so that a busy server still finishes it. */
const shareOfCalls = 3;
const longestPauseMs = 50;
/** A turn of the event loop that is over sooner had nothing to do. */
const idleTurnMs = 0.05;

/** Shares the thread between a long piece of work and the calls that arrive meanwhile. */
export class Pacer {
  #resumedAt = 0;
  #pauseAt = 0;

  async run<Result>(work: Pausable<Result>): Promise<Result> {
    // Work that is over within its first turn never pauses.
    if (this.#pauseAt === 0) this.#pauseAt = (this.#resumedAt = performance.now()) + leastWorkMs;
    for (;;) {
      const next = work.next();
      if (next.done) return next.value;
      if (next.value) await next.value;
      else if (performance.now() >= this.#pauseAt) await this.pause();
    }
  }

  /** Lets the event loop run until it is idle, if it is due to. A call takes several turns, and a turn accepts one connection. */
  async pause(): Promise<void> {
    const start = performance.now();
    if (start < this.#pauseAt) return;
    const end = start + Math.min((start - this.#resumedAt) * shareOfCalls, longestPauseMs);
    let [now, turnMs] = [start, Infinity];
    while (turnMs > idleTurnMs && now < end) {
      await setImmediate();
      turnMs = performance.now() - now;
      now += turnMs;
    }
    this.#resumedAt = now;
    this.#pauseAt = now + Math.min(Math.max((now - start) / shareOfCalls, leastWorkMs), mostWorkMs);
  }
}
