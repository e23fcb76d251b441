import { Pacer } from "../../compiler/background/pacer.js";
import type { Pausable } from "../../compiler/background/pausable.js";
import {
  addressesOf,
  operationNamesIn,
  qualifiedName,
  type OperationAddresses,
} from "../../core/model/operation-addresses.js";
import type { Operation, Service } from "../../core/model/service.js";
import type { Change, Store, StoreTable } from "../store/store.js";

/** One entry, as JSON: for each address that was ever served, the names of the operations that had it, newest first. */
const table: StoreTable = { name: "names", listed: false };
const entryKey = "operations";
/** Of one operation, its present one included. */
const maxNames = 16;

/** The names under which an operation's calls may be stored. */
export interface Names {
  readonly addresses: OperationAddresses;
  /** Its own, and then the former ones that no other operation has now. */
  readonly own: readonly string[];
  /** Former names that another operation has now, and those that its addresses suggest. Their calls may be another's. */
  readonly possible: readonly string[];
}

interface Served {
  readonly service: Service;
  readonly operation: Operation;
}

interface ServedServices {
  readonly services: readonly Service[];
  /** The names of all the site's operations, where some of its services are still to be compiled. */
  readonly present?: readonly string[];
}

/** What names are worked out from: the services, and the store's entry. */
interface Basis {
  readonly served: ServedServices;
  readonly text: string | undefined;
}

/** The names of the operations that have these addresses by default. Stores of the first release record no others. */
function namesByDefault({ service, operation: { rest, soap } }: Served): string[] {
  const byRest = rest.method === "POST" ? /^\/rest\/([^/{]+\/[^/{]+)$/.exec(rest.path)?.[1] : undefined;
  const bySoap = /^\/soap\/([^/]+)$/.exec(service.soapPath)?.[1];
  return [byRest ?? [], bySoap === undefined ? [] : qualifiedName(bySoap, soap.request.local)].flat();
}

/** A renamed service may have kept its `restPath`. */
function nameByRestPath({ operation: { rest, name } }: Served): string[] {
  const service = /^\/rest\/([^/{]+)/.exec(rest.path)?.[1];
  return service === undefined ? [] : [qualifiedName(service, name)];
}

/**
 * Follows operations through renames. Calls are stored by their operation's name, so the store remembers which names
 * each address has had. Every process thus learns of a rename, whenever and wherever it was made.
 */
export class OperationNames {
  #served: ServedServices = { services: [] };
  readonly #names = new WeakMap<Operation, Names>();
  /** By former name. Undefined where several operations have each taken an address of one. */
  #successors = new Map<string, Operation | undefined>();
  /** What `#names` was worked out from. */
  #basis: Basis | undefined;
  /** The latest working out, which on a large site pauses for calls. Each waits for the one before. */
  #work: (Basis & { readonly done: Promise<Change[]> }) | undefined;
  #unsaved: Change[] = [];

  constructor(private readonly store: Store) {}

  serve(services: readonly Service[], present?: readonly string[]): void {
    this.#served = { services, present };
  }

  /**
   * Of an operation that is served, or was when its call first asked. `unsaved` is what the store has yet to be told:
   * a keyed call's first commit takes it along, and so needs no third.
   */
  async of(operation: Operation): Promise<{ names: Names; unsaved: readonly Change[] }> {
    const served = this.#served;
    const unsaved = this.#basis?.served === served && this.#unsaved.length === 0 ? [] : await this.#read(served);
    const names = this.#names.get(operation);
    if (!names) throw new Error("the operation is no longer served");
    return { names, unsaved };
  }

  /** Once this has resolved, `successorOf` knows of the latest reload. */
  async catchUp(): Promise<void> {
    if (this.#basis?.served !== this.#served) await this.#read(this.#served);
  }

  /** The operation that has taken over from one that is no longer served. */
  successorOf(service: string, operation: string): Operation | undefined {
    return this.#basis?.served === this.#served ? this.#successors.get(qualifiedName(service, operation)) : undefined;
  }

  /** Learns what other processes have stored, and stores what is served here. */
  async refresh(): Promise<void> {
    const unsaved = await this.#read(this.#served);
    // A store that has yet to be made holds no call, and a site that never needs one gets none.
    if (unsaved.length > 0 && !this.store.isYetToBeMade?.()) await this.store.commit(unsaved);
  }

  async #read(served: ServedServices): Promise<Change[]> {
    const text = await this.store.get(table, entryKey);
    const earlier = this.#work;
    if (earlier?.served === served && earlier.text === text) return earlier.done;
    const workOut = (): Promise<Change[]> => new Pacer().run(this.#workOut({ served, text }));
    this.#work = { served, text, done: earlier ? earlier.done.then(workOut, workOut) : workOut() };
    return this.#work.done;
  }

  *#workOut(basis: Basis): Pausable<Change[]> {
    const { served, text } = basis;
    const stored = JSON.parse(text ?? "{}") as Record<string, string[] | undefined>;
    const changed = new Map<string, string[]>();
    const present = new Set(served.present ?? operationNamesIn(served.services));
    const successors = new Map<string, Operation | undefined>();
    for (const service of served.services) {
      yield;
      for (const operation of service.operations) {
        const addresses = addressesOf(service, operation);
        const each = { service, operation };
        const known = addresses.all.flatMap((address) => stored[address] ?? []);
        const names = [...new Set([addresses.name, ...known])].slice(0, maxNames);
        for (const address of addresses.all) {
          if (!names.every((name) => stored[address]?.includes(name))) changed.set(address, names);
        }
        const own = names.filter((name, at) => at === 0 || !present.has(name));
        const byDefault = namesByDefault(each).filter((name) => !present.has(name));
        const guessed = [...byDefault, ...nameByRestPath(each).filter((name) => !present.has(name))];
        const possible = [...new Set([...names, ...guessed])].filter((name) => !own.includes(name));
        this.#names.set(operation, { addresses, own, possible });
        for (const name of new Set([...own.slice(1), ...byDefault])) {
          successors.set(name, successors.has(name) ? undefined : operation);
        }
      }
    }
    for (const [address, names] of changed) {
      yield;
      stored[address] = names;
    }
    this.#unsaved =
      changed.size === 0 ? [] : [{ table, key: entryKey, expect: text ?? null, value: JSON.stringify(stored) }];
    this.#successors = successors;
    this.#basis = basis;
    return this.#unsaved;
  }
}
