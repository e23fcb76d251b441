import assert from "node:assert/strict";
import { describe, it } from "node:test";
import fc from "fast-check";
import { parseYaml } from "../../../src/compiler/descriptor/read-yaml.js";
import { Diagnostics } from "../../../src/core/diagnostics/diagnostics.js";
import { formatDiagnostic } from "../../../src/core/diagnostics/format.js";
import { hostEncoding, offlineCobolEncoding } from "../../../src/mainframe/codec/host-encoding.js";
import { createRecordCodec } from "../../../src/mainframe/codec/record-codec.js";
import { headingText } from "../../../src/sandbox/recordings/write-recording.js";
import { readRecording } from "../../../src/sandbox/recordings/read-recording.js";
import { SiteMarks } from "../../../src/server/admin/failures/site-marks.js";
import { exchangesOf } from "../../../src/server/recorder/exchanges.js";
import { eachValue, filled, hosts, records } from "../../mainframe/codec/generated-records.js";
import { itemNamed, layoutOf } from "../../support/copybook.js";
import { runsOf } from "../../support/property-runs.js";

const runs = { seed: 13, numRuns: runsOf(120) };

/** The file for one link. */
function fileOf(layout, encoding, sent, received, { sensitive = [], credentials } = {}) {
  const areas = ["sent", "received"].map((direction) => ({ direction, encoding, layout, sensitive: () => sensitive }));
  const link = { step: { host: "h", program: "P", areas }, request: { commarea: sent }, reply: { commarea: received } };
  const operation = { name: "o", request: { kind: "object", members: [] } };
  const call = { service: "s", operation, credentials, scope: { link, request: {} } };
  const [{ request, answer }] = exchangesOf(call, { hosts: new Map([["h", { encoding }]]) }, new SiteMarks([]));
  return headingText("s.o", new Date(0)) + request + answer;
}

function replayOf(text, encoding) {
  const diagnostics = new Diagnostics();
  const tree = parseYaml({ path: "recording.yaml", text: Buffer.from(text).toString() }, diagnostics);
  const recording = tree && readRecording(tree, encoding, diagnostics);
  assert.ok(recording, diagnostics.all.map(formatDiagnostic).join("\n"));
  return {
    sent: recording.request.get("").bytes,
    received: recording.answers[0].end.areas.get("").bytes,
    warnings: diagnostics.all,
  };
}

describe("a recording of any record", () => {
  it("gives the very bytes again, whatever is wrong with them, with a copybook or without", () => {
    const damages = fc.array(
      fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 0x20, 0x40, 0xff)), fc.integer({ min: 1, max: 12 })),
      { maxLength: 12 },
    );
    const property = fc.property(
      records,
      hosts,
      damages,
      fc.integer({ min: -9, max: 9 }),
      fc.boolean(),
      (record, host, damage, more, hasLayout) => {
        const { codec, view } = filled(record, host);
        const wire = codec.close(view);
        const sent = Buffer.concat([wire], Math.min(32_767, Math.max(1, wire.length + more)));
        const received = Buffer.from(sent);
        for (const [at, byte, length] of damage)
          received
            .subarray(at % sent.length)
            .subarray(0, length)
            .fill(byte);
        const replayed = replayOf(
          fileOf(hasLayout ? codec.layout : undefined, codec.encoding, sent, received),
          codec.encoding,
        );
        assert.deepEqual(replayed, { sent, received, warnings: [] });
      },
    );
    fc.assert(property, runs);
  });

  it("gives the same values in an ASCII region as in an EBCDIC one, and the reverse, or warns", () => {
    let certain = 0;
    const ebcdic = hostEncoding();
    const property = fc.property(records, fc.boolean(), (record, isReverse) => {
      const [from, to] = isReverse ? [offlineCobolEncoding, ebcdic] : [ebcdic, offlineCobolEncoding];
      const { codec, view } = filled(record, from);
      const wire = Buffer.from(codec.close(view));
      const { received, warnings } = replayOf(fileOf(codec.layout, codec.encoding, wire, wire), to);
      if (warnings.length > 0) return;
      certain++;
      const other = createRecordCodec(codec.layout, to);
      const opened = other.open(received);
      eachValue(record, other, opened, (item, { text }) => assert.equal(other.reader(item)(opened), text));
    });
    fc.assert(property, runs);
    assert.ok(certain > runs.numRuns / 2, `only ${certain} were certain`);
  });
});

describe("a recording of a call with secrets", () => {
  it("withholds the echo of a PIN that starts with zeros", () => {
    const pins = layoutOf("       01  R.\n           05  R-PIN PIC 9(4).\n           05  R-NOTE PIC X(8).\n");
    const area = Buffer.from("0042PIN 0042");
    assert.match(fileOf(pins, offlineCobolEncoding, area, area), /R-NOTE, type: X\(8\), secret: true \}/);
  });

  const layout = layoutOf(`       01  R.
           05  R-PIN      PIC 9(4).
           05  R-KEY      PIC X(16).
           05  R-NAME     PIC X(10).
           05  R-NOTE     PIC X(40).
           05  R-HEX      PIC X(40).
           05  R-PACKED   PIC 9(7) COMP-3.
           05  R-BINARY   PIC 9(9) COMP.
           05  FILLER     PIC X(20).
           05  R-ANSWER   PIC X(12).
`);
  const words = fc.stringMatching(/^[G-Z][g-z]{3}[1-9][G-Z]{3,7}$/);
  const secrets = fc.record({
    pin: fc.integer({ min: 1000, max: 9999 }).map(String),
    key: words,
    password: words,
    answer: words,
  });

  function fileWith({ pin, key, password, answer }, encoding, offset) {
    const codec = createRecordCodec(layout, encoding);
    const view = codec.create();
    const set = (values) =>
      Object.entries(values).forEach(([name, text]) => codec.writer(itemNamed(layout, name))(view, text));
    set({ "R-PIN": pin, "R-KEY": key });
    const sent = Buffer.from(view.bytes);
    set({
      "R-NOTE": `${" ".repeat(offset)}${key.toUpperCase()} ${answer}`,
      "R-HEX": Buffer.from(password).toString("hex"),
      "R-PACKED": pin,
      "R-BINARY": pin,
      "R-ANSWER": answer,
    });
    sent.copy(view.bytes, 118 + offset, 0, 4);
    const sensitive = ["R-KEY", "R-ANSWER"].map((name) => itemNamed(layout, name));
    return fileOf(layout, encoding, sent, view.bytes, { sensitive, credentials: { user: "U", password } });
  }

  it("is the same file whatever they are, so that no guess can be checked against it", () => {
    const property = fc.property(secrets, secrets, hosts, fc.nat(15), (one, other, host, offset) => {
      const encoding = hostEncoding(host);
      assert.equal(fileWith(one, encoding, offset), fileWith(other, encoding, 15 - offset));
    });
    fc.assert(property, runs);
  });
});
