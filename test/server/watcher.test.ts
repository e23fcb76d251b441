import assert from "node:assert/strict";
import fs, { linkSync, renameSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { disk } from "../../src/core/files/disk.js";
import { SourceFiles } from "../../src/core/model/source-files.js";
import { SourceWatcher } from "../../src/server/reload/watcher.js";
import { tempFolder } from "../support/files.js";
import { until } from "../support/waiting.js";

/** Watches `a` and the missing `b`. `notices` resolves once a change has been reported. */
async function watching(t: TestContext) {
  const folder = tempFolder({ "sources/a": "1", "elsewhere/.keep": "" });
  const at = (path: string): string => join(folder, path);
  const spy = t.mock.method(fs, "watch");
  syncBuiltinESMExports();
  t.after(() => (spy.mock.restore(), syncBuiltinESMExports()));
  const sources = new SourceFiles(disk);
  sources.files.add(at("sources/a")).add(at("sources/b"));
  let reports = 0;
  const watcher = new SourceWatcher(5, () => reports++, assert.ifError);
  t.after(() => watcher.close());
  async function notices(change: () => unknown): Promise<void> {
    const before = reports;
    await change();
    await until(() => reports > before);
  }
  const follow = (): Promise<void> => watcher.follow(sources);
  await notices(follow);
  const watched = (): string[] => spy.mock.calls.map((call) => String(call.arguments[0]).slice(folder.length + 1));
  return { at, notices, follow, watched };
}

test("only a file that is new or was replaced gets a new watch", async (t) => {
  const { at, notices, follow, watched } = await watching(t);
  await follow();
  assert.deepEqual(watched(), ["sources", "sources/a"]);
  await notices(() => writeFileSync(at("sources/b"), "1"));
  writeFileSync(at("elsewhere/a"), "2");
  await notices(() => renameSync(at("elsewhere/a"), at("sources/a")));
  await follow();
  assert.deepEqual(watched().slice(2), ["sources/a", "sources/b"]);
});

test("a write that goes round the file's folder is seen", async (t) => {
  const { at, notices } = await watching(t);
  await notices(() => linkSync(at("sources/a"), at("elsewhere/link")));
  await notices(() => writeFileSync(at("elsewhere/link"), "2"));
});

test("a folder that may not be read does not count as new at every round", async (t) => {
  const spy = t.mock.method(fs, "watch", () => {
    throw Object.assign(new Error("permission denied"), { code: "EACCES" });
  });
  syncBuiltinESMExports();
  t.after(() => (spy.mock.restore(), syncBuiltinESMExports()));
  const sources = new SourceFiles(disk);
  sources.files.add(join(tempFolder({ key: "" }), "key"));
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const onSettled = t.mock.fn();
  const watcher = new SourceWatcher(5, onSettled, assert.ifError);
  t.after(() => watcher.close());
  for (let round = 0; round < 3; round++) {
    await watcher.follow(sources);
    t.mock.timers.tick(5);
  }
  assert.equal(onSettled.mock.callCount(), 1);
});

test("CHOKIDAR_USEPOLLING finds writes and new files without the system's help", async (t) => {
  process.env.CHOKIDAR_USEPOLLING = "1";
  t.after(() => delete process.env.CHOKIDAR_USEPOLLING);
  const { at, notices, watched } = await watching(t);
  await notices(() => writeFileSync(at("sources/a"), "22"));
  await notices(() => writeFileSync(at("sources/b"), "1"));
  assert.deepEqual(watched(), []);
});
