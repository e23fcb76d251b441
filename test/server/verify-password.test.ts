import assert from "node:assert/strict";
import { test } from "node:test";
import { failureAt } from "../../src/core/diagnostics/progress.js";
import { StartQueue } from "../../src/server/start/start-queue.js";
import { passwordVerifier } from "../../src/server/verify-password.js";

// Any other outcome would count towards the user's lockout.
test("a password that never reached its host is known not to have been sent", async () => {
  const site = { hosts: new Map([["bank", { name: "bank" }]]) };
  const [full, closed] = [0, 1].map((size) => new StartQueue(size, { warn() {} }));
  closed.close();
  const cases = [
    ["server-busy", "bank", full],
    ["server-busy", "bank", closed],
    ["host-rejected", "bank"],
    ["host-unavailable", "gone"],
  ];
  for (const [expected, host, startQueue] of cases) {
    const verify = passwordVerifier(() => ({ site, services: [], startQueue }));
    const { code, outcome } = await verify({ user: "U", password: "P" }, host).catch((e) => failureAt("sent", e));
    assert.deepEqual([code, outcome], [expected, "not-sent"]);
  }
});
