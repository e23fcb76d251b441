import { Failure } from "../../core/diagnostics/failure.js";
import type { Progress } from "../../core/diagnostics/progress.js";
import { ValueError } from "../../core/diagnostics/value-errors.js";
import { withProperties } from "../../core/model/with-properties.js";
import type { Action, FlowAction, KnownField, Visit } from "../../core/model/flow.js";
import type { Scope } from "../../core/model/scope.js";
import type { Screen, Typed } from "../../core/model/terminal.js";
import type { TrialResult } from "../../core/net/sign-on-backoff.js";
import type { FlowRunnerOptions } from "./runner-options.js";
import { describeMismatch, type ScreenHistory } from "./screen-history.js";
import { typedValuesOf } from "./typed-values.js";

/** A step's key, and what went with it. */
interface Sent {
  readonly action: FlowAction;
  readonly from: Visit;
  readonly screen: Screen;
  readonly typed: readonly string[];
  readonly password: boolean;
}

function untypable(error: unknown, { on, name }: KnownField, { label }: FlowAction): unknown {
  if (!(error instanceof ValueError || (error instanceof Failure && error.code === "unexpected-screen"))) return error;
  const reason = error instanceof ValueError ? `On this screen it ${error.message}.` : error.message;
  return new Failure("unexpected-screen", `${label} could not type into ${on.name}/${name}. ${reason}`);
}

/** Types into a flow's screens and presses its AID keys, and keeps the call's progress true to what has been sent. */
export class KeySender {
  /** The keys pressed so far, and those of them that could set off the call's work. */
  presses = 0;
  #works = 0;
  /** The password counts as accepted once the step that typed it has reached a screen that it expects. */
  signOn: TrialResult = "not-offered";
  /** The latest key of a step. That of an interrupt does not replace it. */
  sent: Sent | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly history: ScreenHistory,
    private readonly options: FlowRunnerOptions,
  ) {}

  /** Types and presses, or else throws with the screen as it was. */
  send({ needs, typing, cursor, key }: Action, action: FlowAction, works = false): Sent {
    const { lease, deadline, patient } = this.options;
    const from = this.history.latest!;
    const absent = needs?.find((known) => !from.origins.has(known));
    if (absent) throw new Failure("unexpected-screen", describeMismatch(action.label, from, [{ screens: [absent] }]));
    // A key that is pressed this late would most likely leave its work in doubt.
    if (deadline.msLeftToStart <= 0) throw new Failure("host-timeout", `${action.label} had no time left to begin.`);
    const isShowing = ({ on }: KnownField): boolean => from.origins.has(on);
    const addressOf = (place: KnownField): number => place.address(from.screen, from.origins.get(place.on)!);
    const keystrokes = typing?.(this.scope).filter(({ place }) => isShowing(place)) ?? [];
    let at: KnownField | undefined;
    function* typed(): Iterable<Typed> {
      for (const { place, text } of keystrokes)
        yield withProperties((at = place).typing, { address: addressOf(place), text });
      at = undefined;
    }
    try {
      lease.terminal.send(typed(), key!, cursor && isShowing(cursor) ? addressOf(cursor) : undefined);
    } catch (error) {
      throw at ? untypable(error, at, action) : error;
    }
    this.presses++;
    if (works) this.#works++;
    this.note("sent");
    const typedValues = typedValuesOf(lease);
    for (const { place, text, secret, constant } of keystrokes) {
      const address = addressOf(place);
      typedValues.noteTyped(text);
      if (secret || from.screen.fieldAt(address)?.hidden) typedValues.hide(text);
      if (!constant && !patient) typedValues.enter(place, address, from.screen, lease.terminal.screen);
    }
    const signsOn = patient === true && keystrokes.some(({ text }) => text === lease.credentials?.password);
    if (signsOn) this.signOn = "unanswered";
    return {
      action,
      from,
      screen: lease.terminal.screen,
      typed: keystrokes.map(({ text }) => text),
      password: signsOn,
    };
  }

  /** Keys that set off none of the call's work leave it unsent. */
  note(state: Progress): void {
    const { progress } = this.options;
    if (progress) progress.state = this.#works > 0 ? state : "unsent";
  }

  /** CICS has refused the transaction that the latest key named, so that key set off no work. */
  discountWork(): void {
    this.#works--;
  }
}
