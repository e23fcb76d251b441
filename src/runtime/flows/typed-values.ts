import { memoized } from "../../core/model/memoized.js";
import type { KnownField, Visit } from "../../core/model/flow.js";
import type { Screen, TerminalLease } from "../../core/model/terminal.js";

/** A conversation can go on for ever, and a screen has room for fewer values than this. */
const maxTexts = 1000;

function remember(texts: Set<string>, text: string): void {
  if (texts.add(text).size > maxTexts) texts.delete(texts.values().next().value!);
}

/** A caller's value in its field. */
interface Entered {
  readonly address: number;
  readonly length: number;
  /** What the field held already is the host's default, and tells nothing of the caller. */
  readonly usual: string;
  /** As it was typed, and as the host gave it back. */
  readonly forms: string[];
}

function textAt(screen: Screen, address: number, length: number): string {
  return address < screen.rows * screen.columns ? screen.unmaskedText(address, length) : "";
}

const isCallers = (text: string, usual: string): boolean => text.trim() !== "" && text !== usual;

/** What has been typed in one lease, and so may still be on its terminal's screen. */
class TypedValues {
  /** To be masked in logs. */
  readonly secrets = new Set<string>();
  /** Texts whose echo could pass for a message of CICS. */
  readonly lookalikes = new Set<string>();
  readonly #entered = new Map<KnownField, Entered>();

  hide(text: string): void {
    remember(this.secrets, text);
  }

  noteTyped(text: string): void {
    if (/DFH|abend/i.test(text)) remember(this.lookalikes, text);
  }

  /** `before` and `after` are the screen without the caller's value and with it. */
  enter(place: KnownField, address: number, before: Screen, after: Screen): void {
    const length = place.lengthOn?.(before) ?? place.typing.length ?? 0;
    const [usual, text] = [textAt(before, address, length), textAt(after, address, length)];
    if (isCallers(text, usual)) this.#entered.set(place, { address, length, usual, forms: [text] });
  }

  /** Takes note of the caller's last screen, where the host may have put the values into capitals or edited them. */
  leave({ screen, origins }: Visit): void {
    for (const [place, { address, length, usual, forms }] of this.#entered) {
      const text = origins.has(place.on) ? textAt(screen, address, length) : "";
      if (isCallers(text, usual)) forms.push(text);
    }
  }

  /** A field that still holds what the caller entered. */
  leftOn(screen: Screen): KnownField | undefined {
    for (const [place, { address, length, forms }] of this.#entered) {
      if (forms.includes(textAt(screen, address, length))) return place;
    }
    return undefined;
  }
}

export const typedValuesOf = memoized<TerminalLease, TypedValues>((): TypedValues => new TypedValues());
