import type { CodePage } from "../../../mainframe/codec/codepages.js";
import { defaultSize, type ScreenSize } from "../../../mainframe/epi/stream/codes.js";
import { ProtocolError } from "../../../mainframe/epi/telnet/framing.js";
import { resourceAttributeOf } from "../../../mainframe/jcl/csd.js";
import type { Region } from "../../region/region.js";
import type { ConnectedDevice, Resumption, AfterCommit, TaskTerminalEvent, WriteCommand } from "../messages.js";
import { readInbound } from "../wire/inbound.js";
import { freesKeyboard } from "../wire/write-builder.js";
import { cicsMessages, messageWrite, unlockWrite, welcomeWrite } from "./cics-messages.js";
import { TaskTerminal, type TerminalFacility, type UpperCaseSetting } from "./task-terminal.js";

/** Keys and started transactions that may wait for a terminal's running task, and starts that are not yet due. */
const maxWaiting = 100;

/** The connection, as a session needs it. */
export interface TerminalLine {
  send(data: Uint8Array, endsTurn: boolean): void;
  /** Closes it, and says why if there is anything to say. */
  cut(problem?: unknown): void;
  readonly gone: AbortSignal;
}

export interface TerminalControlContext {
  readonly id: number;
  readonly device: ConnectedDevice;
  readonly region: Region;
  readonly page: CodePage;
  readonly line: TerminalLine;
  /** Answers for transactions that the region lacks. */
  readonly replay?: {
    readonly isInApplication: boolean;
    tryAnswer(record: Uint8Array): boolean;
    answer(record: Uint8Array): void;
  };
}

/** Transactions that RETURN IMMEDIATE may chain. */
const maxImmediate = 100;

/** By a TYPETERM's UCTRAN. Without a TYPETERM, input is put in upper case, as with those that IBM supplies. */
const upperCaseSettings: Readonly<Record<string, UpperCaseSetting>> = { NO: "NOUCTRAN", TRANID: "TRANIDONLY" };

const nothing = new Uint8Array();

/** What CICS does for one terminal: it runs one task at a time, and remembers which transaction gets the next key. */
export class TerminalControl implements TerminalFacility {
  readonly device: ConnectedDevice;
  readonly page: CodePage;
  upperCase: UpperCaseSetting;
  #size: ScreenSize = defaultSize;
  #user = "";
  #pending: Resumption | undefined;
  #task: TaskTerminal | undefined;
  /** What a JavaScript program has asked for. */
  #afterCommit: AfterCommit | undefined;
  /** Set while the running task waits for a key. */
  #onKey: ((record: Uint8Array | undefined) => void) | undefined;
  #locked = false;
  #work = Promise.resolve();
  #waiting = 0;
  readonly #timers = new Set<NodeJS.Timeout>();

  constructor(private readonly context: TerminalControlContext) {
    const { line, device, page, region } = context;
    [this.device, this.page] = [device, page];
    const [typeterm] = region.definitions.resources("TYPETERM");
    this.upperCase = upperCaseSettings[typeterm ? (resourceAttributeOf(typeterm, "UCTRAN") ?? "NO") : ""] ?? "UCTRAN";
    line.gone.addEventListener("abort", () => {
      this.#timers.forEach(clearTimeout);
      this.#onKey?.(undefined);
    });
    this.#endTurn(welcomeWrite(device.lu, page));
  }

  /** Resolves once the tasks that have been asked for so far are done. */
  get idle(): Promise<void> {
    return this.#work;
  }

  /** A key that is pressed while a task runs, after an early unlock, waits for that task's end. */
  press(record: Uint8Array): void {
    if (this.#onKey) return this.#onKey(record);
    if (this.#waiting >= maxWaiting) throw new ProtocolError(`more than ${maxWaiting} keys wait for one task`);
    this.#enqueue(() => this.#answer(record));
  }

  hear(event: TaskTerminalEvent): void {
    this.#task?.flush();
    if (event.kind === "write") this.write(event.write);
    else this.#afterCommit = event.afterCommit;
  }

  write(write: WriteCommand): void {
    this.#write(write, false);
  }

  converse(last: WriteCommand | undefined): Promise<Uint8Array | undefined> {
    if (this.context.line.gone.aborted) return Promise.resolve(undefined);
    this.#endTurn(last);
    return new Promise((resolve) => {
      this.#onKey = (record) => {
        [this.#onKey, this.#locked] = [undefined, true];
        if (record && readInbound(record).key === "CLEAR") this.#size = defaultSize;
        resolve(record);
      };
    });
  }

  #enqueue(job: () => Promise<void>): void {
    const { line } = this.context;
    this.#waiting++;
    this.#work = this.#work
      .then(job)
      .catch((error: unknown) => line.cut(error))
      .finally(() => this.#waiting--);
  }

  async #answer(record: Uint8Array): Promise<void> {
    const { key, leading } = readInbound(record);
    const { replay, region } = this.context;
    if (key === undefined) return;
    if (replay?.isInApplication) return replay.answer(record);
    this.#locked = true;
    if (key === "CLEAR") this.#size = defaultSize;
    // Any key goes to the pending transaction, Clear too.
    const pending = this.#pending;
    this.#pending = undefined;
    const typed = /^ *([^ ]{1,4})/.exec(this.context.page.decode(leading))?.[1];
    // A character that cannot be written back is in no transaction's name.
    const name = typed?.replace(/[^A-Za-z0-9@#$]/g, "?").toUpperCase();
    if (!pending && name !== undefined && !region.transaction(name) && replay?.tryAnswer(record)) return;
    if (pending) await this.#run(pending, record);
    else if (name !== undefined) await this.#run({ transaction: name }, record);
    else this.#endTurn();
  }

  /** Runs a transaction, and those that follow it at once. */
  async #run(first: Resumption, inbound: Uint8Array): Promise<void> {
    let after = await this.#runTask(first, inbound);
    for (let count = 0; after?.next?.immediate; count++) {
      if (count === maxImmediate) throw new Error(`more than ${maxImmediate} transactions ran with no key pressed`);
      if (after.lastWrite) this.write(after.lastWrite);
      after = await this.#runTask(after.next, nothing);
    }
    if (!after) return;
    // A started task that names no transaction leaves the pending one in place.
    this.#pending = after.next ?? this.#pending;
    this.#endTurn(after.lastWrite);
  }

  /** Undefined if the task did not end normally, which has then been reported. */
  async #runTask(resumption: Resumption, inbound: Uint8Array): Promise<AfterCommit | void> {
    const { id: session, device, region, line } = this.context;
    const { transaction: name, state, commarea = nothing, channel, started } = resumption;
    const transaction = region.transaction(name);
    if (!transaction) return this.#report(cicsMessages.unknownTransaction(name));
    const { program, users } = transaction;
    const user = this.#user;
    if (users !== undefined && user === "") return this.#report(cicsMessages.signOnNeeded(name));
    if (Array.isArray(users) && !users.includes(user)) return this.#report(cicsMessages.notAuthorised(name));

    const terminal = { transaction: name, state, session, device, size: this.#size, inbound: new Uint8Array(inbound) };
    const task = (this.#task = new TaskTerminal(this, this.#size, inbound.length > 0 ? inbound : undefined));
    const end = await region.link({ program, commarea, channel, started, user, terminal }, line.gone, task);
    const after = this.#afterCommit ?? task.afterCommit;
    this.#afterCommit = this.#task = this.#onKey = undefined;
    if (end.kind === "dropped") return line.cut();
    if (end.kind !== "returned") {
      task.flush();
      return this.#report(cicsMessages.abend(name, end.kind === "abended" ? end.code : "APCT"));
    }
    this.#user = after.user ?? this.#user;
    this.#schedule(after.starts);
    return after;
  }

  #schedule(starts: AfterCommit["starts"]): void {
    for (const { afterMs, ...resumption } of starts) {
      if (this.context.line.gone.aborted) return;
      if (this.#timers.size + this.#waiting > maxWaiting) {
        throw new Error(`more than ${maxWaiting} started transactions wait for one terminal`);
      }
      const timer = setTimeout(() => {
        this.#timers.delete(timer);
        this.#enqueue(() => this.#run(resumption, nothing));
      }, afterMs);
      this.#timers.add(timer);
    }
  }

  #report(message: string): void {
    this.#pending = undefined;
    this.#endTurn(messageWrite(message, this.#size, this.context.page));
  }

  /** Where a task has left the keyboard locked, a TN3270 server frees it with a write that has no data. */
  #endTurn(last?: WriteCommand): void {
    const needsUnlock = !last || (this.#locked && !freesKeyboard(last));
    if (last) this.#write(last, !needsUnlock);
    if (needsUnlock) this.#write(unlockWrite(this.#size), true);
  }

  #write(write: WriteCommand, endsTurn: boolean): void {
    this.#size = write.size;
    this.#locked &&= !freesKeyboard(write);
    this.context.line.send(write.bytes, endsTurn);
  }
}
