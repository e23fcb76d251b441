import assert from "node:assert/strict";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { open } from "lmdb";
import { openStore } from "../../../../src/runtime/store/open-store.js";
import { tempFolder } from "../../../support/files.js";
import { opened, storeConformance, table } from "../../../runtime/store/store.fixture.js";

storeConformance("embedded", {}, async () => ({ folder: join(tempFolder(), "state") }));

test("the embedded store makes its folder at the first write, for its owner alone", async (t) => {
  const folder = join(tempFolder(), "state");
  const store = await opened(t, { folder });
  assert.deepEqual([await store.get(table, "a"), await store.count(table), existsSync(folder)], [undefined, 0, false]);
  await store.commit([{ table, key: "a", value: "1" }]);
  assert.equal(statSync(folder).mode & 0o077, 0);
});

test("a folder that cannot be made is store-unavailable", async (t) => {
  const store = await opened(t, { folder: join(tempFolder({ file: "" }), "file", "state") });
  await assert.rejects(store.commit([{ table, key: "a", value: "1" }]), { code: "store-unavailable" });
});

test("an embedded store of a later format is refused", async () => {
  const folder = tempFolder();
  const root = open({ path: join(folder, "state.mdb"), overlappingSync: false });
  await root.openDB("about", { encoding: "json" }).put("format", "2");
  await root.close();
  await assert.rejects(openStore({ folder }), /has the format 2, and this release reads 1/);
});

test("the embedded store's files are its owner's alone, also in a folder that is open to all", async (t) => {
  const folder = tempFolder();
  await (await opened(t, { folder })).commit([{ table, key: "a", value: "1" }]);
  for (const name of ["state.mdb", "state.mdb-lock", "mutex.mdb", "mutex.mdb-lock"])
    assert.equal(statSync(join(folder, name)).mode & 0o077, 0);
});
