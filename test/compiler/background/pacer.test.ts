import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";
import { Pacer } from "../../../src/compiler/background/pacer.js";
import type { Pausable } from "../../../src/compiler/background/pausable.js";

/**
 * Paces steps of work on a clock that only they and the callers move. In each turn of the event loop the callers take
 * `callMs(turn)`. Gives what ran in order, with neighbours of one kind added up.
 */
async function pace(t: TestContext, stepsMs: number[], callMs: (turn: number) => number): Promise<[string, number][]> {
  let [now, turn] = [1000, 0];
  const ran: [string, number][] = [];
  const spend = (who: string, ms: number): void => {
    now += ms;
    if (ran.at(-1)?.[0] === who) ran.at(-1)![1] += ms;
    else ran.push([who, ms]);
  };
  t.mock.method(performance, "now", () => now);
  let next = setImmediate(function call() {
    spend("calls", callMs(turn++));
    next = setImmediate(call);
  });
  function* work(): Pausable<void> {
    for (const ms of stepsMs) {
      yield;
      spend("work", ms);
    }
  }
  await new Pacer().run(work());
  clearImmediate(next);
  return ran;
}

const repeated = (count: number, ms: number): number[] => Array<number>(count).fill(ms);
const shown = (ran: [string, number][]): string => ran.map((each) => each.join(" ")).join(", ");

test("work of less than a millisecond never pauses", async (t) => {
  assert.equal(shown(await pace(t, repeated(3, 0.25), () => 1)), "work 0.75");
});

test("an idle server gets a turn after each millisecond of work", async (t) => {
  assert.equal(shown(await pace(t, repeated(5, 0.5), () => 0)), "work 1, calls 0, work 1, calls 0, work 0.5");
});

test("a call that takes several turns gets them all in one pause", async (t) => {
  assert.equal(shown(await pace(t, [2, 2], (turn) => (turn < 3 ? 0.5 : 0))), "work 2, calls 1.5, work 2");
});

test("calls that never stop get three times as long as the work, which still ends", async (t) => {
  assert.equal(shown(await pace(t, repeated(3, 2), () => 1)), "work 2, calls 6, work 2, calls 6, work 2");
});

test("a pause lasts at most 50 ms, and the work after it at most 5 ms", async (t) => {
  const ran = await pace(t, [100, ...repeated(6, 1)], () => 1);
  assert.equal(shown(ran), "work 100, calls 50, work 5, calls 15, work 1");
});

test("work waits for a promise that it yields, and its result or error is passed on", async () => {
  function* work(ready: Promise<unknown>, result: () => string): Pausable<string> {
    yield ready;
    return result();
  }
  let state = "waiting";
  const ready = new Promise((resolve) => setImmediate(() => resolve((state = "ready"))));
  assert.equal(await new Pacer().run(work(ready, () => state)), "ready");
  await assert.rejects(new Pacer().run(work(ready, () => assert.fail("broken"))), /broken/);
});
