import type { Span } from "../../../../../core/diagnostics/span.js";
import type { ScreenMap } from "../../../../../core/model/screen-map.js";
import { mapOf } from "../terminal/screen-buffer.js";
import type { TurnOutcome } from "../terminal/analysed-terminal.js";
import type { MoveMaker } from "./moves.js";
import type { ScreenJob } from "./screen-search.js";

export interface BackKey {
  readonly key: string;
  readonly span: Span;
}

/**
 * For each map that some jobs pass, a key that changes nothing and leads to a map before it, in every state in which
 * those jobs meet the map. Without a sign-on, it may also end the conversation on an empty screen.
 */
export function backKeysOf(
  maker: MoveMaker,
  jobs: readonly ScreenJob[],
  signsOn: boolean,
): Map<ScreenMap, BackKey | undefined> {
  const states = new Map<ScreenMap, Set<TurnOutcome>>();
  for (const { navigation, arrival, work } of jobs) {
    for (const state of [...navigation.map(({ from }) => from), arrival.best, ...work.map(({ turn }) => turn.best)]) {
      const map = mapOf(state.screen);
      if (map && state.next) states.set(map, (states.get(map) ?? new Set()).add(state));
    }
  }
  const order = [...states.keys()];

  function leaves(map: ScreenMap, from: TurnOutcome, key: string): TurnOutcome | undefined {
    const outcomes = maker.make(from, key)?.turn.outcomes ?? [];
    const goesBack = ({ screen: { shows }, next }: TurnOutcome): boolean =>
      shows === "nothing" ? !signsOn && !next : order.slice(0, order.indexOf(map)).some((each) => each === shows);
    return outcomes.every(({ updates, outcome }) => updates.length === 0 && goesBack(outcome))
      ? outcomes[0]?.outcome
      : undefined;
  }

  function backKey(map: ScreenMap): BackKey | undefined {
    const [first, ...others] = states.get(map)!;
    for (const key of new Set([...(signsOn ? [] : ["CLEAR"]), "PF3", "PF12", ...maker.keysOn(first!)])) {
      const left = leaves(map, first!, key);
      if (left && others.every((state) => leaves(map, state, key))) return { key, span: left.span };
    }
    return undefined;
  }

  return new Map(order.slice(signsOn ? 1 : 0).map((map) => [map, backKey(map)]));
}
