import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { readSite } from "../../../src/compiler/descriptor/read-site.js";
import { Diagnostics } from "../../../src/core/diagnostics/diagnostics.js";
import { addTerminal } from "../../../src/index.js";
import { startSandbox } from "../../../src/sandbox/sandbox.js";
import { tempFolder } from "../../support/files.js";
import { root } from "../../support/needs.js";
import { at, field, hex, screen, startTerminalHost, stream } from "../../support/terminal-host.js";

test("a program starts a transaction, replies, hears an unsolicited screen and deletes its terminal", async (t) => {
  const host = await startTerminalHost((peer) => peer.write(screen("WELCOME")), { functions: [] });
  t.after(() => host.close());
  const terminal = await addTerminal(host.url, { lu: "LU7", codepage: "cp500" });
  const [peer] = (await terminal.nextEvent()) && host.peers;
  assert.equal(terminal.lu, "LU7");
  assert.throws(() => terminal.start("ACCT"), /only on an empty screen/);
  terminal.reply({ key: "CLEAR" });
  await peer.read();
  peer.write(hex("f1 c2"));
  assert.ok((await terminal.nextEvent()).ready);

  terminal.start("ACCT", "1");
  assert.equal((await peer.read()).text, "ACCT 1");
  peer.write(screen(field.label, "PIN", field.hidden, "0000", field.label));
  const { fields } = (await terminal.nextEvent()).screen;
  const look = { protected: false, numeric: false, bright: false, hidden: true };
  assert.deepEqual(fields[1], { row: 1, column: 6, length: 4, text: "", ...look });
  for (const wrong of [
    { fields: [{ ...fields[1], text: "12345" }] },
    { key: "PF25" },
    { cursor: { row: 1, column: 81 } },
  ]) {
    assert.throws(() => terminal.reply(wrong), { code: "bad-request", outcome: "not-sent" });
  }
  terminal.reply({ key: "PF2", fields: [{ ...fields[1], text: "12" }], cursor: { row: 2, column: 1 } });
  assert.deepEqual((await peer.read()).bytes, stream(hex("f2 c150"), at(1, 6), "12"));
  peer.write(screen("DONE"));
  await terminal.nextEvent();

  assert.equal(await terminal.nextEvent(1), undefined);
  peer.write(screen("SHUTDOWN IN 5 MINUTES"));
  assert.equal((await terminal.nextEvent()).screen.lines[0], "SHUTDOWN IN 5 MINUTES");
  const last = terminal.nextEvent();
  await assert.rejects(terminal.nextEvent(), /still waiting/);
  terminal.delete();
  assert.deepEqual(await last, { type: "end", reason: "the terminal was closed" });
  await peer.closed;
});

test("bad options are refused before anything is dialled", async () => {
  const url = "tn3270://127.0.0.1:1";
  for (const options of [{ model: 6 }, { codepage: "x" }, { lu: "A B" }])
    await assert.rejects(addTerminal(url, options), RangeError);
  await assert.rejects(addTerminal("telnet://127.0.0.1:1"), /scheme telnet/);
});

test("the manual's example shows the offline bank's sign-on screen", async (t) => {
  const sandbox = await startSandbox(readSite(join(root, "hostfacade.yaml"), new Diagnostics()).hosts.get("bank"));
  t.after(() => sandbox.close());
  const [example] = /^import \{ addTerminal \}[^`]*/m.exec(
    readFileSync(join(root, "docs/reference/library.md"), "utf8"),
  );
  const source = example
    .replace('"hostfacade"', JSON.stringify(import.meta.resolve("../../../src/index.js")))
    .replace("tn3270://127.0.0.1:3011", sandbox.urls.epi[0]);
  const log = t.mock.method(console, "log", () => undefined);
  await import(join(tempFolder({ "example.mjs": source }), "example.mjs"));
  assert.match(log.mock.calls[0].arguments[0], /Sign on/);
});
