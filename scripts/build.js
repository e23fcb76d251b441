// Compiles src/ into dist/, and writes the editors' schemas/.
// Type errors are the business of `npm run typecheck`, which keeps a first start short.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { install } from "./install.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
// The compiler is missing in a fresh clone under `npm pack`, and in a global install from a git URL.
if (!existsSync("node_modules/esbuild")) install();
const { build } = await import("esbuild");
rmSync("dist", { recursive: true, force: true });
await build({ entryPoints: ["src/**/*.ts"], outdir: "dist", format: "esm", target: "es2023", platform: "node" });
chmodSync("dist/cli/main.js", 0o755);
execFileSync(process.execPath, ["dist/cli/main.js", "schemas"], { stdio: ["ignore", "ignore", "inherit"] });
writeFileSync("dist/.built", "");
