import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { installMqStandIn } from "./mq/install.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** The `XDG_CACHE_HOME` of the tests, so that they compile each COBOL program once. */
export const cacheHome = join(root, "node_modules", ".cache");

/** A path in the shared material beside the checkout, which tests read in place. */
export const shared = (...parts) => join(root, "..", "shared", ...parts);

const runs = (command, ...args) => spawnSync(command, args, { stdio: "ignore" }).status === 0;
const onPath = (command) => runs("sh", "-c", `command -v ${command}`);

/** Debian's own Python, which is the one that its zeep package serves. */
export const python = existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3";

/** Its manifest names the other libraries of JAX-WS. */
export const jaxWsRuntime = "/usr/share/java/jaxws-rt.jar";

const requirements = {
  shared: ["the folder ../shared beside the checkout", () => existsSync(shared("corpus"))],
  cobc: ["GnuCOBOL (Debian: gnucobol3)", () => onPath("cobc")],
  iconv: ["glibc's iconv", () => runs("iconv", "-f", "IBM939", "-t", "UTF-8")],
  xmllint: ["xmllint (Debian: libxml2-utils)", () => onPath("xmllint")],
  xsltproc: ["xsltproc (Debian: xsltproc)", () => onPath("xsltproc")],
  zeep: ["Python's zeep (Debian: python3-zeep)", () => runs(python, "-c", "import zeep")],
  php: ["PHP's SoapClient (Debian: php-cli, php-soap)", () => runs("php", "--rc", "SoapClient")],
  jaxws: [
    "JAX-WS and a JDK (Debian: jaxws, default-jdk-headless)",
    () => existsSync(jaxWsRuntime) && ["wsimport", "javac"].every(onPath),
  ],
  wcf: ["PowerShell 7 and Mono (conda-forge: powershell, mono)", () => ["pwsh", "mcs", "xsd"].every(onPath)],
  s3270: ["s3270 (Debian: s3270)", () => onPath("s3270")],
  openssl: ["openssl (Debian: openssl)", () => onPath("openssl")],
  redis: ["redis-server (Debian: redis-server)", () => onPath("redis-server")],
  nginx: ["nginx (Debian: nginx-light)", () => onPath("nginx")],
  chromium: ["chromium (Debian: chromium)", () => onPath("chromium")],
  tmux: ["tmux (Debian: tmux)", () => onPath("tmux")],
  prlimit: ["prlimit (Debian: util-linux)", () => onPath("prlimit")],
  python: ["Python 3 (Debian: python3)", () => runs(python, "-c", "import pty")],
  tshark: ["tshark (Debian: tshark)", () => onPath("tshark")],
  mq: ["a C compiler (Debian: gcc) and ibmmq from npm, on Linux x64", () => installMqStandIn(cacheHome)],
  git: ["git", () => onPath("git")],
};

const found = new Map();

function isThere(name) {
  if (!found.has(name)) found.set(name, requirements[name][1]());
  return found.get(name);
}

/** Options for a test or suite that depends on something outside: it is skipped without it, and fails in CI. */
export function needs(...names) {
  const missing = names.filter((name) => !isThere(name)).map((name) => requirements[name][0]);
  if (missing.length === 0) return {};
  const reason = `needs ${missing.join(" and ")}`;
  if (process.env.CI) throw new Error(`${reason}; CI may not skip a test`);
  return { skip: reason };
}
