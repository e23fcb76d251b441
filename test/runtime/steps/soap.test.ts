import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { clientsOf } from "../../server/admin/cards.js";
import { callOf } from "./support.js";
import { envelope, ratesSite, response, result, soap12 } from "./soap.fixture.js";

describe("a SOAP step", () => {
  const site = ratesSite();
  const { requests, answered } = site;
  const ending = ({ code, outcome }) => `${code} ${outcome}`;

  test("speaks SOAP 1.2 where the port does", async () => {
    const code = "<e:Code><e:Value>e:Sender</e:Value><e:Subcode><e:Value>e:Client</e:Value></e:Subcode></e:Code>";
    const fault = envelope(`<e:Fault>${code}<e:Reason><e:Text>No</e:Text></e:Reason></e:Fault>`, soap12);
    const answer = await answered(fault, 400, {}, "convert12");
    assert.deepEqual([answer.code, answer.detail], ["NoRate", "No"]);
    assert.match(requests.at(-1).headers["content-type"], /^application\/soap\+xml;.*action="urn:rates:convert"/);
    assert.ok(requests.at(-1).body.includes(soap12));
  });

  test("tells the console which element is bad, and why", async () => {
    await answered(result("one"));
    const { field, detail, remedy } = await clientsOf(site.server).latestFailure();
    assert.equal(field, "Result");
    assert.match(detail, /^The SOAP service's Result /);
    assert.doesNotMatch(remedy, /copybook/);
  });

  test("reports what became of the call", async () => {
    const fault = (content) => envelope(`<e:Fault><faultcode>e:Server</faultcode>${content}</e:Fault>`);
    for (const [expected, body, status] of [
      ["Worthless completed", result("0.00")],
      ["NoRate completed", fault("<detail><NoRate/></detail>"), 500],
      ["host-abend unknown", fault("<faultstring>Oops</faultstring>"), 500],
      ["bad-host-data completed", result("1.00001")],
      ["bad-host-data completed", result("one")],
      ["bad-host-data completed", response("<Serial>1</Serial>")],
      ["bad-host-data completed", response("<Result>1</Result><Result>2</Result><Serial>1</Serial>")],
      ["bad-host-data unknown", result(1).slice(0, -3)],
      ["bad-host-data unknown", `<!DOCTYPE a [<!ENTITY b "1">]>${result("&b;")}`],
      ["bad-host-data unknown", envelope("<Other/>")],
      ["bad-host-data unknown", result(1) + " ".repeat(10_000)],
      ["bad-host-data unknown", "<html>Bad gateway", 502],
      ["bad-host-data unknown", "", 307],
      ["host-rejected not-sent", "", 401],
    ]) {
      const before = requests.length;
      assert.equal(ending(await answered(body, status)), expected, body.slice(0, 200));
      assert.equal(requests.length, before + 1);
    }
    assert.equal(ending(await callOf(site.server, "down")), "host-unavailable not-sent");
    site.respond = (reply) => reply.destroy();
    assert.equal(ending(await callOf(site.server, "convert")), "host-connection-lost unknown");
    site.respond = (reply) => reply.writeHead(200, { "content-length": 99 }).write("<e", () => reply.destroy());
    assert.equal(ending(await callOf(site.server, "convert")), "host-connection-lost unknown");
  });

  test("ends at its deadline, and refuses calls beyond its limit at once", async () => {
    site.respond = (reply) => reply.write(" ");
    // On a slow machine the time may run out before anything is sent.
    let late;
    do late = ending(await callOf(site.server, "hasty"));
    while (late === "host-unavailable not-sent");
    assert.equal(late, "host-timeout unknown");

    const held = new Promise(
      (resolve) => (site.respond = (reply) => requests.at(-1).headers.authorization && resolve(reply)),
    );
    const first = callOf(site.server, "convert");
    const reply = await held;
    assert.equal(ending(await callOf(site.server, "convert")), "host-busy not-sent");
    reply.end(result(2));
    assert.equal((await first).amount, "2.0000");
  });

  test("stands between programs, and what it lacks is refused before the first", async () => {
    assert.equal(ending(await answered("", 200, {}, "postThenConvert")), "bad-request not-sent");
    assert.equal(ending(await answered("", 200, { memo: "\u0001" })), "bad-request not-sent");
    assert.equal(site.bank.journal.length, 0);
    assert.deepEqual(await answered(result("12.5"), 200, { currency: "EUR" }, "postThenConvert"), { balance: 1012.5 });
    assert.match(requests.at(-1).body, /Amount>1000</);
    assert.equal(ending(await answered("", 404, { currency: "EUR" }, "postThenConvert")), "host-rejected partial");
  });
});
