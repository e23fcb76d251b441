import { Failure, type CallFailure } from "../../core/diagnostics/failure.js";
import type {
  CallControl,
  CallOptions,
  Capabilities,
  LinkReply,
  LinkRequest,
  ProgramHost,
  UnitOfWork,
} from "../../core/model/link.js";
import type { Credentials, EciSettings, HostSettings } from "../../core/model/site.js";
import { Deadline } from "../../core/net/deadline.js";
import { endOfTurn } from "../../core/net/end-of-turn.js";
import { type Dial, FailoverPool, type FailoverStats } from "../../core/net/failover-pool.js";
import { credentialsFor, credentialsKey } from "../../core/net/identity.js";
import { SignOnBackoff, SignOnWithheld, type TrialResult } from "../../core/net/sign-on-backoff.js";
import { capabilitiesOf } from "./capabilities.js";
import { unanswered } from "./dial.js";
import { headerPageOf, ownServerWord } from "./host-text.js";
import { checkLimits } from "./limits.js";
import { passwordCommarea, passwordFailure, passwordProgram } from "./programs/password.js";
import { eciFailureAt } from "./return-codes.js";
import { cannotVouch, refusedSignOn } from "./sign-on.js";
import type { EciConnection, EciEndpoint, SignOn } from "./transport.js";
import { endpointOf } from "./transports.js";
import { ExtendedUnit, unitIdleLimitsMs } from "./unit-of-work.js";

export interface EciHost extends ProgramHost {
  readonly stats: FailoverStats;
  /** Refuses new calls, lets those in flight or in the queue finish, and closes every connection. */
  close(): Promise<void>;
}

/** A sign-on as the pool knows it. */
interface User extends SignOn {
  readonly key: string;
  readonly dial: Dial<EciEndpoint, EciConnection>;
}

/** The addresses by which some of a host's programs are reached, and what all of them can do. */
export interface ProgramHostOptions extends Pick<EciSettings, "pool" | "unitIdleMs"> {
  readonly endpoints: readonly EciEndpoint[];
  readonly limits: Capabilities;
  readonly failureAt: typeof eciFailureAt;
}

export function createEciHost(settings: HostSettings, backoff?: SignOnBackoff): EciHost {
  const { eci } = settings;
  if (!eci) throw new Error(`Host ${settings.name} has no eci settings`);
  const endpoints = eci.urls.map((url) => endpointOf(url, settings));
  const options = { ...eci, endpoints, limits: capabilitiesOf(settings), failureAt: eciFailureAt };
  return createProgramHost(settings, options, backoff);
}

/** Connects only when a call needs it, so a host that is down stops nothing from starting. */
export function createProgramHost(
  settings: HostSettings,
  options: ProgramHostOptions,
  backoff = new SignOnBackoff(),
): EciHost {
  const { endpoints, limits, failureAt, unitIdleMs = unitIdleLimitsMs.usual } = options;
  const pool = new FailoverPool<EciEndpoint, EciConnection>(endpoints, options.pool);
  /** Part of callers' keys, so that no connection signed on with a password outlasts its change. */
  let passwordChanges = 0;
  const fixedUser = userOf({});

  function noteRefusal(error: unknown): void {
    if (error instanceof Failure && error.refusal && !(error instanceof SignOnWithheld)) {
      backoff.refused(error, error.refusal);
    }
  }

  function userOf(signOn: SignOn): User {
    const { credentials, trust = "" } = signOn;
    if (trust && !limits.passwords)
      throw cannotVouch(endpoints.map(({ url }) => url).join(" "), "its transport checks no passwords");
    const key = credentials ? `${trust} ${passwordChanges} ${credentialsKey(credentials)}` : trust;
    async function dial(endpoint: EciEndpoint, timeoutMs: number): Promise<EciConnection> {
      if (credentials) return endpoint.connect(timeoutMs, signOn);
      backoff.recheck();
      try {
        const connection = await endpoint.connect(timeoutMs, signOn);
        if (connection.signedOn) backoff.endTrial("accepted");
        return connection;
      } catch (error) {
        // At once, since the pool is about to dial for the next call in its queue.
        noteRefusal(error);
        if (wentUnanswered(error)) backoff.endTrial("unanswered");
        throw error;
      }
    }
    return { ...signOn, key, dial };
  }

  function userFor({ credentials }: CallOptions, control: CallControl | undefined): User {
    if (settings.identity === "fixed") return credentials ? userOf({ credentials }) : fixedUser;
    const own = credentials ?? credentialsFor(settings, control)!;
    // A server may admit clients that name no user, and so check nothing.
    if (/^[\s\0]*$/.test(own.user)) throw refusedSignOn("unknown", true);
    return userOf({ credentials: own, trust: "sign-on" });
  }

  async function link(given: LinkRequest, control?: CallControl, chosenUser?: User): Promise<LinkReply> {
    let user;
    let isTrial;
    try {
      checkLimits(given, limits);
      user = chosenUser ?? userFor(given, control);
      isTrial = !user.credentials && backoff.admit();
    } catch (error) {
      throw failureAt("unsent", error);
    }
    const request = given.credentials === user.credentials ? given : { ...given, credentials: user.credentials };
    const deadline = new Deadline(request.timeoutMs ?? control?.timeoutMs ?? settings.timeoutMs);
    let repeatsLeft = request.idempotent ? endpoints.length : 0;
    /** Once an attempt may have run, no later one can make the call's outcome `not-sent`. */
    let inDoubt: CallFailure | undefined;

    for (let queuedAt = deadline.startedAt; ; queuedAt = performance.now()) {
      let pooled;
      let sentAt;
      let answered = true;
      try {
        // A connection that signed on long ago would prove nothing.
        const acquired = pool.acquire(user.key, user.dial, deadline, control?.hangUp, isTrial);
        pooled = acquired instanceof Promise ? await acquired : acquired;
        if (!user.credentials) backoff.recheck();
        sentAt = performance.now();
        const reply = await pooled.connection.link(request, deadline);
        deadline.clear();
        if (isTrial) backoff.endTrial("accepted");
        // A call in the queue need not wait with this one.
        pool.release(pooled, true);
        pooled = undefined;
        await endOfTurn();
        return reply;
      } catch (error) {
        const failure = failureAt(sentAt === undefined ? "unsent" : "sent", error);
        if (!user.credentials) noteRefusal(failure);
        if (isTrial) backoff.endTrial(sentAt === undefined ? "not-offered" : trialResultOf(failure));
        answered = !unanswered.has(failure.code);
        if (failure.outcome === "unknown") inDoubt = failure;
        const worthRepeating = pooled && !answered && failure.code !== "host-timeout" && deadline.msLeftToStart > 0;
        if (worthRepeating && !isTrial && repeatsLeft-- > 0) continue;
        deadline.clear();
        throw inDoubt ?? failure;
      } finally {
        if (control?.timing) {
          const now = performance.now();
          control.timing.queueMs += (sentAt ?? now) - queuedAt;
          control.timing.hostMs += now - (sentAt ?? now);
        }
        if (pooled) pool.release(pooled, answered);
      }
    }
  }

  async function begin(options: CallOptions = {}, control?: CallControl): Promise<UnitOfWork> {
    const { timeoutMs = control?.timeoutMs ?? settings.timeoutMs } = options;
    const deadline = new Deadline(timeoutMs);
    const timing = control?.timing;
    let isTrial = false;
    try {
      if (!limits.unitsOfWork) throw noUnits("transport");
      const { key, dial, credentials } = userFor(options, control);
      isTrial = !credentials && backoff.admit();
      const pooled = await pool.acquire(key, dial, deadline, control?.hangUp, isTrial);
      if (isTrial) backoff.endTrial("accepted");
      const { connection } = pooled;
      const release = (answered: boolean, clean: boolean): void => {
        // Or the next call on the connection would commit what this unit has left.
        if (!clean) pooled.spoil();
        pool.release(pooled, answered);
      };
      const verbs = connection.units;
      if (verbs) return new ExtendedUnit({ connection, verbs, limits, timeoutMs, idleMs: unitIdleMs, timing, release });
      release(true, true);
      throw noUnits("server", { address: pooled.address.endpoint.url, reason: `it does not say ${ownServerWord}` });
    } catch (error) {
      if (isTrial) backoff.endTrial("not-offered");
      throw failureAt("unsent", error);
    } finally {
      deadline.clear();
      if (timing) timing.queueMs += performance.now() - deadline.startedAt;
    }
  }

  /** Runs as the fixed user where there is one, since a user whose password has expired cannot sign on. */
  async function askPasswordProgram(
    credentials: Credentials,
    newPassword?: string,
    control?: CallControl,
  ): Promise<void> {
    const page = headerPageOf(settings.encoding.codepage);
    const request = { program: passwordProgram, commarea: passwordCommarea(credentials, newPassword, page) };
    const user = userOf({ credentials: settings.credentials ? undefined : credentials, trust: "password-program" });
    const failure = passwordFailure((await link(request, control, user)).commarea, page);
    if (failure) throw failure;
  }

  return {
    link: (request, control) => link(request, control),
    begin,
    async probe() {
      // Connecting may sign on, and a refused password is offered by its trial alone.
      if (!backoff.isOpen) return;
      const deadline = new Deadline(settings.timeoutMs);
      try {
        pool.release(await pool.acquire(fixedUser.key, fixedUser.dial, deadline), true);
      } finally {
        deadline.clear();
      }
    },
    verifyPassword: (credentials, control) => askPasswordProgram(credentials, undefined, control),
    async changePassword(credentials, newPassword, control) {
      try {
        await askPasswordProgram(credentials, newPassword, control);
      } catch (error) {
        if (error instanceof Failure && error.outcome === "unknown") passwordChanges++;
        throw error;
      }
      passwordChanges++;
    },
    close: () => pool.close(),
    get stats() {
      return pool.stats;
    },
  };
}

/** Whether a connection failed to open after something was sent on it, which may have been the password. */
function wentUnanswered(error: unknown): boolean {
  const { cause } = error as Error;
  return cause instanceof Failure && cause.outcome === "unknown";
}

/** What a link that failed on an open connection shows of the password that went with it. */
function trialResultOf({ code, outcome, eciCode }: CallFailure): TrialResult {
  if (unanswered.has(code)) return outcome === "not-sent" ? "not-offered" : "unanswered";
  return eciCode === "ECI_ERR_INVALID_DATA_AREA" ? "not-offered" : "accepted";
}

function noUnits(part: string, evidence?: Failure["evidence"]): Failure {
  const detail = `The host's ${part} cannot keep a unit of work open over several calls.`;
  return new Failure("host-rejected", detail, { eciCode: "ECI_ERR_INVALID_EXTEND_MODE", evidence });
}
