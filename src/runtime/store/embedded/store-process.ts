import { fork, type ChildProcess } from "node:child_process";
import { fileURLToPath } from "node:url";
import { packageRoot } from "../../../core/files/version.js";
import { StoreDamaged } from "../backend.js";
import { StoreUnfit } from "../store.js";
import { batching, type StoreMethods, type StoreReply, type StoreRequest } from "./protocol.js";

/** The built file, as the process gets none of this one's options, such as a loader or `--inspect`. */
const entry = fileURLToPath(new URL("dist/runtime/store/embedded/main.js", packageRoot));
/** A disk may stall, and so may a process that holds the lock. */
const replyMs = 10_000;

const errorClasses = { damaged: StoreDamaged, unfit: StoreUnfit, other: Error };
const late = (): Error => new Error(`the disk has taken more than ${replyMs} ms`);

interface Waiter {
  readonly name: keyof StoreMethods;
  readonly timer: NodeJS.Timeout;
  readonly resolve: (result: never) => void;
  readonly reject: (error: Error) => void;
}

/** The process of `main.ts`, as the one that starts it sees it. A crash fails what waits with `StoreDamaged`. */
export class StoreProcess {
  readonly ended: Promise<void>;
  #end: Error | undefined;
  readonly #child: ChildProcess;
  readonly #waiting = new Map<number, Waiter>();
  /** Requests that have run out of time and are still there. No more are queued behind them. */
  readonly #overdue = new Set<Waiter>();
  #lastId = 0;
  #isClosing = false;
  readonly #send = batching<StoreRequest>((requests) => {
    // A process that could not be started or written to has an end that says why.
    if (this.#child.connected) this.#child.send(requests, () => undefined);
  });

  constructor() {
    // The mutex keeps one thread of the pool while a commit needs another.
    const env = { ...process.env, UV_THREADPOOL_SIZE: "4" };
    const child = fork(entry, { env, execArgv: [], stdio: ["ignore", "ignore", "ignore", "ipc"] });
    this.#child = child.on("message", (replies: StoreReply[]) => replies.forEach((reply) => this.#take(reply)));
    this.ended = new Promise<Error>((resolve) =>
      child.on("error", resolve).on("exit", (status, signal) => {
        const kind = /^SIG(?:BUS|SEGV|ABRT|FPE|ILL|TRAP)$/.test(signal ?? "") ? StoreDamaged : Error;
        resolve(new kind(`the store's process ended with ${signal ?? `status ${status}`}`));
      }),
    ).then((end) => {
      this.#end = end;
      for (const { timer, reject } of this.#waiting.values()) {
        clearTimeout(timer);
        reject(end);
      }
    });
    // The timer of a request is what keeps this process alive.
    child.unref();
    child.channel?.unref();
  }

  get hasEnded(): boolean {
    return this.#end !== undefined;
  }

  ask<Name extends keyof StoreMethods>(
    name: Name,
    ...given: Parameters<StoreMethods[Name]>
  ): Promise<ReturnType<StoreMethods[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.#end) throw this.#end;
      for (const overdue of this.#overdue) if (name === "commit" || overdue.name !== "commit") throw late();
      const id = ++this.#lastId;
      const timer = setTimeout(() => {
        this.#overdue.add(waiter);
        this.#send({ id, name: "cancel" });
        // To read all of a large store takes long, and is not to be begun again.
        if (name !== "open") reject(late());
        this.#leaveIfIdle();
      }, replyMs);
      const waiter: Waiter = { name, timer, resolve, reject };
      this.#waiting.set(id, waiter);
      this.#send({ id, name, given } as StoreRequest);
    });
  }

  /** What has been asked is answered first, or runs out of time. */
  close(): Promise<void> {
    this.#isClosing = true;
    this.#child.ref();
    this.#leaveIfIdle();
    return this.ended;
  }

  #take({ id, result, error }: StoreReply): void {
    const waiter = this.#waiting.get(id)!;
    this.#waiting.delete(id);
    this.#overdue.delete(waiter);
    clearTimeout(waiter.timer);
    if (error) waiter.reject(new errorClasses[error.kind](error.message));
    else waiter.resolve(result as never);
    this.#leaveIfIdle();
  }

  #leaveIfIdle(): void {
    if (!this.#isClosing || this.#waiting.size > this.#overdue.size) return;
    if (this.#overdue.size > 0) this.#child.kill("SIGKILL");
    else if (this.#child.connected) this.#child.disconnect();
  }
}
