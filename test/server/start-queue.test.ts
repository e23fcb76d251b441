import assert from "node:assert/strict";
import { test } from "node:test";
import { maxStartWaitMs, StartQueue } from "../../src/server/start/start-queue.js";

const busy = { code: "server-busy", status: 503 };

test("a wait at a start is limited in time and in number, and the log hears of that once", async (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const warn = t.mock.fn();
  const queue = new StartQueue(2, { warn });
  const service = {};
  const [forService, forSite] = [queue.wait(service), queue.wait()];
  await assert.rejects(queue.wait(), busy);
  queue.release(service);
  await forService;
  t.mock.timers.tick(1);
  const later = queue.wait();
  t.mock.timers.tick(maxStartWaitMs - 1);
  await assert.rejects(forSite, busy);
  queue.releaseAll();
  await later;
  assert.equal(warn.mock.callCount(), 1);
  queue.close();
  await assert.rejects(queue.wait(), busy);
});
