import assert from "node:assert/strict";
import { test } from "node:test";
import { TimeShare } from "../../src/server/http/time-share.js";

/** A share on a clock that moves only by `pass`, and by the jobs that `add` gives it. */
function simulate(t, use) {
  let now = 0;
  let due;
  t.mock.method(globalThis, "setTimeout", (turn, ms) => (due = { turn, at: now + ms }));
  t.mock.method(globalThis, "setImmediate", (turn) => (due = { turn, at: now }));
  const share = new TimeShare(() => now);
  const started = [];
  const add = (name, since, costMs) =>
    share.enqueue(since, () => {
      started.push([name, now]);
      now += costMs;
    });
  const pass = (ms) => {
    for (let left = ms; left > 0; left--) {
      if (!(++now >= due?.at)) continue;
      const { turn } = due;
      due = undefined;
      turn();
    }
  };
  try {
    use({ share, started, add, pass });
  } finally {
    t.mock.restoreAll();
  }
}

test("while small requests are coming, a long job is followed by as long a pause", (t) =>
  simulate(t, ({ share, started, add, pass }) => {
    share.smallRequestAt = 0;
    for (const name of ["a", "b", "c"]) add(name, 0, 30);
    pass(100);
    assert.equal(started.length, 3);
    for (const at of [1, 2]) assert.ok(Math.abs(started[at][1] - started[at - 1][1] - 60) <= 4, String(started));
  }));

test("with no small requests, jobs follow each other without a pause, the oldest request's first", (t) =>
  simulate(t, ({ started, add, pass }) => {
    add("third", 2, 30);
    add("first", 1, 30);
    add("second", 1, 30);
    pass(3);
    assert.deepEqual(
      started.map(([name]) => name),
      ["first", "second", "third"],
    );
  }));

test("work outside the queue is stopped when it has had its slice, and idle time is not saved up", (t) =>
  simulate(t, ({ share, pass }) => {
    share.smallRequestAt = 500;
    pass(500);
    assert.deepEqual([share.spend(0.1), share.spend(0.6), share.spend(0.6)], [true, true, false]);
    pass(2);
    assert.equal(share.spend(0.1), true);
  }));

test("a new connection has long jobs pause, since small requests may be waiting behind it", (t) =>
  simulate(t, ({ share, started, add, pass }) => {
    share.connectionAt = 0;
    for (const name of ["a", "b"]) add(name, 0, 10);
    pass(5);
    assert.equal(started.length, 1);
    pass(10);
    assert.equal(started.length, 2);
  }));

test("while every turn accepts a connection, jobs get a tenth of the time", (t) =>
  simulate(t, ({ share, started, add, pass }) => {
    share.connectionAt = Infinity;
    for (let job = 0; job < 200; job++) add(job, 0, 1);
    pass(180);
    assert.ok(Math.abs(started.length - 20) <= 2, String(started.length));
    [share.connectionAt, share.smallRequestAt] = [-Infinity, Infinity];
    pass(100);
    assert.ok(Math.abs(started.length - 120) <= 10, String(started.length));
  }));
