import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as turn } from "node:timers/promises";
import { codePageOf } from "../../../src/mainframe/codec/codepages.js";
import { refusedSignOn } from "../../../src/mainframe/eci/sign-on.js";
import { PassTicketEvaluator } from "../../../src/sandbox/region/pass-tickets.js";
import { TicketSignOns } from "../../../src/server/hosts/pass-tickets/ticket-sign-ons.js";

const page = codePageOf("IBM-037");
let applications = 0;

function memoryStore() {
  const values = new Map();
  return {
    get: async (_table, key) => values.get(key),
    async commit([{ key, value, expect }]) {
      if ((values.get(key) ?? null) !== expect) return false;
      values.set(key, value);
      return true;
    },
  };
}

/** `ours` and `racf` change the two sides' settings. Each `process()` is a worker or a node over the same store. */
function site(t, { ours, racf } = {}) {
  const clock = { ms: Date.now() + 60_000 };
  t.mock.method(Date, "now", () => clock.ms);
  const profile = { application: `APP${applications++}`, key: "5a".repeat(32), type: "mixed", replay: true };
  const host = {
    evaluator: new PassTicketEvaluator({ ...profile, ...racf }, page),
    refused: [],
    revoked: new Set(),
    barred: new Set(),
  };
  const store = memoryStore();
  function process() {
    const signOns = new TicketSignOns({ ...profile, users: ["WEB*"], atOnce: 2, ...ours }, page, store);
    async function signOn({ credentials: { user, password } }) {
      await (host.stall ?? turn());
      if (host.revoked.has(user)) throw refusedSignOn("revoked", true);
      if (!host.barred.has(user) && host.evaluator.accepts({ user, password })) return "ok";
      host.refused.push(user);
      throw refusedSignOn("wrong", true);
    }
    const call = (hostUser, timeoutMs) =>
      signOns.run({ facts: { caller: { hostUser } } }, timeoutMs, signOn).catch((error) => (host.failure = error).code);
    return (count, user = "WEB01", timeoutMs = 20_000) =>
      Promise.all(Array.from({ length: count }, () => call(user, timeoutMs)));
  }
  const changeKey = () => (host.evaluator = new PassTicketEvaluator({ ...profile, key: "11".repeat(32) }, page));
  return { clock, host, store, process, changeKey };
}

const all = (count, result) => Array(count).fill(result);

test("with replay, any number of one user's calls sign on within a second", async (t) => {
  assert.deepEqual(await site(t).process()(100), all(100, "ok"));
});

test("a wrong key costs a user one refusal, however many calls come and however long they go on", async (t) => {
  const { clock, host, process } = site(t, { racf: { key: "11".repeat(32) } });
  const calls = process();
  for (let hour = 0; hour < 5; hour++, clock.ms += 3_700_000)
    assert.deepEqual(await calls(20), all(20, "host-rejected"));
  assert.deepEqual(host.refused, ["WEB01"]);
});

test("processes that share a store bring the host two refused tickets for a user between them", async (t) => {
  const { host, process } = site(t, { racf: { key: "11".repeat(32) } });
  await Promise.all(Array.from({ length: 5 }, () => process()(3)));
  assert.deepEqual(host.refused, ["WEB01", "WEB01"]);
});

test("a key that changes on the host costs a busy user two refusals, and an idle process adds none", async (t) => {
  const { clock, host, process, changeKey } = site(t);
  const [busy, idle] = [process(), process()];
  await Promise.all([busy(1), idle(1)]);
  changeKey();
  assert.deepEqual([...(await busy(50)), ...(await idle(50))], all(100, "host-rejected"));
  clock.ms += 86_400_000;
  await busy(50);
  assert.deepEqual(host.refused, ["WEB01", "WEB01"]);
});

test("a host that allows no replay after all refuses two tickets at most, and the failure is not the caller's", async (t) => {
  const { host, process } = site(t, { racf: { replay: false } });
  assert.deepEqual(await process()(20), ["ok", ...all(19, "host-rejected")]);
  assert.ok(host.refused.length <= 2);
});

test("once their tickets are taken, processes write nothing to the store, and can do without it", async (t) => {
  const { store, process } = site(t);
  const nodes = [process(), process()];
  const commit = t.mock.method(store, "commit");
  await Promise.all(nodes.map((calls) => calls(50)));
  assert.equal((await Promise.all(commit.mock.calls.map(({ result }) => result))).filter(Boolean).length, 4);
  t.mock.method(store, "get", () => Promise.reject(Object.assign(new Error(), { code: "down" })));
  assert.deepEqual([await nodes[0](1), await nodes[0](1, "WEB02")], [["ok"], ["down"]]);
});

test("a user's calls wait for each other within their deadline, and only so many of them", async (t) => {
  const { host, process } = site(t);
  const calls = process();
  await calls(1);
  let resume;
  host.stall = new Promise((resolve) => (resume = resolve));
  const stalled = calls(2);
  assert.deepEqual(await calls(1, "WEB01", 10), ["host-busy"]);
  const waiting = calls(1000);
  assert.deepEqual(await calls(1), ["host-busy"]);
  resume();
  assert.deepEqual([...(await stalled), ...(await waiting)], all(1002, "ok"));
});

test("a call waits for the user's first ticket to be judged only within its own deadline", async (t) => {
  const { host, process } = site(t);
  const calls = process();
  let resume;
  host.stall = new Promise((resolve) => (resume = resolve));
  const first = calls(1);
  assert.deepEqual(await calls(1, "WEB01", 10), ["host-busy"]);
  assert.equal(host.failure.outcome, "not-sent");
  resume();
  assert.deepEqual(await first, ["ok"]);
});

test("without replay no ticket is sent twice, and a user who has used up the recent seconds is busy", async (t) => {
  const { clock, host, process } = site(t, { ours: { replay: false }, racf: { replay: false } });
  const calls = process();
  assert.deepEqual(await calls(32), [...all(30, "ok"), "host-busy", "host-busy"]);
  assert.deepEqual(await calls(1, "WEB02"), ["ok"]);
  clock.ms += 2000;
  assert.deepEqual(await process()(3), ["ok", "ok", "host-busy"]);
  assert.deepEqual(host.refused, []);
});

test("a refused user is tried again after a pause, once the host has taken another user's ticket", async (t) => {
  const { clock, host, process } = site(t);
  const calls = process();
  host.barred.add("WEB01");
  await calls(3);
  assert.ok(host.failure.refusal, "stored calls wait while the key may be at fault");
  host.barred.clear();
  clock.ms += 1000;
  assert.deepEqual([await calls(1, "WEB02"), await calls(1)], [["ok"], ["host-rejected"]]);
  assert.ok(!host.failure.refusal, "one user holds up no other's stored calls");
  clock.ms += 300_000;
  assert.deepEqual(await calls(3), all(3, "ok"));
  assert.deepEqual(host.refused, ["WEB01"]);
});

test("a user whom alone the host refuses gets two tickets in all, unless it is revoked already", async (t) => {
  const { clock, host, process } = site(t);
  const calls = process();
  host.barred.add("WEB01");
  host.revoked.add("WEB03");
  for (let day = 0; day < 5; day++, clock.ms += 86_400_000)
    for (const user of ["WEB02", "WEB01", "WEB03"]) await calls(3, user);
  assert.deepEqual(host.refused, ["WEB01", "WEB01"]);
  host.revoked.clear();
  assert.deepEqual(await calls(3, "WEB03"), all(3, "ok"));
});
