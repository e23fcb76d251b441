/** How much costly work one turn of the event loop begins, while small requests are coming and while none is. */
const sliceMs = { shared: 1, alone: 5 };
/** Its share of the time. That is less while every turn accepts a connection, as many more may be waiting behind those. */
const shares = { usual: 1 / 2, accepting: 1 / 10 };
/** For how long small requests are expected after each of these. */
const sharedForMs = { smallRequest: 1000, connection: 50 };

interface Job {
  readonly since: number;
  readonly run: () => void;
}

/**
 * Shares the event loop between small requests, which never wait here, and the costly work of large ones. That work is
 * done a slice at a time, the oldest request's first. While small requests are coming it gets half of the time, so a
 * job that overruns its slice is followed by as long a pause.
 */
export class TimeShare {
  /** When the latest one came. */
  smallRequestAt = -Infinity;
  /** Node accepts one connection in each turn of its loop, so small requests may be waiting unseen behind the latest. */
  connectionAt = -Infinity;
  /** The oldest first. */
  readonly #jobs: Job[] = [];
  #isTurnDue = false;
  #creditMs = 0;
  #creditedAt = -Infinity;
  /** How many turns in a row have come after a new connection. */
  #turnsAccepting = 0;

  constructor(private readonly now: () => number = () => performance.now()) {}

  /** Accounts for work that has been done. False if more of it has to wait for a turn. */
  spend(ms: number): boolean {
    this.#creditMs -= ms;
    if (!this.#isTurnDue) this.#credit(this.#isShared ? sliceMs.shared : sliceMs.alone);
    return this.#creditMs > 0;
  }

  /** `since` is when its request came, by `performance.now()`. The job must not throw. */
  enqueue(since: number, run: () => void): void {
    this.#jobs.splice(this.#jobs.findLastIndex((job) => job.since <= since) + 1, 0, { since, run });
    if (this.#isTurnDue) return;
    this.spend(0);
    this.#isTurnDue = true;
    setImmediate(this.#turn);
  }

  get #isShared(): boolean {
    const now = this.now();
    return now - this.smallRequestAt < sharedForMs.smallRequest || now - this.connectionAt < sharedForMs.connection;
  }

  #credit(mostMs: number, share = shares.usual): void {
    const now = this.now();
    this.#creditMs = Math.min(mostMs, this.#creditMs + (now - this.#creditedAt) * share);
    this.#creditedAt = now;
  }

  readonly #turn = (): void => {
    this.#turnsAccepting = this.connectionAt > this.#creditedAt ? this.#turnsAccepting + 1 : 0;
    const isAccepting = this.#turnsAccepting > 1;
    const share = isAccepting ? shares.accepting : shares.usual;
    // Where small requests make the loop's turns long, the slices grow with them.
    this.#credit(Infinity, share);
    if (isAccepting && this.#creditMs < sliceMs.shared) return void setImmediate(this.#turn);
    if (!this.#isShared) this.#creditMs = sliceMs.alone;
    while (this.#creditMs > 0 && this.#jobs.length > 0) {
      const startedAt = this.now();
      this.#jobs.shift()!.run();
      this.#creditMs -= this.now() - startedAt;
    }
    this.#credit(sliceMs.shared, share);
    if (this.#jobs.length === 0) this.#isTurnDue = false;
    else if (this.#creditMs < 0 && this.#isShared) setTimeout(this.#turn, -this.#creditMs / shares.usual);
    else setImmediate(this.#turn);
  };
}

/** One for the process, as the event loop is. */
export const timeShare = new TimeShare();
