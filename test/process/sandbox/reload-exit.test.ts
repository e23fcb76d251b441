import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { promisify } from "node:util";
import { tempFolder } from "../../support/files.js";
import { textProgram } from "../../sandbox/start.js";

test("programs load without a warning whatever the project's package.json says", async () => {
  const packages = ["{}", '{ "type": "commonjs" }', '{ "type": "module" }'];
  const folders = packages.map((text) =>
    tempFolder({
      "package.json": text,
      "my host/A.js": textProgram(
        "return one + two;",
        'import one from "./lib/one.js"; import two from "./lib/two.cjs";',
      ),
      "my host/lib/one.js": Buffer.from("\ufeffexport default 1;\r\n", "utf16le"),
      "my host/lib/two.cjs": "module.exports = 2;",
    }),
  );
  const script = `import { startIn } from ${JSON.stringify(import.meta.resolve("../../sandbox/start.js"))};
    for (const folder of ${JSON.stringify(folders)}) {
      const { say, close } = await startIn(folder + "/my host");
      console.log(await say("A"));
      await close();
    }`;
  const output = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script]);
  assert.deepEqual(output, { stdout: "3\n3\n3\n", stderr: "" });
});
