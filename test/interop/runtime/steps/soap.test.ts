import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { createServer as createTlsServer } from "node:https";
import { join } from "node:path";
import { describe, test } from "node:test";
import { createAuthority } from "../../../support/certificates.js";
import { tempFolder } from "../../../support/files.js";
import { needs, root } from "../../../support/needs.js";
import { xpath } from "../../../support/outsiders.js";
import { ratesFiles } from "../../../runtime/steps/rates/files.js";
import { callOf } from "../../../runtime/steps/support.js";
import { convert, ratesSite, result, serve, soap11, urlOf } from "../../../runtime/steps/soap.fixture.js";

const exact = {
  amount: "12345678901234567890.1234",
  memo: " <![CDATA[a]]> & \r\n é 😀 ",
  charges: [
    { cost: 0.1, kind: "fee" },
    { cost: 20, kind: "" },
  ],
  serial: "9223372036854775807",
};

describe("a SOAP step", () => {
  const { requests, answered } = ratesSite();

  test("goes to the site file's address, as a message that the schema allows", needs("xmllint"), async () => {
    await answered(result(1), 200, exact);
    const { url, headers, body } = requests.at(-1);
    assert.deepEqual([url, headers.soapaction], ["/rates?v=2", '"urn:rates:convert"']);
    assert.equal(headers.authorization, `Basic ${btoa("me:pa:ss")}`);
    for (const [local, value] of Object.entries({ Amount: exact.amount, Memo: exact.memo, Serial: exact.serial })) {
      assert.equal(xpath(body, `string(//*[local-name()="${local}"])`), value);
    }
    await answered(result(1));
    const cwd = tempFolder({
      "types.xsd": ratesFiles["money types.xsd"],
      "rates.xsd": xpath(ratesFiles["rates.wsdl"], '//*[local-name()="schema"]').replace("money types", "types"),
      "all.xsd": `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="${soap11}" elementFormDefault="qualified">
        <import namespace="urn:rates" schemaLocation="rates.xsd"/>
        <element name="Envelope"><complexType><sequence>
          <element name="Body"><complexType><sequence><any/></sequence></complexType></element>
        </sequence></complexType></element></schema>`,
    });
    for (const { body: input } of requests.slice(-2)) {
      const run = spawnSync("xmllint", ["--nonet", "--noout", "--schema", "all.xsd", "-"], { cwd, input });
      assert.equal(run.status, 0, `${run.stderr}\n${input}`);
    }
  });
});

test("PHP's SoapServer gets and gives every value exactly", needs("php"), async (t) => {
  const folder = tempFolder({
    "rates.wsdl": ratesFiles["rates.wsdl"].replace("money types", "types"),
    "types.xsd": ratesFiles["money types.xsd"],
  });
  const env = { ...process.env, WSDL: join(folder, "rates.wsdl") };
  const php = spawn("php", ["-S", "127.0.0.1:0", join(root, "test/interop/runtime/steps/rates-server.php")], { env });
  t.after(() => php.kill());
  const url = await new Promise((resolve) =>
    php.stderr.on("data", (data) => /http:[^)]+/.test(data) && resolve(/http:[^)]+/.exec(data)[0])),
  );
  const server = await serve({ bank: { timeout: "120s", soap: { url } } }, convert("convert", "bank"));
  t.after(() => server.close());
  assert.deepEqual(await callOf(server, "convert", exact), exact);
  assert.deepEqual(await callOf(server, "convert", { amount: 5 }), { amount: "5.0000", charges: [] });
  const { code, detail } = await callOf(server, "convert", { currency: "USD" });
  assert.deepEqual([code, detail], ["NoRate", "No rate for dollars"]);
});

test("a SOAP service's certificate is verified", needs("openssl"), async (t) => {
  const authority = createAuthority();
  const outside = createTlsServer(authority.issue("localhost"), (_, reply) => reply.end(result(3)));
  const url = await urlOf(outside, "https");
  const hosts = {
    bank: { timeout: "120s", soap: { url, tls: { ca: authority.certFile } } },
    stranger: { timeout: "120s", soap: { url } },
  };
  const server = await serve(hosts, convert("known", "bank") + convert("unknown", "stranger"));
  t.after(() => (outside.close(), server.close()));
  assert.equal((await callOf(server, "known")).amount, "3.0000");
  const { code, outcome } = await callOf(server, "unknown");
  assert.deepEqual([code, outcome], ["host-unavailable", "not-sent"]);
});
