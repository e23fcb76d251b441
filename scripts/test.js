// Runs the test files named, or all of them, with node's test runner: `node scripts/test.js test/mainframe/codec`.
// `--quick` leaves out the process and interoperability tests. `--lint` runs `npm run lint` beside the tests.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { groupsOf, isQuick } from "./test/groups.js";

const tests = fileURLToPath(new URL("../test", import.meta.url));
const given = process.argv.slice(2);
const [quickOnly, withLint] = ["--quick", "--lint"].map((flag) => given.includes(flag));
const flags = given.filter((argument) => /^-(?!-quick$|-lint$)/.test(argument));
const named = given.filter((argument) => !argument.startsWith("-"));
const testsIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith(".test.ts"))
    .map((path) => join(folder, path));
const paths = (named.length > 0 ? named : [tests])
  .flatMap((path) => (statSync(path).isDirectory() ? testsIn(path) : [path]))
  .map((path) => relative(tests, path).replaceAll(sep, "/"))
  .filter((path) => !quickOnly || isQuick(path))
  .sort();
if (paths.length === 0) {
  console.error("No test file is among those named.");
  process.exit(1);
}

// The tests import and start the built product.
await import("./setup.js");
const { compileTests } = await import("./test/compile.js");
const scratch = mkdtempSync(join(tmpdir(), "hostfacade-tests-"));
await compileTests(scratch);

// The test runner starts its files in the order of their names.
const entries = groupsOf(paths).map(([name, members], index) => {
  const entry = join(scratch, `${String(index).padStart(3, "0")}-${name.replaceAll("/", "-")}.js`);
  const imports = members.map((path) => `import ${JSON.stringify(`./test/${path.replace(/\.ts$/, ".js")}`)};\n`);
  writeFileSync(entry, imports.join(""));
  return entry;
});

// Node reads these at every start, which triples its cost. Only npm needs them, and test/support/npm.ts gives them back.
const { NODE_EXTRA_CA_CERTS: NPM_EXTRA_CA_CERTS, ...inherited } = process.env;
const env = { ...inherited, NPM_EXTRA_CA_CERTS, QUICK_TESTS: quickOnly ? "1" : "" };

async function passes(command, args, options) {
  const [status] = await once(spawn(command, args, { stdio: "inherit", env, ...options }), "exit");
  return status === 0;
}

// Tests often wait, so one more than the cores keeps them all busy. The timeout is for a whole folder's process.
const options = ["--test-reporter=spec", `--test-concurrency=${availableParallelism() + 1}`, "--test-timeout=2400000"];
const [testsPass, lintPasses] = await Promise.all([
  passes(process.execPath, ["--enable-source-maps", "--test", ...options, ...flags, ...entries]),
  !withLint || passes("npm run --silent lint", [], { shell: true }),
]);
rmSync(scratch, { recursive: true });
if (withLint) console.log(`Types, ESLint and Prettier ${lintPasses ? "pass." : "FAIL: see `npm run lint`."}`);
process.exit(testsPass && lintPasses ? 0 : 1);
