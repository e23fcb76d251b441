import { Failure } from "../../core/diagnostics/failure.js";
import { memoized } from "../../core/model/memoized.js";
import type { FailedForm, FormToken } from "../../core/model/transactions.js";
import { bindingOf, type HandleUser, type Conversations, noSuchConversation } from "../flows/conversations.js";

const maxSessions = 10_000;
const keepMs = 3_600_000;

/** What a browser has asked of one conversation. It outlasts the terminal, so that a reload still tells the end. */
export interface BrowserSession {
  /** Settles, and never rejects, when the request that is at work is done. */
  running?: Promise<unknown>;
  /** The latest form that reached the host: the turn that it answered, which is 0 for the start, and its digest. */
  sent?: { readonly turn: number; readonly digest: string };
  /** A form for an earlier screen has come since, and was no mere repeat. */
  stale?: boolean;
  failed?: FailedForm;
  closed?: boolean;
}

interface Entry {
  readonly session: BrowserSession;
  readonly binding: string;
  readonly createdAt: number;
  usedAt: number;
}

/** The sessions of one host in this process, the longest unused first. */
class BrowserSessions {
  readonly #entries = new Map<string, Entry>();
  /** A start form from before this time may have had a session that is forgotten. */
  #forgottenUpTo = 0;

  find(handle: string, claimant: HandleUser): BrowserSession | undefined {
    const entry = this.#entries.get(handle);
    if (entry?.binding === bindingOf(claimant)) {
      this.#touch(handle, entry);
      return entry.session;
    }
    // A start form whose password the host has refused comes again with another.
    if (entry?.session.sent ?? entry?.session.running) throw noSuchConversation();
    return undefined;
  }

  /** For a start form, which must be one that cannot have been sent before. */
  begin({ conversation, issuedAt }: FormToken, claimant: HandleUser): BrowserSession {
    if (Number(issuedAt) > this.#forgottenUpTo) return this.add(conversation, claimant);
    throw new Failure("not-found", "This form is too old to tell whether it has been sent before, and was not used.");
  }

  add(handle: string, claimant: HandleUser): BrowserSession {
    const entry = { session: {}, binding: bindingOf(claimant), createdAt: Date.now(), usedAt: 0 };
    this.#touch(handle, entry);
    return entry.session;
  }

  #touch(handle: string, entry: Entry): void {
    entry.usedAt = Date.now();
    this.#entries.delete(handle);
    this.#entries.set(handle, entry);
    for (const [oldest, { createdAt, usedAt }] of this.#entries) {
      if (this.#entries.size <= maxSessions && entry.usedAt - usedAt < keepMs) break;
      this.#entries.delete(oldest);
      this.#forgottenUpTo = Math.max(this.#forgottenUpTo, createdAt);
    }
  }
}

export const browserSessionsOf = memoized<Conversations, BrowserSessions>((): BrowserSessions => new BrowserSessions());
