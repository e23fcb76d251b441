// Sets up IBM's real `ibmmq` add-on over the stand-in for IBM's C library, once for each version of either.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { npmEnvironment } from "../npm.js";

const source = fileURLToPath(new URL("libmqm.c", import.meta.url));
/** The second is all of the first's dependencies that is ever run. */
const packages = ["ibmmq@2.1.9", "node-gyp-build@4.8.4"];
/** The package's own script would download IBM's client. The rest undoes what an outer npm passes on. */
const npmFlags = ["--ignore-scripts", "--no-audit", "--no-fund", "--global=false", "--dry-run=false"];

/** Makes the folder aside, since test files run side by side. */
function build(folder) {
  const draft = mkdtempSync(`${folder}-`);
  const run = (command, ...args) =>
    spawnSync(command, args, { cwd: draft, env: npmEnvironment, stdio: ["ignore", "ignore", 2] }).status === 0;
  const headers = ["src", "src/unix"].map((path) => `-Inode_modules/ibmmq/${path}`);
  try {
    if (!run("cc", "--version") || !run("npm", "install", "--prefix", ".", ...npmFlags, ...packages)) return;
    if (run("cc", "-shared", "-fPIC", "-Wall", ...headers, "-o", "libmqm_r.so", source)) renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** False where it cannot be had. Otherwise the processes that this one starts from now on find both. */
export function installMqStandIn(cacheHome) {
  if (process.platform !== "linux" || process.arch !== "x64") return false;
  const version = createHash("sha256").update(readFileSync(source)).update(packages.join()).digest("hex");
  const folder = join(cacheHome, `mq-stand-in-${version.slice(0, 12)}`);
  mkdirSync(cacheHome, { recursive: true });
  if (!existsSync(folder)) build(folder);
  if (!existsSync(folder)) return false;
  Object.assign(process.env, { NODE_PATH: join(folder, "node_modules"), LD_LIBRARY_PATH: folder });
  return true;
}
