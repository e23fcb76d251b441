import type { CatalogueEntry } from "./entry.js";

interface FailureEntry extends CatalogueEntry {
  /** The HTTP status by REST. SOAP blames the sender for those below 500. */
  readonly status: number;
}

/** Every way in which a call can fail, apart from the faults that descriptors declare. */
export const failureCatalogue = {
  "bad-request": {
    status: 400,
    cause: "The request is malformed, or a value does not fit its field.",
    remedy: "Correct the member that `field` names. The contract gives its limits.",
  },
  unauthenticated: {
    status: 401,
    cause: "Credentials are missing, wrong or expired.",
    remedy: "Send valid credentials of a kind that the contract lists.",
  },
  "password-expired": {
    status: 401,
    cause: "The host knows the password, but it has expired.",
    remedy: "Change it, as with `hostfacade password`.",
  },
  "user-revoked": {
    status: 401,
    cause: "The host has revoked the user.",
    remedy: "Ask the RACF administrator to resume the user ID.",
  },
  "password-refused": {
    status: 400,
    cause: "The host's rules do not allow the new password.",
    remedy: "Choose another password. The old one still holds.",
  },
  forbidden: {
    status: 403,
    cause: "The caller may not do this, or the `Origin` or `Host` header is not allowed.",
    remedy:
      "Give the caller the role or, for PassTickets, a host user; or list the origin or host name in the site file.",
  },
  "not-found": {
    status: 404,
    cause: "No operation has this address and method, or the conversation or status URL is unknown or has ended.",
    remedy: "Compare the request with the contract; `/` lists the services. Start an ended conversation again.",
  },
  conflict: {
    status: 409,
    cause:
      "The idempotency key was used for another request, or its first call has no answer to repeat; or the conversation is in use or has moved on.",
    remedy:
      "If `field` is `Idempotency-Key`, repeat the first request exactly, or use a new key for new work. If the outcome is `unknown`, repeat later with the same key.",
  },
  "too-large": {
    status: 413,
    cause: "The body is larger, is nested more deeply, or has more items than the limit.",
    remedy: "Send less, or raise `limits` in the site file.",
  },
  "unsupported-media-type": {
    status: 415,
    cause: "The body's media type or character set is not one that this route reads.",
    remedy: "Send `application/json` by REST, and `text/xml` or `application/soap+xml` by SOAP.",
  },
  "rate-limited": {
    status: 429,
    cause: "The caller has used up its rate, or too many wrong passwords have come from its address or for its user.",
    remedy: "Wait for as long as `Retry-After` says.",
  },
  "host-busy": {
    status: 503,
    cause: "No connection or terminal came free in time, or as many calls wait or conversations are open as may.",
    remedy: "Repeat after `Retry-After`. If it is frequent, raise `pool.max` as far as the region allows.",
  },
  "host-unavailable": {
    status: 503,
    cause: "The host cannot be reached or is closed, or an operator has put it or the operation on hold.",
    remedy: "Repeat after `Retry-After`. If it cannot be reached, the log names the address and the reason.",
  },
  "store-unavailable": {
    status: 503,
    cause: "The call needs the state store, which is down.",
    remedy:
      "Repeat after `Retry-After`. The log has the reason; a store that is full or lost counts as down, and so does a call's record whose `state.key` is missing. If it is lost, restore it, or stop callers' retries and run `hostfacade store accept-loss`.",
  },
  "auth-unavailable": {
    status: 503,
    cause: "The public keys of a token's issuer cannot be read.",
    remedy: "Repeat after `Retry-After`, and check `jwks` in the site file; the log has the reason.",
  },
  "server-busy": {
    status: 503,
    cause: "The server is holding as many large bodies, or checking as many passwords, as it may.",
    remedy:
      "Repeat after `Retry-After`. For bodies, raise `limits.bodies` in the site file. A full queue of messages for a stylesheet gives this code too, and so does a server that is still starting.",
  },
  "host-rejected": {
    status: 502,
    cause: "The host would not run the program or transaction: it is unknown, disabled or not allowed for this user.",
    remedy:
      "Check the name and its definition in CICS or IMS, and the host user's RACF permissions. A refusal of the facade's own password or of a PassTicket has this code too, and `hostfacade ping` shows it.",
  },
  "host-abend": {
    status: 502,
    cause: "The program abended, or an outside SOAP service answered with a fault that is not declared.",
    remedy:
      "Look the abend up in the region's log. A commit that IMS did not confirm has this code too. Repeat the call only if the outcome is `backed-out`.",
  },
  "host-timeout": {
    status: 504,
    cause: "The host did not answer before the deadline.",
    remedy:
      "The call may be in doubt. If the outcome is `unknown`, find out whether the work was done before repeating it.",
  },
  "host-connection-lost": {
    status: 502,
    cause: "The connection ended, or the reply was garbled, after the request had been sent.",
    remedy:
      "The call may be in doubt. If the outcome is `unknown`, find out whether the work was done before repeating it.",
  },
  "unexpected-screen": {
    status: 502,
    cause: "The host showed a screen that the flow does not expect.",
    remedy: "The log has the screen, masked. Add a fault, a branch or an interrupt for it.",
  },
  "bad-host-data": {
    status: 502,
    cause: "The program ran, but a field of its reply holds bytes that its picture does not allow.",
    remedy: "Check that the copybook and code page are the program's. `$invalid: omit` leaves such a field out.",
  },
  internal: {
    status: 500,
    cause: "A defect in hostfacade.",
    remedy: "Report it with the log record that has this `requestId`.",
  },
} satisfies Record<string, FailureEntry>;

export type FailureCode = keyof typeof failureCatalogue;
