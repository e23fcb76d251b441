import { createHash } from "node:crypto";
import { Failure, type FailureOptions } from "../../../core/diagnostics/failure.js";
import type { CallControl } from "../../../core/model/link.js";
import { type PassTicketSettings, permittedHostUser } from "../../../core/model/pass-tickets.js";
import { Deadline } from "../../../core/net/deadline.js";
import { ticketCredentials } from "../../../core/net/identity.js";
import { Pool, type Poolable } from "../../../core/net/pool.js";
import type { CodePage } from "../../../mainframe/codec/codepages.js";
import type { Store } from "../../../runtime/store/store.js";
import { FailedLoginCounter, type LoginResult } from "../../auth/failed-logins.js";
import { LruMap } from "../../auth/lru-map.js";
import { maxHostUsers, ticketIssuer } from "./ticket-issuer.js";

/** Below the 3 wrong passwords after which many sites revoke a user. */
const failedLoginLimits = { attempts: 2, lockoutMs: 3_600_000 };
const pauseMs = 5 * 60_000;
/** How long stored calls wait for a sign that only their own user is refused. */
const doubtMs = 3_600_000;
const maxWaitingCalls = 1000;

interface HostUser {
  readonly issue: () => string;
  /** One for each call that may be sending a ticket. */
  readonly permits: Pool<Poolable>;
  /** Whether the host took the latest ticket that it has judged. */
  isAccepted: boolean;
  /** The tickets in a row that the host has counted as wrong passwords. */
  wrongTickets: number;
  refusedAt?: number;
  /** The end of the call that goes alone, to find out whether the host takes this user's tickets. */
  trial?: Promise<void>;
}

/** One call's leave to sign on. */
export interface TicketSignOn {
  /** The call's own, with the credentials to use and the time that is left. */
  readonly control: CallControl;
  /** Exactly one of these must be told. `failed` gives what to throw. */
  succeeded(): Promise<void>;
  failed(error: unknown): Promise<unknown>;
}

const remedy =
  "Compare passTicket with the PTKTDATA profile, whose REPLAY must agree, and the two clocks. See that RACF lets the user sign on. Then restart the server.";

const busy = (): Failure =>
  new Failure("host-busy", "Too many calls of this host user are under way.", {
    outcome: "not-sent",
    remedy: "Raise passTicket.atOnce, or give the callers host users of their own.",
  });

const newPermit = (): Promise<Poolable> => Promise.resolve({ usable: false, close() {} });

/** Whether the host has answered from beyond the sign-on. */
const showsAcceptance = (error: unknown): boolean =>
  error instanceof Failure && (error.code === "host-abend" || error.outcome === "backed-out");

/**
 * Signs callers on to one host by PassTickets. RACF counts a refused ticket as a wrong password, and a wrong key or clock
 * is wrong for everybody. So few of a user's tickets are ever under way, and only one until the host has taken one.
 */
export class TicketSignOns {
  readonly #users = new LruMap<HostUser>(maxHostUsers);
  readonly #failedLogins: FailedLoginCounter | undefined;
  /** Tickets are counted apart from passwords, which strangers can guess at, and anew once the settings are mended. */
  readonly #tallyPrefix: string;
  #acceptedAt = 0;

  /** Work that has no store has no callers either. */
  constructor(
    readonly settings: PassTicketSettings,
    private readonly page: CodePage,
    store: Store | undefined,
  ) {
    this.#failedLogins = store && new FailedLoginCounter(store, failedLoginLimits, () => Date.now());
    const profile = [settings.application, settings.key, settings.type, settings.replay].join();
    this.#tallyPrefix = `ticket:${createHash("sha256").update(profile).digest("hex").slice(0, 8)}:`;
  }

  /** Does work that may sign on. Its wait for the user's other calls comes out of `timeoutMs`. */
  async run<Result>(
    control: CallControl | undefined,
    timeoutMs: number,
    work: (control: CallControl) => Promise<Result>,
  ): Promise<Result> {
    const signOn = await this.begin(control, timeoutMs);
    const result = await work(signOn.control).catch(async (error: unknown) => {
      throw await signOn.failed(error);
    });
    await signOn.succeeded();
    return result;
  }

  async begin(control: CallControl | undefined, timeoutMs: number): Promise<TicketSignOn> {
    const id = permittedHostUser(control?.facts?.caller, this.settings);
    const user = this.#userOf(id);
    const tally = this.#tallyPrefix + id;
    const deadline = new Deadline(timeoutMs);
    let permit: Poolable | undefined;
    let endTrial: (() => void) | undefined;
    let isReserved = false;
    let hasTicket = false;

    const end = async (verdict: LoginResult): Promise<void> => {
      // A connection that was signed on already shows nothing about tickets.
      const result = hasTicket ? verdict : "uncounted";
      if (result === "right") this.#noteAcceptance(user);
      if (result === "wrong") user.wrongTickets++;
      if (isReserved || result === "wrong") await this.#failedLogins?.settle(tally, result, isReserved);
      endTrial?.();
      if (permit) user.permits.release(permit);
    };

    try {
      const claim = { key: id, deadline, hangUp: control?.hangUp, open: newPermit };
      permit = await Promise.resolve(user.permits.acquire(claim)).catch(() => Promise.reject(busy()));
      // The user may have been refused in another process.
      const isClean = (await this.#failedLogins?.isClean(tally).catch(() => true)) ?? true;
      while (user.trial) {
        if (deadline.expired) throw busy();
        await Promise.race([user.trial, new Promise<void>((resolve) => (deadline.onExpiry = resolve))]);
      }
      if (!this.#mayTry(user)) throw this.#withheld(user);
      if (!user.isAccepted || !isClean) {
        user.trial = new Promise((resolve) => (endTrial = () => resolve((user.trial = undefined))));
        isReserved = await this.#reserve(tally, user, deadline);
      }
      if (deadline.msLeftToStart <= 0) throw busy();
    } catch (error) {
      await end("uncounted");
      throw error;
    } finally {
      deadline.clear();
      if (control?.timing) control.timing.queueMs += performance.now() - deadline.startedAt;
    }

    const { refusedAt } = user;
    const credentials = ticketCredentials(id, () => {
      // The call may have waited for a connection while another was refused.
      if (user.refusedAt !== undefined && user.refusedAt !== refusedAt) throw this.#withheld(user);
      const ticket = user.issue();
      hasTicket = true;
      return ticket;
    });
    return {
      control: { ...control, credentials, timeoutMs: timeoutMs - Math.floor(performance.now() - deadline.startedAt) },
      succeeded: () => end("right"),
      failed: async (error) => {
        if (!hasTicket || !(error instanceof Failure) || !error.refusal) {
          await end(showsAcceptance(error) ? "right" : "uncounted");
          return error;
        }
        user.isAccepted = false;
        user.refusedAt = Date.now();
        // A user who is revoked or unknown has nothing to lose.
        await end(error.refusal === "wrong" ? "wrong" : "uncounted");
        return this.#refused(user, "The host refused the facade's PassTicket for this user.", error.evidence);
      },
    };
  }

  /** After a wrong ticket, one more may go, once the host has shown that the key and the clocks are right. */
  #mayTry({ refusedAt, wrongTickets }: HostUser): boolean {
    if (refusedAt === undefined) return true;
    if (Date.now() < refusedAt + pauseMs || wrongTickets >= failedLoginLimits.attempts) return false;
    return wrongTickets === 0 || this.#acceptedAt > refusedAt;
  }

  /** Counts a trial as wrong in the store until it proves right. Only an accepted user can do without the store. */
  async #reserve(tally: string, user: HostUser, deadline: Deadline): Promise<boolean> {
    try {
      await this.#failedLogins?.reserve(tally, deadline.msLeftToStart);
      return true;
    } catch (error) {
      const code = error instanceof Failure && error.code;
      if (code === "rate-limited") throw this.#withheld(user);
      if (code === "server-busy") throw busy();
      if (user.isAccepted) return false;
      throw error;
    }
  }

  #noteAcceptance(user: HostUser): void {
    this.#acceptedAt = Date.now();
    // Beside a refusal, an acceptance shows that the host takes no ticket twice. Only a trial ends the pause.
    if (user.refusedAt !== undefined && !user.trial) return;
    user.isAccepted = true;
    user.wrongTickets = 0;
    user.refusedAt = undefined;
  }

  #withheld(user: HostUser): Failure {
    const detail = "The host has refused this user's sign-on. Lest the user be revoked, no PassTicket is sent for now.";
    return this.#refused(user, detail);
  }

  /** It is the site's fault and not the caller's. As a `refusal`, it keeps stored calls waiting, also other users'. */
  #refused({ refusedAt = Date.now() }: HostUser, detail: string, evidence?: FailureOptions["evidence"]): Failure {
    const mayHitAll = this.#acceptedAt <= refusedAt && Date.now() < refusedAt + doubtMs;
    return new Failure("host-rejected", detail, {
      outcome: "not-sent",
      eciCode: "ECI_ERR_SECURITY_ERROR",
      refusal: mayHitAll ? "wrong" : undefined,
      evidence,
      remedy,
    });
  }

  #userOf(id: string): HostUser {
    const user = this.#users.get(id) ?? {
      issue: ticketIssuer(id, this.settings, this.page),
      permits: new Pool({ max: this.settings.atOnce, queue: maxWaitingCalls, idleMs: 0, maxAgeMs: 0 }),
      isAccepted: false,
      wrongTickets: 0,
    };
    this.#users.set(id, user);
    return user;
  }
}
