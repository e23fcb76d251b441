import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, it } from "node:test";
import { codepageOfServices } from "../../../../src/cli/authoring/import/zosconnect/from-zos-connect.js";
import { tempFolder } from "../../../support/files.js";
import { cobol, project, serveImported } from "./support.js";
import {
  apiFiles,
  assign,
  chars,
  group,
  hidden,
  inFolder,
  move,
  other,
  packed,
  remove,
  serviceEntries,
  serviceProject,
  zip,
  zoned,
} from "./zosconnect.fixture.js";

const record = group("Rec", [chars("Action", 1), zoned("Account", 4), packed("Amount", 5, 2), chars("Note", 3)]);

const projects = (api, fields = record, properties = {}) => ({
  ...inFolder("old/bank", apiFiles(api)),
  ...inFolder("old/pay", serviceProject(fields, properties)),
});
const imported = (files, paths = ["old"]) => project(files).run(paths, { recursive: true });

/** `send` gives the status, the body's text, and in hexadecimal what the program got. */
async function serve(t, files, options = {}) {
  const server = await serveImported(t, files, ["old"], { recursive: true, ...options });
  async function send(line, members, headers = {}) {
    const [method, path] = line.split(" ");
    const body = members ? JSON.stringify(members) : "";
    const all = { "content-type": "application/json", "content-length": Buffer.byteLength(body), ...headers };
    const calls = server.host.calls.length;
    const response = await new Promise((resolve) =>
      request(server.url + path, { method, headers: all }, resolve).end(body),
    );
    return [response.statusCode, await text(response), server.host.calls[calls]?.commarea.toString("hex")];
  }
  return { ...server, send };
}

describe("importing an API of z/OS Connect", () => {
  const api = {
    method: "PUT",
    path: "/accounts/{id}",
    code: 201,
    request: [assign("D", "Action"), move("PathParameters/id", "Account")],
    response: [remove("Body/Rec/Action")],
  };
  const archives = { "old/bank.aar": zip(apiFiles(api)), "old/pay.sar": zip(serviceEntries(record)) };

  for (const [form, files] of Object.entries({ archives, projects: projects(api) })) {
    it(`keeps the route, status, members, their order, and assigned and removed fields, from ${form}`, async (t) => {
      const { send, report } = await serve(t, files);
      assert.equal(report, "");
      assert.deepEqual(await send("PUT /bank/accounts/0042", { Rec: { Action: "X", Amount: -1.5, Note: "A" } }), [
        201,
        `{"Rec":{"Account":42,"Amount":-1.50,"Note":"A"}}`,
        "c4f0f0f4f200150dc14040",
      ]);
    });
  }

  it("finds the service beside the API, or inside its project", () => {
    assert.deepEqual(imported(archives, ["old/bank.aar"]).errors, []);
    const inside = inFolder("old", { ...apiFiles(api), ...inFolder("services/pay", serviceEntries(record)) });
    assert.match(imported(inside).text, /program: PAYPGM/);
  });

  it("takes a query, a header and a body together, even on a GET", async (t) => {
    const steps = [move("QueryParameters/account", "Account"), move("Headers/X-Action", "Action")];
    const parameters = [
      { name: "account", in: "query", type: "integer", default: 7 },
      { name: "unused", in: "query", type: "string" },
    ];
    const swagger = { parameters, responses: { 200: {} } };
    const { send, report } = await serve(t, projects({ method: "GET", request: steps, swagger }));
    const [, , bytes] = await send("GET /bank/pay?account=9&unused=1", { Rec: { Note: "B" } }, { "x-action": "A" });
    assert.equal(bytes, "c1f0f0f0f900000cc24040");
    assert.equal((await send("GET /bank/pay"))[2], "40f0f0f0f700000c404040");
    assert.equal(report, "");
  });

  it("makes an assigned value the default of a member that the Swagger document still shows", async (t) => {
    const schema = { properties: { Rec: { properties: { Action: { type: "string", maxLength: 1 } } } } };
    const swagger = { parameters: [{ in: "body", name: "body", schema }], responses: { 200: {} } };
    const { send } = await serve(t, projects({ request: [assign("D", "Action"), assign("N", "Note")], swagger }));
    assert.match((await send("POST /bank/pay", { Rec: {} }))[2], /^c4.*d54040$/);
    assert.match((await send("POST /bank/pay", { Rec: { Action: "A", Note: "A" } }))[2], /^c1.*d54040$/);
  });

  it("keeps defaults, hidden fields, and a FILLER that callers see", async (t) => {
    const fields = group("Rec", [
      chars("Code", 2, { ...hidden, defaultValue: "AB" }),
      chars("Mark", 1, { ...hidden, defaultValue: "0xFF", isHex: "true" }),
      chars("Fill0", 1, { originalName: "FILLER" }),
      chars("Fill1", 1, { originalName: "FILLER", defaultValue: "C" }),
    ]);
    const { send } = await serve(t, projects({}, fields));
    assert.deepEqual(await send("POST /bank/pay", { Rec: { Fill0: "Z" } }), [
      200,
      `{"Rec":{"Fill0":"Z","Fill1":"C"}}`,
      "c1c2ffe9c3",
    ]);
  });

  it("keeps binary numbers, national text and the slack before an aligned field", async (t) => {
    const at = (start, datatype) => `<startPos>${start}</startPos>${datatype}`;
    const fields = [
      other("Flag", 1, at(1, `<applicationDatatype datatype="CHAR"/>`)),
      other("Count", 4, at(5, `<applicationDatatype datatype="INT" precision="8"/>`)),
      other("Name", 2, at(9, `<marshaller encoding="UTF-16BE"/><applicationDatatype datatype="CHAR"/>`)),
    ];
    const { send } = await serve(t, projects({}, other("Rec", 10, at(1, fields.map(({ xml }) => xml).join("")))));
    const members = { Rec: { Flag: "A", Count: -2, Name: "é" } };
    assert.deepEqual(await send("POST /bank/pay", members), [200, JSON.stringify(members), "c1404040fffffffe00e9"]);
  });

  it("sets the counter of a varying table, and leaves out one with fewer rows than its contract promises", async (t) => {
    const rows = group("Row", [chars("Item", 1)], { minOccurs: 1, maxOccurs: 3, dependsOn: "USED" });
    const files = projects({}, group("Rec", [zoned("Used", 1, hidden), rows]));
    const { send } = await serve(t, files);
    const members = { Rec: { Row: [{ Item: "A" }, { Item: "B" }] } };
    assert.deepEqual(await send("POST /bank/pay", members), [200, JSON.stringify(members), "f2c1c200"]);
    const empty = await serve(t, files, { handler: () => Buffer.from("f0404040", "hex") });
    assert.equal((await empty.send("POST /bank/pay", {}))[1], `{"Rec":{}}`);
  });

  it("passes over invalid data only where two members that callers see share their bytes", async (t) => {
    const handler = () => Buffer.from("c1c2", "hex");
    const both = (first) =>
      projects({}, group("Rec", [chars("Word", 2, first), zoned("Code", 2, { redefines: "WORD" })]));
    const shared = await serve(t, both({}), { handler });
    assert.equal((await shared.send("POST /bank/pay", {}))[1], `{"Rec":{"Word":"AB"}}`);
    assert.match(shared.report, /not-kept: the request's member Code, which redefines Word/);
    const alone = await serve(t, both(hidden), { handler });
    assert.match((await alone.send("POST /bank/pay", {}))[1], /bad-host-data/);
  });

  it("follows a service's settings for padding and empty members", async (t) => {
    const answerWith = async (properties) =>
      (await (await serve(t, projects({}, record, properties))).send("POST /bank/pay", { Rec: { Note: "A" } }))[1];
    assert.match(await answerWith({ trimOutputTrailingWhitespace: false }), /"Action":" ".*"Note":"A {2}"/);
    assert.doesNotMatch(await answerWith({ omitOutputEmptyTags: true }), /Action/);
  });

  it("answers a path that ends in a slash", async (t) => {
    for (const path of ["/", "/pay/"]) {
      const { send } = await serve(t, projects({ path }));
      assert.equal((await send(`POST /bank${path}`, {}))[0], 200, path);
    }
  });

  it("serves a service that no API calls at its own address", async (t) => {
    const { send } = await serve(t, inFolder("old", serviceProject(record)));
    assert.equal((await send("POST /zosConnect/services/pay?action=invoke", { Rec: { Account: 1 } }))[0], 200);
    const [status, , bytes] = await send("POST /zosConnect/services/pay?action=stop", {});
    assert.deepEqual([status, bytes], [400, undefined]);
  });

  it("wraps a channel's containers as IBM does", () => {
    const files = inFolder("old", serviceProject(record, {}, "PAY-DATA"));
    const offline = project({ ...files, "hostfacade.yaml": "hosts: { bank: { sandbox: . } }" });
    const { text, report } = offline.run(["old"]);
    assert.equal(report, "");
    assert.match(text, /name: CHAN\n[^]*payOperation:\n +PAY-DATA:\n +Rec:[^]*payOperationResponse:\n +PAY-DATA:/);
  });

  it("tells the code page for a first site file", () => {
    const { folder } = project(inFolder("old", serviceProject(record, { ccsid: 273 })));
    assert.equal(codepageOfServices([join(folder, "old")]), "IBM-273");
  });
});

describe("what an import from z/OS Connect cannot keep", () => {
  const rule = `<responseMessages code="404" description="Gone"><rule field="Action">N</rule></responseMessages>`;
  const losses = {
    "a response code with a rule": [projects({ more: rule }), /the response 404 Gone \(field=\\?"Action\\?" N\)/],
    "another status for a success": [projects({ code: 202 }), /the status 202, which becomes 200/],
    "a header of the response": [
      projects({ response: [move("Note", "Headers/X-Note")] }),
      /Rec\/Note to the header X-Note/,
    ],
    "a setting of the service": [
      projects({}, record, { omitOutputFieldsByValue: true }),
      /omitOutputFieldsByValue=true/,
    ],
    "a setting of a field": [
      projects({}, group("Rec", [chars("Day", 8, { pattern: "yyyyMMdd" })])),
      /pattern of the field Day/,
    ],
    "a hexadecimal default of a field that a header fills": [
      projects(
        { request: [move("Headers/X-Note", "Note")] },
        group("Rec", [chars("Action", 1), chars("Note", 4, { defaultValue: "0xFF", isHex: "true" })]),
      ),
      /the hexadecimal default of Note/,
    ],
    "another code page": [projects({}, record, { ccsid: 273 }), /the code page 273/],
  };
  for (const [what, [files, words]] of Object.entries(losses)) {
    it(`is one warning and a doubt for ${what}`, () => {
      const { text, report, errors } = imported(files);
      assert.deepEqual([errors, report.match(/ warning /g).length], [[], 1], report);
      assert.match(report, words);
      assert.match(text.split("doubts:")[1], words);
    });
  }

  it("includes fields that were not initialised, with a remedy that works", async (t) => {
    const server = await serve(t, projects({}, record, { initializeInputFields: false }));
    assert.match(server.report, /did not initialise fields[^]*VALUE LOW-VALUES/);
    const copybook = readFileSync(join(server.folder, "services/pay.cpy"), "utf8");
    await server.edit({ "services/pay.cpy": copybook.replace(/( 01 \S+)\./, "$1 VALUE LOW-VALUES.") });
    assert.equal((await server.send("POST /bank/pay", { Rec: { Action: "A" } }))[2], `c1${"00".repeat(10)}`);
  });

  it("includes whatever would break the callers of the API's own Swagger document", () => {
    const schema = { properties: { Rec: { properties: { Fee: { type: "number" } } } } };
    const { report } = imported(projects({ swagger: { responses: { 200: { schema } } } }));
    assert.match(report, /warning not-kept: callers of send would break: response.Rec.Fee was removed/);
  });

  const varying = other("Name", 9, `<marshaller stringType="VARYING"/><applicationDatatype datatype="CHAR"/>`);
  const refusals = {
    "an unknown transform of the request": [
      projects({ request: [`<join><output path="Note"/></join>`] }),
      /the join to Rec\/Note/,
    ],
    "a move to a field that is not there": [
      projects({ request: [move("Headers/A", "Fee")] }),
      /Fee, which the service lacks/,
    ],
    "a type with no picture": [projects({}, group("Rec", [varying])), /no picture for Name/],
    "a missing service": [inFolder("old", apiFiles()), /the service pay was not found/],
    "another provider": [
      { "old/a.sar": zip(serviceEntries(record, {}, "MQ-1.0")) },
      /the provider of the service pay is MQ-1.0/,
    ],
    "a project of the Designer": [
      { "old/src/main/api/openapi.yaml": "", "old/src/main/zosAssets/a.yaml": "" },
      /Designer/,
    ],
  };
  for (const [what, [files, words]] of Object.entries(refusals)) {
    it(`is an error, and no descriptor, for ${what}`, () => {
      const { imported: written, report, errors } = imported(files);
      assert.deepEqual([written, errors], [[], ["not-importable"]]);
      assert.match(report, words);
    });
  }
});

describe("importing a service that was built with a bind file", () => {
  const properties = {
    pay_action: { type: "string", maxLength: 1 },
    pay_line: {
      type: "array",
      maxItems: 2,
      items: { type: "object", properties: { fee: { type: "number", maximum: 9.99 } } },
    },
    pay_count: { type: "integer", maximum: 9999 },
  };
  const schema = (wrapper) => JSON.stringify({ properties: { [wrapper]: { properties, required: ["pay_count"] } } });
  const manifest = {
    ...JSON.parse(serviceEntries(record, { wvRequestInterfaceFile: "", bindfile: "pay.wsbind" })["manifest.yml"]),
    requestSchema: { value: "file:///in.json" },
    responseSchema: { value: "file:///out.json" },
  };
  const entries = [
    "03 PAY-ACTION PIC X.",
    "03 FILLER PIC 9.",
    "03 PAY-LINE OCCURS 2.",
    "05 FEE PIC S9V99 COMP-3.",
    "03 PAY-COUNT PIC 9(4) COMP.",
  ];
  const copybook = cobol(...entries);
  const files = {
    "old/bank.aar": zip(apiFiles({ request: [assign("D", "pay_action")] })),
    "old/pay.sar": zip({
      "manifest.yml": JSON.stringify(manifest),
      "in.json": schema("Rec"),
      "out.json": schema("Out"),
    }),
  };
  const options = (members) => ({ copybook: { copyPath: [tempFolder(members)] } });

  it("takes the layout from the copybook that fits its schemas, and says which", async (t) => {
    const near = {
      A: copybook.replace("PIC X.", "PIC XX."),
      B: copybook.replace("S9V", "S99V"),
      C: cobol(...entries, "03 MORE PIC X."),
    };
    const { send, report, text } = await serve(
      t,
      files,
      options({ ...near, PAY: copybook, "PAY.bak": copybook, README: "Notes." }),
    );
    assert.match(report, /the bind file of pay; check that it was built for a COMMAREA from PAY$/m);
    assert.deepEqual(await send("POST /bank/pay", { Rec: { pay_line: [{ fee: 1.5 }, { fee: -2 }], pay_count: 258 } }), [
      200,
      `{"Out":{"pay_action":"D","pay_line":[{"fee":1.50},{"fee":-2.00}],"pay_count":258}}`,
      "c4f0150c200d0102",
    ]);
    assert.equal((await send("POST /bank/pay", { Rec: {} }))[0], 400);
    assert.match(text, /response:[^]*pay_count: .*\$optional: false/);
  });

  it("is an error where no copybook fits, or two with different bytes do", () => {
    assert.match(imported(files).report, /error not-importable: .* no copybook fits in.json\n.*--copy-path/);
    const both = project(files).run(["old"], options({ A: copybook, B: copybook.replace(" COMP-3", "") }));
    assert.match(both.report, /error not-importable: .* both \S+A and \S+B fit/);
    assert.deepEqual(both.imported, []);
  });
});

describe("a bad archive", () => {
  const entries = serviceEntries(record);
  const sound = zip(entries);
  const centralHeader = "PK\x01\x02";
  /** The archive with another number in the central header of each entry. */
  function patched(bytes, offset, value) {
    const copy = Buffer.from(bytes);
    for (let at = copy.indexOf(centralHeader); at >= 0; at = copy.indexOf(centralHeader, at + 1))
      copy.writeUInt32LE(value, at + offset);
    return copy;
  }
  const withCount = (count) => {
    const copy = Buffer.from(sound);
    for (const fromEnd of [14, 12]) copy.writeUInt16LE(count, copy.length - fromEnd);
    return copy;
  };
  const twice = Buffer.from(
    zip({ ...entries, "manifest.ymk": "" })
      .toString("latin1")
      .replaceAll("ymk", "yml"),
    "latin1",
  );
  const cases = {
    "is empty": [Buffer.alloc(0), /no zip file/],
    "is text": [Buffer.from("not an archive at all, but some words"), /no zip file/],
    "is cut short": [sound.subarray(0, sound.length - 30), /not the whole of one/],
    "was transferred as text": [Buffer.from(sound.toString()), /transfer it in binary|damaged/],
    "is too large": [Buffer.alloc(32 * 1024 * 1024 + 1), /limit/],
    "has too many entries": [withCount(10_001), /10001 entries; the limit is 10000/],
    "unpacks to too much": [patched(sound, 24, 200_000_000), /unpacks to 400000000 bytes/],
    "has too large an entry": [patched(sound, 24, 20_000_000), /manifest.yml.*limit/],
    "understates an entry's size": [patched(zip({ "manifest.yml": " ".repeat(1e6) }), 24, 10), /damaged/],
    "has an entry twice": [twice, /two entries named manifest.yml|uplicate/],
    "is of another kind": [zip({ "classes.jar": "" }), /neither an API's package.xml nor a service's manifest.yml/],
    "has a manifest that is not YAML": [zip({ "manifest.yml": "a: [" }), /manifest.yml cannot be read/],
    "lacks a file that it names": [zip({ "manifest.yml": entries["manifest.yml"] }), /a\.si.*no such entry/],
    "names a file outside itself": [
      zip(serviceEntries(record, { wvRequestInterfaceFile: "../hostfacade.yaml" })),
      /outside/,
    ],
    "has a DOCTYPE": [zip({ ...entries, "files/a.si": "<!DOCTYPE a><a/>" }), /a\.si:1:\d+: error bad-xml: a DOCTYPE/],
    "has a field without a length": [zip(serviceEntries(chars("Rec", "many"))), /Rec has no valid length/],
  };
  for (const [what, [bytes, words]] of Object.entries(cases)) {
    it(`that ${what} is one error at its name, and stops no other`, () => {
      const good = zip({ ...entries, "manifest.yml": entries["manifest.yml"].replace(`"pay"`, `"good"`) });
      const { imported: written, report, errors } = imported({ "old/bad.sar": bytes, "old/good.sar": good });
      assert.match(report, words);
      assert.match(report, /bad\.sar/);
      assert.deepEqual([errors.length, written.length], [1, 1]);
    });
  }

  it("never makes the import throw, whichever byte is wrong", () => {
    const { folder, run } = project();
    for (let at = 0; at < sound.length; at += 7) {
      const copy = Buffer.from(sound);
      copy[at] ^= 0xff;
      writeFileSync(join(folder, "a.sar"), copy);
      const { imported: written, errors } = run(["a.sar"], { dryRun: true });
      assert.equal(written.length === 1, errors.length === 0, `byte ${at}`);
    }
  });
});
