import { isQueued } from "../../../runtime/calls/call-record.js";
import { CallStore } from "../../../runtime/calls/call-store.js";
import { runningCall } from "../../../runtime/calls/records-of-calls.js";
import type { EncryptionKeys } from "../../../runtime/store/encryption.js";
import type { GuardedStore } from "../../../runtime/store/guarded-store.js";
import type { Loss } from "../../../runtime/store/identity.js";
import type { Change, Store } from "../../../runtime/store/store.js";
import type { Deed } from "./audit.js";

/** So that one flush of the disk serves many. */
const movedAtOnce = 200;

/** A call that waits in an older copy, or in another store, may have been sent since. */
async function putWaitingCallsInDoubt(store: Store, keys: EncryptionKeys): Promise<void> {
  // A call in doubt does not expire, so no retention applies.
  const callStore = new CallStore(store, keys, Infinity, Date.now, () => undefined);
  const move = async (id: string): Promise<void> => {
    const waiting = await callStore.find(id);
    if (!waiting || !isQueued(waiting.record)) return;
    // Its request is left out, as only its operation could say what to mask.
    await callStore.refuse(
      id,
      waiting,
      callStore.versioned(runningCall(waiting.record.call, { from: 0, request: {} })),
    );
  };
  const ids: string[] = [];
  for await (const { id } of callStore.queue.entries()) {
    if (ids.push(id) === movedAtOnce) await Promise.all(ids.splice(0).map(move));
  }
  await Promise.all(ids.map(move));
}

/** For the console and the command alike. False if nothing is lost. `record` gives the entry for the audit trail. */
export function acceptLoss(
  store: GuardedStore,
  reason: string | undefined,
  record: (deed: Deed, loss: Loss) => Change[],
): Promise<boolean> {
  return store.acceptLoss(async (asItIs, loss) => {
    await putWaitingCallsInDoubt(asItIs, store.keys);
    return record({ action: "accept-loss", target: "store", reason, loss: loss.reason }, loss);
  });
}
