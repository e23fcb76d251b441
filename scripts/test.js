// Runs the test files named, or all of them, with node's test runner: `node scripts/test.js test/mainframe/codec`.
// `--quick` leaves out the process and interoperability tests.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const tests = fileURLToPath(new URL("../test", import.meta.url));
const given = process.argv.slice(2);
const isQuick = given.includes("--quick");
const flags = given.filter((argument) => argument.startsWith("-") && argument !== "--quick");
const named = given.filter((argument) => !argument.startsWith("-"));
const testsIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith(".test.ts"))
    .map((path) => join(folder, path));
const files = (named.length > 0 ? named : [tests])
  .flatMap((path) => (statSync(path).isDirectory() ? testsIn(path) : [path]))
  .map((path) => resolve(path))
  .sort();

const folderOf = (file) => relative(tests, file).split(sep)[0];
const runsAlone = (file) => ["process", "interop"].includes(folderOf(file));

// The tests import and start the built product.
await import("./setup.js");
const { compileTests } = await import("./test/compile.js");

// Loading the product costs more than most files' tests do, so the files of a mirrored folder share one process.
const scratch = mkdtempSync(join(tmpdir(), "hostfacade-tests-"));
const copyOf = await compileTests(scratch);
const entries = new Set();
for (const file of files.filter((file) => !runsAlone(file))) {
  const entry = join(scratch, `${folderOf(file)}.mjs`);
  writeFileSync(entry, `import ${JSON.stringify(pathToFileURL(copyOf(file)))};\n`, { flag: "a" });
  entries.add(entry);
}
const paths = [...entries, ...(isQuick ? [] : files.filter(runsAlone).map(copyOf))];
if (paths.length === 0) console.error("No test file is among those named.");

// Node reads these at every start, which triples its cost. Only npm needs them, and test/support/npm.ts gives them back.
const { NODE_EXTRA_CA_CERTS: NPM_EXTRA_CA_CERTS, ...env } = process.env;
const options = ["--test-reporter=spec", `--test-concurrency=${availableParallelism()}`, "--test-timeout=900000"];
const { status } =
  paths.length === 0
    ? { status: 1 }
    : spawnSync(process.execPath, ["--enable-source-maps", "--test", ...options, ...flags, ...paths], {
        stdio: "inherit",
        env: { ...env, NPM_EXTRA_CA_CERTS, QUICK_TESTS: isQuick ? "1" : "" },
      });
rmSync(scratch, { recursive: true });
process.exit(status ?? 1);
