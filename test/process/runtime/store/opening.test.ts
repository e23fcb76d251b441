// Processes that open the embedded store while another writes, as a new worker or a command does.
import assert from "node:assert/strict";
import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { open } from "lmdb";
import { EmbeddedBackend } from "../../../../src/runtime/store/embedded/embedded-backend.js";
import { tempFolder } from "../../../support/files.js";
import { root } from "../../../support/needs.js";
import { opened, table } from "../../../runtime/store/store.fixture.js";

const run = (script, folder, env) =>
  once(
    spawn(process.execPath, ["--input-type=module", "-e", script, folder], { cwd: root, env, stdio: "inherit" }),
    "exit",
  );

test("no commit is lost while other processes open and close the store", async (t) => {
  // In memory, a commit is short enough to fall within an opening often.
  const folder = mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "hostfacade-test-"));
  const backend = new EmbeddedBackend(folder);
  t.after(() => backend.close().then(() => rmSync(folder, { recursive: true })));
  let acknowledged = 0;
  async function commit() {
    const { stamp } = await backend.commit([{ table, key: `${acknowledged}`, value: "1" }], { commits: 0 });
    assert.equal(stamp.commits, ++acknowledged);
  }
  await commit();
  const reopen = `import { Databases } from "./dist/runtime/store/embedded/databases.js";
    for (let n = 0; n < 400; n++) await (await Databases.open(process.argv[1], {})).close();`;
  let exits;
  void Promise.all([1, 2, 3, 4].map(() => run(reopen, folder))).then((all) => (exits = all));
  while (!exits) await commit();
  assert.deepEqual(exits, Array(4).fill([0, null]));
  assert.equal((await backend.count(table)).result, acknowledged);
});

test("a store's process that leaves in the midst of a commit frees the mutex", { timeout: 30_000 }, async (t) => {
  const folder = tempFolder();
  const child = fork(join(root, "dist/runtime/store/embedded/main.js"), { execArgv: [] });
  t.after(() => child.kill("SIGKILL"));
  child.send([{ id: 1, name: "open", given: [folder, { isNew: true }] }]);
  await once(child, "message");
  const stalling = open({ path: join(folder, "state.mdb"), overlappingSync: false });
  await stalling.transaction(() => {
    child.send([{ id: 2, name: "commit", given: [[{ table, key: "a", value: "1" }], null] }], () => child.disconnect());
    return once(child, "exit");
  });
  await stalling.close();
  assert.equal(await (await opened(t, { folder })).commit([{ table, key: "a", value: "2", expect: null }]), true);
});

for (const [title, spoil] of [
  ["is full of zeros", (folder) => writeFileSync(join(folder, "mutex.mdb"), Buffer.alloc(8192))],
  ["is cut short", (folder) => writeFileSync(join(folder, "mutex.mdb"), "x")],
  ["is gone", (folder) => ["mutex.mdb", "mutex.mdb-lock"].forEach((name) => rmSync(join(folder, name)))],
]) {
  test(`a store whose mutex file ${title} is not lost`, async (t) => {
    const folder = tempFolder();
    const first = await opened(t, { folder });
    await first.commit([{ table, key: "a", value: "1" }]);
    await first.close();
    spoil(folder);
    const second = await opened(t, { folder });
    assert.equal(await second.commit([{ table, key: "a", value: "2", expect: "1" }]), true);
  });
}

test("a process takes up the mutex that others will find, once its own has been deleted", async (t) => {
  const folder = tempFolder();
  const store = await opened(t, { folder });
  await store.commit([{ table, key: "a", value: "1" }]);
  rmSync(join(folder, "mutex.mdb-lock"));
  assert.equal(await store.commit([{ table, key: "a", value: "2", expect: "1" }]), true);
  assert.ok(existsSync(join(folder, "mutex.mdb-lock")));
});

test("a server with one thread in its pool can write", async () => {
  const write = `import { openStore } from "./dist/runtime/store/open-store.js";
    const store = await openStore({ folder: process.argv[1] });
    await store.commit([{ table: { name: "things" }, key: "a", value: "1" }]);
    await store.close();`;
  assert.deepEqual(await run(write, tempFolder(), { ...process.env, UV_THREADPOOL_SIZE: "1" }), [0, null]);
});
