import { randomBytes } from "node:crypto";
import { identityEntry, type Stamp } from "./backend.js";
import type { Change } from "./store.js";

const losses = {
  deleted: "has been deleted",
  emptied: "has been emptied",
  damaged: "is damaged",
  replaced: "has been replaced by another store",
  older: "has been replaced by an older copy of itself",
  "wrong-key": "is encrypted with another key",
};

export type LossKind = keyof typeof losses;
export const lossKinds = Object.keys(losses) as LossKind[];

/** What is said of a loss, wherever it shows. */
interface LossWording {
  /** For callers. */
  readonly detail: string;
  readonly remedy: string;
  /** Of accepting it. */
  readonly consequence: string;
}

const lostContents: LossWording = {
  detail: "The state store has been lost, and an operator has yet to restore it or accept the loss.",
  remedy:
    "put the store back if you can. If not, first have callers stop their retries, which would post again, " +
    "and then accept the loss in the console or with hostfacade store accept-loss",
  consequence: "A key that was lost with it will post again. Lost calls are never sent, and lost holds end.",
};

const lostKey: LossWording = {
  detail: "The state store is encrypted with a key that the server's state.key lacks.",
  remedy:
    "nothing has been changed, so add that key to state.key. If it is lost for good, run hostfacade store accept-loss",
  consequence:
    "What that key encrypted stays unread, and its repeats are refused until it expires. " +
    "Nodes that lack this node's key stop using the store.",
};

export interface Loss extends LossWording {
  readonly kind: LossKind;
  /** For operators: it names the store's file or address. */
  readonly reason: string;
}

export const lossAt = (address: string, kind: LossKind, what = losses[kind]): Loss => ({
  kind,
  reason: `${address} ${what}`,
  ...(kind === "wrong-key" ? lostKey : lostContents),
});

/** Stored as JSON, so it is part of the store's format: add to it, and change nothing. */
export interface StoreIdentity {
  readonly id: string;
  /** The stores whose place this one has taken, the latest first. */
  readonly replaces: readonly string[];
  /** Left by the first process to notice, for those that have no witness of their own. */
  readonly loss?: LossKind;
  /** Of the key that encrypts for the server which started last. A process that lacks it may not use the store. */
  readonly keyId?: string;
}

/** How a store stood when it was last seen whole. */
export interface Sighting {
  readonly id: string;
  readonly commits: number;
}

const maxReplaced = 100;

export const identityOf = ({ identity }: Stamp): StoreIdentity | undefined =>
  identity === undefined ? undefined : (JSON.parse(identity) as StoreIdentity);

export const identityChange = (identity: StoreIdentity): Change => ({
  ...identityEntry,
  value: JSON.stringify(identity),
});

/** Gives a store a new id, which the holders of these sightings, and of its present id, will take for theirs. */
export function newIdentity(
  found: Stamp,
  sightings: readonly Sighting[],
  facts: Pick<StoreIdentity, "loss" | "keyId"> = {},
): Change {
  const present = identityOf(found);
  const ids = [...sightings.map(({ id }) => id), ...(present ? [present.id, ...present.replaces] : [])];
  return identityChange({
    id: randomBytes(16).toString("hex"),
    replaces: [...new Set(ids)].slice(0, maxReplaced),
    keyId: present?.keyId,
    ...facts,
  });
}

/** Undefined if the store holds all that it was ever seen to hold, or an operator has accepted that it does not. */
export function lossIn(found: Stamp, sightings: readonly Sighting[]): LossKind | undefined {
  const identity = identityOf(found);
  if (!identity) return sightings.length > 0 ? (found.missing ?? "emptied") : undefined;
  if (identity.loss) return identity.loss;
  if (sightings.some(({ id }) => id !== identity.id && !identity.replaces.includes(id))) return "replaced";
  return sightings.some(({ id, commits }) => id === identity.id && commits > found.commits) ? "older" : undefined;
}
