import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "node:test";
import { tempFolder } from "../../../support/files.js";
import { root } from "../../../support/needs.js";
import { until } from "../../../support/waiting.js";
import { opened, table } from "../../../runtime/store/store.fixture.js";

for (const file of ["state.mdb", "mutex.mdb"]) {
  test(`a process that stalls with the lock of ${file} holds others up for 10 s, and not once it is dead`, async (t) => {
    const folder = tempFolder();
    const store = await opened(t, { folder });
    const put = (key) => store.commit([{ table, key, value: "1" }]);
    await put("before");
    const stall = `const fs = require("fs");
    require("lmdb").open({ path: process.argv[1], overlappingSync: false }).transactionSync(() => {
      fs.writeSync(1, "locked");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    });`;
    const holder = spawn(process.execPath, ["-e", stall, join(folder, file)], { cwd: root });
    try {
      await once(holder.stdout, "data");
      t.mock.timers.enable({ apis: ["setTimeout"] });
      const first = put("late");
      await new Promise(setImmediate);
      t.mock.timers.tick(10_000);
      t.mock.timers.reset();
      await assert.rejects(first, { code: "store-unavailable" });
      await assert.rejects(put("behind"), { code: "store-unavailable" });
      assert.equal(await store.get(table, "before"), "1");
    } finally {
      holder.kill("SIGKILL");
    }
    await until(() => put("after").catch(() => false));
    assert.deepEqual(
      (await store.list(table, { limit: 9 })).map(([key]) => key),
      ["after", "before"],
    );
  });
}
