import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { tempFolder } from "../../support/files.js";
import { root } from "../../support/needs.js";

test("setup installs what is missing, but never through a link to a shared node_modules", () => {
  const cwd = tempFolder({
    "package.json": '{ "type": "module" }',
    "package-lock.json": "{}",
    "src/index.ts": "",
    "scripts/setup.js": readFileSync(join(root, "scripts/setup.js"), "utf8"),
    "scripts/install.js": 'export const install = () => process.stdout.write("installed");',
    "scripts/build.js": "",
  });
  const setUp = (): string => execFileSync(process.execPath, ["scripts/setup.js"], { cwd, encoding: "utf8" });
  symlinkSync(tempFolder(), join(cwd, "node_modules"));
  assert.equal(setUp(), "");
  rmSync(join(cwd, "node_modules"));
  assert.equal(setUp(), "installed");
});
