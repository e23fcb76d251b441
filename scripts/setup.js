// Makes a checkout ready to run: installs the dependencies and builds dist/, each only when out of date.
import { lstatSync, readdirSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { install } from "./install.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// `npm ci` would empty the folder that a link leads to, which other checkouts use.
const isShared = lstatSync("node_modules", { throwIfNoEntry: false })?.isSymbolicLink();
if (!isShared && changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) install();
const sources = ["src", ...readdirSync("src", { recursive: true }).map((path) => `src/${path}`)];
if (sources.some((path) => changedAt(path) > changedAt("dist/.built"))) await import("./build.js");
