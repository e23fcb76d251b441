import assert from "node:assert/strict";
import { cpSync, renameSync, rmSync } from "node:fs";
import { test } from "node:test";
import { maskedSiteFile } from "../../../../src/compiler/descriptor/site/masked-site.js";
import { servePay, verdictOf } from "../../../runtime/calls/project.js";
import { scrape, send } from "../../operating/support.js";
import { api, keyed, read, rent, stateOf, withTokens } from "../../../runtime/store/operators.fixture.js";
const later = { prefer: "respond-async" };
const accept = (pay, role) => api(pay, "store/accept-loss", { role, method: "POST", body: { reason: "No backup" } });

test("a lost store is named everywhere, and refuses what needs it until an operator accepts the loss", async (t) => {
  const pay = await servePay(t, withTokens);
  await pay.rest("post", rent, keyed);
  const statusUrl = (await pay.rest("post", rent, later)).headers.get("location");
  await pay.dispatch();
  assert.equal((await accept(pay, "operator")).status, 404);
  await pay.server.close();
  rmSync(stateOf(pay), { recursive: true });
  await pay.restart();

  assert.deepEqual(verdictOf(await pay.rest("post", rent, keyed)), [503, "store-unavailable", "unknown"]);
  assert.deepEqual(verdictOf(await pay.get(statusUrl)), [503, "store-unavailable", "unknown"]);
  assert.deepEqual(verdictOf(await pay.rest("post", rent, later)), [503, "store-unavailable", "not-sent"]);
  assert.equal((await pay.rest("post", rent)).json.serial, 3);

  const reason = `${stateOf(pay)}/state.mdb has been deleted`;
  assert.equal(pay.server.log.find(({ msg }) => /store is lost/.test(msg)).reason, reason);
  const { storeLoss } = (await api(pay, "status")).body;
  assert.deepEqual([storeLoss.kind, storeLoss.reason], ["deleted", reason]);
  assert.match(storeLoss.remedy, /^put the store back/);
  assert.match(storeLoss.consequence, /will post again/);
  const ready = await send(`${pay.server.adminUrl}/readyz`);
  assert.deepEqual([ready.status, ready.json], [200, { status: "ready", store: "lost", loss: "deleted" }]);
  const figures = async () => {
    const metric = await scrape(pay.server);
    return [metric("store_up"), metric("store_lost", { kind: "deleted" })];
  };
  assert.deepEqual(await figures(), [0, 1]);

  assert.equal((await accept(pay, "viewer")).status, 403);
  const { body: entry } = await accept(pay, "operator");
  assert.deepEqual([entry.by, entry.action, entry.reason, entry.loss], ["otto", "accept-loss", "No backup", reason]);
  assert.deepEqual((await api(pay, "audit")).body.entries, [entry]);
  assert.deepEqual(await figures(), [1, 0]);
  await pay.restart();
  assert.equal((await pay.rest("post", rent, keyed)).json.serial, 4);
});

test("a loss under a running server leaves an unkeyed call not-sent, and the log warns of retries", async (t) => {
  const pay = await servePay(t);
  assert.equal((await pay.rest("post", rent, later)).status, 202);
  await pay.dispatch();
  rmSync(stateOf(pay), { recursive: true });
  assert.deepEqual(verdictOf(await pay.rest("post", rent, later)), [503, "store-unavailable", "not-sent"]);
  await pay.dispatch();
  assert.match(pay.server.log.find(({ msg }) => /store is lost/.test(msg)).remedy, /first have callers stop/);
});

test("a call that waits in an older copy is not sent again, and becomes an unknown outcome", async (t) => {
  const clock = { now: Date.parse("2026-03-02T03:00:00Z") };
  const pay = await servePay(t, { ...withTokens, clock, host: "hours: { zone: UTC, open: [06:00-22:00] }" });
  assert.equal((await pay.rest("overnight", rent, { ...keyed, "x-request-id": "once" })).status, 202);
  cpSync(stateOf(pay), `${stateOf(pay)}.old`, { recursive: true });
  clock.now += 6 * 3_600_000;
  await pay.dispatch();
  rmSync(stateOf(pay), { recursive: true });
  renameSync(`${stateOf(pay)}.old`, stateOf(pay));

  assert.match((await accept(pay, "operator")).body.loss, /an older copy/);
  await pay.dispatch();
  assert.deepEqual(verdictOf(await pay.rest("overnight", rent, keyed)), [409, "conflict", "unknown"]);
  assert.deepEqual([pay.host.calls.length, (await api(pay, "unknown")).body.calls[0].requestId], [1, "once"]);
});

test("a state that is an address without its scheme is an error, and its password is never shown", () => {
  const addresses = [
    ...[":Hunter2@cache:6379", "app:Hunter2@cache", "Hunter2@cache", "//:Hunter2@cache:6379/0", "app:a/Hunter2@cache"],
    ...["redis:/:Hunter2@cache", "redis//:Hunter2@cache", "redis:Hunter2@cache", "reddis://:Hunter2@cache"],
    ...["cache:6380,password=Hunter2", "cache:6379/0", "10.0.0.7", "[::1]:6379", "localhost", "cache.example.com"],
    ...["redis//cache", "", " "],
  ];
  for (const address of addresses) {
    const written = JSON.stringify(address);
    for (const { file, settings, text } of [
      read(written),
      read(`{ url: ${written} }`),
      read('"${AT}"', { AT: address }),
    ]) {
      assert.equal(settings, undefined, address);
      assert.match(text, /hostfacade.yaml:1:.*must be/s, address);
      assert.doesNotMatch(text + maskedSiteFile(file), /Hunter2/, address);
    }
  }
});

test("an ordinary folder is no address, and ./ makes a folder of any name", () => {
  for (const folder of ["state", "state.d", "/var/lib/app@2", "../a:b", "C:\\state", "redis-state", "./cache:6379"]) {
    assert.ok(read(JSON.stringify(folder)).settings?.folder, folder);
  }
});
