import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { createImsHost } from "../../../src/mainframe/ims/ims-host.js";
import { pingIms } from "../../../src/mainframe/ping/ping-ims.js";
import { freePort } from "../../support/sockets.js";
import { rawHost } from "../eci/settings.js";
import { csm, imsSettings, page, reply, rsm, segment } from "./support.js";

const call = { program: "ECHO", segments: [segment("ECHO hello")] };
const confirmed = ({ type }) => (type === "A" ? reply(rsm(4, 97)) : reply(segment("done"), csm(0x20)));

/** `answer` gives the bytes for each message, or nothing, and may end the socket. */
async function mockIms(t, answer = confirmed) {
  const seen = [];
  const url = await rawHost(t, (socket) => {
    t.after(() => socket.destroy());
    socket.on("data", (bytes) => {
      const text = (at, length = 8) => page.decode(bytes.subarray(at, at + length)).trim();
      const message = {
        clientId: text(24),
        type: text(35, 1),
        transaction: text(36),
        datastore: text(44),
        user: text(60),
      };
      seen.push(message);
      const answered = answer(message, socket);
      if (answered) socket.write(answered);
    });
  });
  return { url: url.replace("elm", "ims"), seen };
}

function hostAt(t, urls, more) {
  const host = createImsHost(imsSettings(urls, more));
  t.after(() => host.close());
  return host;
}

const endingOf = (link) =>
  link.then(
    () => "success",
    ({ code, outcome }) => `${code} ${outcome}`,
  );

test("calls share persistent sockets, each with a client id of its own", async (t) => {
  const { url, seen } = await mockIms(t);
  const host = hostAt(t, [url], { pool: { max: 3 } });
  await Promise.all(Array.from({ length: 20 }, () => host.link(call)));
  assert.deepEqual([seen.length, host.stats.opened, new Set(seen.map(({ clientId }) => clientId)).size], [40, 3, 3]);
});

test("an address that is down is passed over, and each may name its datastore", async (t) => {
  const { url, seen } = await mockIms(t);
  const host = hostAt(t, [`ims://127.0.0.1:${await freePort()}`, `${url}/ims2`]);
  for (let count = 0; count < 3; count++) await host.link(call);
  assert.deepEqual([...new Set(seen.map(({ datastore }) => datastore))], ["IMS2"]);
});

test("after a lost commit only an idempotent call is sent again, and no failure has an ECI code", async (t) => {
  let cuts = 0;
  const { url, seen } = await mockIms(t, (message, socket) =>
    message.type === "A" && cuts-- > 0 ? void socket.destroy() : confirmed(message),
  );
  const host = hostAt(t, [url]);
  cuts = 1;
  await assert.rejects(host.link(call), { code: "host-connection-lost", outcome: "unknown", eciCode: undefined });
  assert.equal(seen.length, 2);
  cuts = 1;
  await host.link({ ...call, idempotent: true });
  assert.equal(seen.length, 6);
});

test("the fixed user's refused password is not offered again", async (t) => {
  const { url, seen } = await mockIms(t, () => reply(rsm(8, 40, 8)));
  const host = hostAt(t, [url], { credentials: { user: "FACADE", password: "WRONG" } });
  for (let count = 0; count < 3; count++) assert.equal(await endingOf(host.link(call)), "host-rejected not-sent");
  assert.equal(seen.length, 1);
});

test("the log says how IMS Connect answered a made-up user whom it did not refuse", async (t) => {
  const { url } = await mockIms(t, () => reply(rsm(8, 78)));
  const asAda = { credentials: { user: "ADA", password: "SECRET" } };
  await assert.rejects(hostAt(t, [url], { identity: "caller" }).link(call, asAda), ({ evidence }) =>
    /may lack RACF=Y.*the security manager could not check the sign-on/.test(evidence.reason),
  );
});

test("callers' passwords go only to an IMS Connect that has refused a made-up user", async (t) => {
  const asAda = { credentials: { user: "ADA", password: "SECRET" } };
  const trusting = await mockIms(t, () => reply(segment("DFS064 NOT FOUND"), csm(0)));
  await assert.rejects(hostAt(t, [trusting.url], { identity: "caller" }).link(call, asAda), /cannot vouch/);
  assert.deepEqual(
    trusting.seen.map(({ user }) => user),
    ["HFNOUSER"],
  );

  const checking = await mockIms(t, (message) => (message.user === "ADA" ? confirmed(message) : reply(rsm(8, 40, 4))));
  const host = hostAt(t, [checking.url], { identity: "caller" });
  await Promise.all([host.link(call, asAda), host.link(call, asAda)]);
  assert.equal(
    await endingOf(host.link(call, { credentials: { user: "BOB", password: "X" } })),
    "unauthenticated not-sent",
  );
  await assert.rejects(
    host.link(call, { credentials: { user: "ADA", password: "a pass phrase" } }),
    /at most 8 characters/,
  );
  assert.deepEqual(
    checking.seen.map(({ user }) => user),
    ["HFNOUSER", "ADA", "ADA", "ADA", "ADA", "BOB"],
  );
});

test("whatever bytes come for a request or its ACK, the call ends by its deadline and in doubt", async (t) => {
  const noise = fc.tuple(fc.uint8Array({ maxLength: 40 }), fc.boolean(), fc.boolean(), fc.boolean());
  await Promise.all(
    fc.sample(noise, { seed: 18, numRuns: 40 }).map(async ([bytes, isFramed, atAck, closes]) => {
      const { url, seen } = await mockIms(t, (message, socket) => {
        if (atAck && message.type !== "A") return confirmed(message);
        socket[closes ? "end" : "write"](isFramed ? reply(Buffer.from(bytes)) : bytes);
      });
      const host = hostAt(t, [url], { timeoutMs: 1500 });
      const ending = await endingOf(host.link(call));
      // A busy machine may not connect in time.
      if (seen.length > 0) assert.match(ending, /^host-(timeout|connection-lost) unknown$/);
      assert.equal(host.stats.idle + host.stats.busy, 0);
    }),
  );
});

test("ping stops at the step that fails, and says what to fix", async (t) => {
  const pong = reply(segment("HWSC0030I *PING RESPONSE*"), csm(0));
  const afterPing = (answer) => (message) => (message.transaction === "PING" ? pong : answer);
  for (const [answer, step, fix] of [
    [(_, socket) => void socket.end(), "IMS Connect", /EXIT=/],
    [afterPing(reply(rsm(8, 72))), "datastore", /ims\.datastore/],
    [afterPing(reply(rsm(8, 40, 12))), "datastore", /Change the password/],
    [afterPing(reply(rsm(16, 0x1a, 0x1d))), "datastore", undefined],
  ]) {
    const { url } = await mockIms(t, answer);
    const last = (await pingIms(imsSettings([url]), url)).at(-1);
    assert.deepEqual([last.name, last.result], [step, fix ? "failed" : "ok"]);
    if (fix) assert.match(last.fix, fix);
  }
  const closed = `ims://127.0.0.1:${await freePort()}`;
  assert.match((await pingIms(imsSettings([closed]), closed))[0].fix, /IMS Connect is started/);
});
