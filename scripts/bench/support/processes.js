// Starts what is measured, each in a process of its own.
import assert from "node:assert/strict";
import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, cpSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { inBench, scratchFolder, whenRowEnds } from "./row.js";

export const cli = inBench("../../dist/cli/main.js");

/** The harness's own options are handed on, so that `node --cpu-prof` profiles every contender. */
const nodeOptions = [...process.execArgv, "--import", new URL("probe.js", import.meta.url).href];

/** Its output goes to a file, as a service's would, so that reading the call log costs the harness nothing. */
export async function startServer(script, args, cwd = scratchFolder(), env = {}) {
  const outputFile = join(scratchFolder(), "output");
  const output = openSync(outputFile, "w");
  const child = fork(script, args.map(String), {
    cwd,
    env: { ...process.env, NODE_ENV: "production", ...env },
    execArgv: nodeOptions,
    stdio: ["ignore", output, output, "ipc"],
  });
  closeSync(output);
  const exited = once(child, "exit");
  const stop = () => (child.connected && child.send("exit"), exited);
  whenRowEnds(stop);
  const written = () => readFileSync(outputFile, "utf8");
  const died = () => Promise.reject(new Error(`${script} has ended:\n${written().slice(-2000)}`));
  const ask = async (question) => {
    if (!child.connected) return died();
    child.send(question);
    return (await Promise.race([once(child, "message"), exited.then(() => [])]))[0] ?? died();
  };
  for (; child.connected; await setTimeout(10)) {
    const url = / at (\w+:\/\/\S+)/.exec(written())?.[1];
    if (url) return { url, pid: child.pid, stop, written, usage: () => ask("usage"), retained: () => ask("retained") };
  }
  return died();
}

/** `name` is a script in ../by-hand. */
export const startByHand = (name, stub, connections, ...args) =>
  startServer(inBench(`by-hand/${name}.js`), [stub.ports.elm, connections, ...args]);

export const serve = (folder, env) =>
  startServer(cli, ["serve", "--port", 0], folder, { XDG_CACHE_HOME: join(folder, ".cache"), ...env });

/** `hostfacade serve` on the service in ../site, with all settings but these at their defaults. */
export function startFacade(
  stub,
  connections,
  { transport = "elm", logCalls = false, queue, prepare, site: more, env } = {},
) {
  const folder = scratchFolder();
  const eci = { urls: [`${transport}://127.0.0.1:${stub.ports[transport]}`], pool: { max: connections, queue } };
  const site = { version: 1, log: { calls: logCalls }, ...more, hosts: { stub: { eci }, ...more?.hosts } };
  writeFileSync(join(folder, "hostfacade.yaml"), JSON.stringify(site));
  cpSync(inBench("site"), join(folder, "services"), { recursive: true });
  prepare?.(join(folder, "services"));
  return serve(folder, env);
}

/** Runs a script that ends by itself, and gives its output and what it used. */
export async function runToEnd(args, { cwd, keepOutput = true } = {}) {
  const child = spawn(process.execPath, [...nodeOptions, ...args], {
    cwd,
    stdio: ["ignore", keepOutput ? "pipe" : "ignore", "pipe"],
  });
  whenRowEnds(() => void child.kill());
  const [output, report, [status]] = await Promise.all([
    keepOutput && text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  assert.equal(status, 0, report);
  return { output, ...JSON.parse(report) };
}
