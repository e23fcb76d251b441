import { asFailure, type Outcome } from "../../core/diagnostics/failure.js";
import { withProperties } from "../../core/model/with-properties.js";
import type { Front } from "../../core/model/front.js";
import type { Scope } from "../../core/model/scope.js";
import type { Operation } from "../../core/model/service.js";
import type { IncomingCall } from "../call.js";
import type { Change } from "../store/store.js";
import type { CallSummary } from "./call-record.js";
import { fingerprintsOf, isSameRequest } from "./fingerprints.js";
import { findKeyUse, type KeyUse } from "./key-use.js";
import type { CallStore } from "./call-store.js";
import type { VersionedRecord } from "./call-tables.js";
import type { Names, OperationNames } from "./operation-names.js";
import { unkeyedCallId } from "./records-of-calls.js";
import { cannotDecrypt, recordedOutcome, repeatOf, reusedKey, type Receipt, type Replay } from "./call-status.js";

/** Where and how a new call is stored. `also` goes into its first commit. */
export interface CallSlot {
  readonly id: string;
  readonly call: CallSummary;
  readonly replaced?: VersionedRecord;
  readonly also: readonly Change[];
}

/** Tells a new call from a repeat. It only reads. */
export class CallSlots {
  constructor(
    private readonly callStore: CallStore,
    private readonly names: OperationNames,
    private readonly fronts: readonly Front[],
  ) {}

  /** Or, if the call's key has been used, what its repeat gets. That may be a `conflict`, which is thrown. */
  async slotFor(summary: CallSummary, incoming: IncomingCall, scope: Scope): Promise<CallSlot | Receipt | Replay> {
    const { operation, front, responder, input } = incoming;
    const { key, caller } = summary;
    if (key === undefined) {
      const id = unkeyedCallId();
      // A read that fails leaves the call `not-sent`, where a write that fails leaves it `unknown`.
      await this.callStore.find(id);
      return { id, call: summary, also: (await this.names.of(operation)).unsaved };
    }
    const { names, first, ids, replaced, guards } = await this.#useOf(key, operation, caller);
    const call = withProperties(summary, {
      address: front.addressIn?.(names.addresses) ?? names.addresses.name,
      ids: ids.length > 1 ? ids : undefined,
      ...fingerprintsOf(key, scope.request, incoming),
    });
    if (!first) return { id: ids[0]!, call, replaced, also: guards };
    if (first.record.state === "encrypted") throw cannotDecrypt(first.record);
    if (!isSameRequest(first.record.call, call, operation.request, scope.request, input)) throw reusedKey(first.record);
    return repeatOf(first, responder.format, this.fronts, this.callStore.now());
  }

  /** What has been done under a key, for the refusal of a call that has it. It never rejects. */
  outcomeOfKey(key: string, operation: Operation, caller: string | undefined): Promise<Outcome> {
    return this.#useOf(key, operation, caller).then(
      ({ first }) => (first ? recordedOutcome(first.record) : "not-sent"),
      () => "unknown",
    );
  }

  /** If the store cannot tell, an earlier call with the key may have done anything. */
  async #useOf(key: string, operation: Operation, caller: string | undefined): Promise<KeyUse & { names: Names }> {
    try {
      const { names, unsaved } = await this.names.of(operation);
      const use = await findKeyUse(this.callStore, names, caller, key);
      return { names, ...use, guards: [...use.guards, ...unsaved] };
    } catch (error) {
      throw asFailure(error).with({ outcome: "unknown" });
    }
  }
}
