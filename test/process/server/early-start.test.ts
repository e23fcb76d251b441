import assert from "node:assert/strict";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileClockTickMs } from "../../../src/server/reload/snapshot.js";
import { EarlyStart } from "../../../src/server/start/early-start.js";
import { minOutlinedOperations, OutlineCache } from "../../../src/server/start/outline-cache.js";
import { numberingHost } from "../../runtime/calls/project.js";
import { callBy, copybook, siteFile } from "../../server/echo-project.js";
import { spawnCli } from "../../support/cli.js";
import { tempFolder, writeFiles } from "../../support/files.js";
import { serveFolder } from "../../support/server.js";
import { deferred, until } from "../../support/waiting.js";
import { follow, served } from "../cli/running.js";

const record = copybook("05 NOTE PIC X(8).", "05 MOTTO PIC X(4).", "05 SERIAL PIC 9(9) COMP.");
const operation = (name, more = "", request = "note: NOTE") =>
  `  ${name}: { program: P, commarea: rec.cpy, request: { ${request} }, response: { serial: SERIAL }, ${more} }\n`;
const service = (name, ...operations) => ({
  [`services/${name}.service.yaml`]: `service: ${name}\nhost: bank\noperations:\n${operations.join("")}`,
});
const fillers = Array.from({ length: minOutlinedOperations }, (_, n) => operation(`op${n}`));

const services = {
  "services/rec.cpy": record,
  ...service(
    "a",
    operation("echo"),
    operation("byNote", 'rest: "GET /{note}"'),
    operation("open", "", "note: NOTE, motto: MOTTO"),
  ),
  ...service(
    "b",
    operation("echo", "doubts: [It is unsure.]"),
    operation("marks", "", "motto: { $field: MOTTO, $sensitive: true }"),
    operation("tool", "tool: true, readOnly: true, description: Reads."),
  ),
  "services/c.service.yaml": `service: c\nhost: bank\nrestPath: /rest/a\noperations:\n${operation("fixed", "rest: GET /fixed", "")}`,
  ...service("filler", ...fillers),
};

/** A site that has been served once. After `restart`, nothing compiles unasked until `finish`. */
async function servedOnce(t, { files = {}, cache = tempFolder() } = {}) {
  const host = await numberingHost(t);
  const folder = tempFolder({ "hostfacade.yaml": siteFile(host.url), ...services, ...files });
  let gate = deferred();
  const { compile } = EarlyStart.prototype;
  t.mock.method(EarlyStart.prototype, "compile", async function (path) {
    await gate.promise;
    if (site.roundsToFail-- > 0) throw new Error("EMFILE");
    return compile.call(this, path);
  });
  const site = {
    host,
    folder,
    cache,
    roundsToFail: 0,
    isEarly: () => site.server.deployment.early !== undefined,
    compiled: () => site.server.deployment.calls.latest().services.map(({ name }) => name),
    finish: () => (gate.resolve(), site.server.deployment.loaded),
    stop: () => (gate.resolve(), site.server?.close()),
    /** Gives the answer to come, once the server has taken the request. */
    async send(...request) {
      const arrived = deferred();
      subscribe("http.server.request.start", arrived.resolve);
      const answer = site.ask(...request);
      await arrived.promise;
      unsubscribe("http.server.request.start", arrived.resolve);
      return { answer };
    },
    async restart(edits = {}) {
      await site.stop();
      writeFiles(folder, edits);
      // A file that is newer than this counts as still being written.
      const settledAt = Date.now() + 2 * fileClockTickMs;
      await until(() => Date.now() > settledAt);
      gate = deferred();
      site.server = await serveFolder(folder, { outlines: new OutlineCache(cache), allowErrors: true });
    },
    async ask(path, body, headers) {
      const request = body && { method: "POST", body: JSON.stringify(body) };
      const response = await fetch(new URL(path, site.server.url), {
        ...request,
        headers: {
          "x-request-id": "same",
          "content-type": "application/json",
          accept: "application/json, text/event-stream",
          ...headers,
        },
      });
      const text = (await response.text()).replaceAll(site.server.url, "");
      return { status: response.status, text, replayed: response.headers.get("idempotent-replayed") };
    },
  };
  t.after(site.stop);
  await site.restart();
  assert.equal(site.isEarly(), false);
  return site;
}

test("an unchanged site answers before it is compiled, as it did when it was", async (t) => {
  const site = await servedOnce(t);
  const own = ["/soap/b?wsdl", "/rest/b/openapi.json", "/rest/b/echo"];
  const ofAll = [
    ["/"],
    ["/nowhere"],
    ["/calls/none"],
    ["/mcp", { jsonrpc: "2.0", id: 1, method: "tools/list" }],
    ["/docs/soap.json?service=filler"],
  ];
  const askAll = () => Promise.all(ofAll.map((request) => site.ask(...request)));
  const askOwn = () => Promise.all(own.map((path) => site.ask(path)));
  const before = [await askOwn(), await askAll()];
  assert.deepEqual(
    before.flat().map(({ status }) => status),
    [200, 200, 405, 200, 404, 404, 200, 200],
  );
  await site.restart();
  assert.deepEqual([site.isEarly(), site.compiled()], [true, []]);
  const health = async (path) => (await (await fetch(site.server.adminUrl + path)).json()).status;
  const [waiting, metrics, readiness] = [askAll(), fetch(`${site.server.adminUrl}/metrics`), health("/readyz")];

  await t.test("a request compiles only its own service", async () => {
    assert.equal((await callBy.rest(site.server.url, { note: "x" }, "a")).body.serial, 1);
    assert.deepEqual(site.compiled(), ["a"]);
    assert.deepEqual(await askOwn(), before[0]);
    assert.equal((await callBy.soap(site.server.url, { note: "x" }, "b")).body.serial, "2");
    assert.deepEqual(site.compiled(), ["a", "b"]);
  });
  await t.test("a compiled service's parameter does not take the path of one that is not", async () => {
    assert.equal((await site.ask("/rest/a/fixed")).status, 200);
    assert.deepEqual(site.compiled(), ["a", "b", "c"]);
  });
  await t.test("what needs the whole site waits for it, and warnings follow", async () => {
    assert.equal(await Promise.race([readiness, health("/healthz")]), "alive");
    await site.finish();
    assert.deepEqual(await waiting, before[1]);
    assert.equal((await metrics).status, 200);
    assert.equal(await readiness, "ready");
    assert.ok(site.server.deployment.current.diagnostics.some(({ code }) => code === "doubt"));
  });
});

test("a field is masked although the service that marks it has not been compiled", async (t) => {
  const site = await servedOnce(t);
  await site.restart();
  site.host.before = () => ({ abend: "ASRA" });
  await site.ask("/rest/a/open", { note: "visible", motto: "HUSH" });
  const { failures } = site.server.deployment.calls;
  const capture = failures.find(failures.all[0].id);
  assert.deepEqual([site.compiled(), /visible/.test(capture), /HUSH/.test(capture)], [["a"], true, false]);
});

test("stored calls wait for the whole site, and are then sent once", async (t) => {
  const site = await servedOnce(t);
  const later = { prefer: "respond-async" };
  site.server.deployment.calls.inFlight.draining = true;
  const first = JSON.parse((await site.ask("/rest/b/echo", { note: "old" }, later)).text);
  await site.restart();
  const second = JSON.parse((await site.ask("/rest/a/echo", { note: "new" }, later)).text);
  const { state } = site.server.deployment;
  await state.round().then(() => state.idle());
  assert.deepEqual([site.compiled(), site.host.calls.length], [["a"], 0]);
  await site.finish();
  const answerTo = ({ statusUrl }) => site.ask(statusUrl);
  await until(async () => (await answerTo(first)).status !== 202 && (await answerTo(second)).status !== 202);
  const answers = [(await answerTo(first)).text, (await answerTo(second)).text];
  assert.deepEqual(answers.sort(), ['{"serial":1}', '{"serial":2}']);
});

test("a key is not taken for one of an operation that has not been compiled", async (t) => {
  const site = await servedOnce(t);
  const key = { "idempotency-key": "k" };
  // The route passes from c.fixed to a.heir, and c.fixed lives on elsewhere.
  const c = (route) => ({
    "services/c.service.yaml": `service: c\nhost: bank\nrestPath: /rest/a\noperations:\n${operation("fixed", `rest: POST ${route}`)}`,
  });
  await site.restart(c("/pay"));
  const first = await site.ask("/rest/a/pay", { note: "x" }, key);
  await site.restart({ ...c("/moved"), ...service("a", operation("heir", "rest: POST /pay")) });
  const other = { "idempotency-key": "other" };
  await site.ask("/rest/a/moved", { note: "x" }, other);
  await site.restart();
  assert.deepEqual(await site.ask("/rest/a/pay", { note: "x" }, key), { ...first, replayed: "true" });
  assert.deepEqual(await site.ask("/rest/a/pay", { note: "x" }, other), {
    status: 200,
    text: '{"serial":3}',
    replayed: null,
  });
  assert.deepEqual(site.compiled(), ["a"]);
});

test("any change makes one start compile first, and a mistake makes all", async (t) => {
  const site = await servedOnce(t);
  const outlineFile = () => join(site.cache, readdirSync(site.cache)[0]);
  const changes = {
    "a damaged outline": () =>
      writeFileSync(outlineFile(), readFileSync(outlineFile(), "utf8").replace("MOTTO", "MOTTE")),
    "a deleted cache": () => rmSync(site.cache, { recursive: true }),
    "a copybook of the same size": () => ({ "services/rec.cpy": record.replace("X(8)", "X(9)") }),
    "a new descriptor": () => service("d", operation("echo")),
    "a removed descriptor": () => rmSync(join(site.folder, "services/d.service.yaml")),
    "a host's code page": () => ({ "hostfacade.yaml": siteFile(site.host.url, { host: "codepage: IBM-500" }) }),
  };
  for (const [what, change] of Object.entries(changes)) {
    await site.restart(change());
    assert.equal(site.isEarly(), false, what);
  }
  await site.server.edit(service("e", operation("echo")));
  await site.restart();
  assert.equal(site.isEarly(), true, "after a reload");
  for (const edits of [{ "services/e.service.yaml": "servise: e" }, {}]) {
    await site.restart(edits);
    assert.equal(site.server.deployment.current.diagnostics.at(-1).severity, "error");
  }
});

test("a service that is edited during the start waits for the whole site", async (t) => {
  const site = await servedOnce(t);
  await site.restart();
  writeFiles(site.folder, service("b", operation("echo", "", "title: NOTE")));
  const answer = site.ask("/rest/b/echo", { title: "x" });
  assert.equal((await site.ask("/rest/a/echo", { note: "x" })).status, 200);
  assert.deepEqual(site.compiled(), ["a"]);
  await site.finish();
  assert.equal((await answer).text, '{"serial":2}');
});

test("a shutdown refuses the requests that wait, and sends none of them", async (t) => {
  const site = await servedOnce(t);
  await site.restart();
  writeFiles(site.folder, service("b", operation("echo")));
  const waiting = [
    await site.send("/rest/b/echo", { note: "x" }),
    await site.send("/rest/b/echo", { note: "x" }, { "idempotency-key": "k" }),
    await site.send(`${site.server.adminUrl}/readyz`),
  ];
  const closed = site.server.close();
  const answers = await Promise.all(waiting.map(({ answer }) => answer));
  const [plain, keyed, readiness] = answers.map(({ text }) => JSON.parse(text));
  assert.deepEqual([plain.status, plain.code, plain.outcome], [503, "server-busy", "not-sent"]);
  assert.deepEqual([keyed.status, keyed.outcome, readiness.status], [503, "unknown", "draining"]);
  await site.stop();
  await closed;
  assert.equal(site.host.calls.length, 0);
});

test("calls go on after a first round that fails, and what waits is answered after the next", async (t) => {
  const site = await servedOnce(t);
  await site.restart();
  const { answer } = await site.send("/");
  site.roundsToFail = 1;
  const loaded = site.finish();
  await until(() => site.server.log.some(({ msg }) => msg === "changed files could not be reloaded"));
  assert.equal((await site.ask("/rest/a/echo", { note: "x" })).status, 200);
  await loaded;
  assert.equal((await answer).status, 200);
});

test("the command starts early, unless it has workers or no cache, and stops without compiling the rest", async (t) => {
  const cwd = tempFolder({ "hostfacade.yaml": siteFile("elm://127.0.0.1:1"), ...services });
  const cache = tempFolder({ file: "" });
  const run = (more = [], XDG_CACHE_HOME = cache) =>
    follow(t, spawnCli(["serve", "--port", "0", ...more], { cwd, env: { ...process.env, XDG_CACHE_HOME } }));
  const stop = async ({ child, exited }) => (child.kill("SIGTERM"), assert.equal(await exited, 0));
  const greeted = async (running) => {
    await stop(await served(running));
    return running.output().replace(/127\.0\.0\.1:\d+/g, "");
  };
  const sortedLines = (text) => text.split("\n").sort();

  await greeted(run(["--workers", "2"]));
  assert.deepEqual(readdirSync(cache), ["file"]);
  const withoutCache = await greeted(run([], join(cache, "file")));
  assert.match(withoutCache, /warning doubt/);
  await greeted(run());
  assert.equal(readdirSync(join(cache, "hostfacade/sites")).length, 1);
  assert.deepEqual(sortedLines(await greeted(run())), sortedLines(withoutCache));
  const stopped = run();
  await stopped.until(/^Serving 4 services at /);
  await stop(stopped);
  assert.doesNotMatch(stopped.output(), /could not be reloaded/);
  assert.deepEqual(readdirSync(cwd).sort(), ["hostfacade.yaml", "services"]);
});
