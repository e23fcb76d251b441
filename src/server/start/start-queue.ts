import { Failure } from "../../core/diagnostics/failure.js";
import type { Logger } from "../../core/telemetry/logger.js";

/** Less than the time in which a request must have arrived, since its body is not read while it waits. */
export const maxStartWaitMs = 20_000;

interface Waiter {
  readonly awaited: object | undefined;
  readonly settle: (refusal?: Failure) => void;
}

const busy = (detail: string): Failure => new Failure("server-busy", detail, { outcome: "not-sent" });
const stopping = (): Failure => busy("The server is stopping.");

/** The requests that wait during an early start: for one service, or for the whole site. */
export class StartQueue {
  readonly #waiters = new Set<Waiter>();
  #isClosed = false;
  #hasWarned = false;

  constructor(
    private readonly maxWaiting: number,
    private readonly logger: Pick<Logger, "warn">,
  ) {}

  /** Resolves when `awaited` is released, or everything is. Rejects with a `Failure` at a limit or a shutdown. */
  wait(awaited?: object): Promise<void> {
    if (this.#isClosed) return Promise.reject(stopping());
    if (this.#waiters.size >= this.maxWaiting) return Promise.reject(this.#stillStarting());
    return new Promise((resolve, reject) => {
      const settle: Waiter["settle"] = (refusal) => {
        clearTimeout(timer);
        this.#waiters.delete(waiter);
        if (refusal) reject(refusal);
        else resolve();
      };
      const timer = setTimeout(() => settle(this.#stillStarting()), maxStartWaitMs);
      const waiter = { awaited, settle };
      this.#waiters.add(waiter);
    });
  }

  release(awaited: object): void {
    for (const waiter of this.#waiters) if (waiter.awaited === awaited) waiter.settle();
  }

  releaseAll(): void {
    for (const { settle } of this.#waiters) settle();
  }

  /** A call that began later in a shutdown could reach its host, and then have its connection cut. */
  close(): void {
    this.#isClosed = true;
    for (const { settle } of this.#waiters) settle(stopping());
  }

  #stillStarting(): Failure {
    if (!this.#hasWarned) this.logger.warn("requests are being refused, as the site is still being compiled");
    this.#hasWarned = true;
    return busy("The server is still starting.");
  }
}
