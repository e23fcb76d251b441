import assert from "node:assert/strict";
import { describe, it } from "node:test";
import fc from "fast-check";
import { codepageNames, codePageOf } from "../../../src/mainframe/codec/codepages.js";
import { hostEncoding } from "../../../src/mainframe/codec/host-encoding.js";
import { BadHostData } from "../../../src/core/diagnostics/value-errors.js";
import { createRecordMapper } from "../../../src/compiler/mapping/record-mapper.js";
import { Output } from "../../../src/core/model/output.js";
import { createJsonWriter } from "../../../src/api/shared/json/write-json.js";
import { layoutOf } from "../../support/copybook.js";
import { eachValue, filled, hosts, records } from "./generated-records.js";
import { fieldOf } from "./support.js";
import { runsOf } from "../../support/property-runs.js";

describe("any generated record on any host", () => {
  it("gives back the values that were written, through the wire", () => {
    const property = fc.property(records, hosts, (record, host) => {
      const { codec, view } = filled(record, host);
      const wire = Buffer.from(codec.close(view));
      const reopened = codec.open(wire);
      eachValue(record, codec, reopened, (item, { text }) => assert.equal(codec.reader(item)(reopened), text));
      assert.deepEqual(codec.close(reopened), wire);
    });
    fc.assert(property, { seed: 3, numRuns: runsOf(200) });
  });

  it("ends in valid JSON or in bad host data, however its bytes are damaged", () => {
    const outcomes = { json: 0, refused: 0 };
    const damages = fc.array(fc.record({ at: fc.nat(), byte: fc.nat(255), cut: fc.boolean() }), {
      minLength: 20,
      maxLength: 20,
    });
    const property = fc.property(records, hosts, damages, (record, host, damages) => {
      const { codec, view } = filled(record, host);
      const mapper = createRecordMapper(layoutOf(record.source), hostEncoding(host));
      const writeJson = createJsonWriter(mapper.projection);
      for (const { at, byte, cut } of damages) {
        const wire = Buffer.from(codec.close(view));
        wire[at % wire.length] = byte;
        const output = new Output();
        try {
          writeJson(mapper.decode(cut ? wire.subarray(0, (at % wire.length) + 1) : wire), output);
          JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(output.take()));
          outcomes.json++;
        } catch (error) {
          if (!(error instanceof BadHostData)) throw error;
          outcomes.refused++;
        }
      }
    });
    fc.assert(property, { seed: 4, numRuns: runsOf(150) });
    assert.ok(outcomes.json > 100 && outcomes.refused > 100);
  });
});

describe("any text", () => {
  it("comes back from a field of each code page that has its characters", () => {
    for (const codepage of codepageNames) {
      const { single, double } = codePageOf(codepage);
      const repertoire = [...single.characters, ...(double?.characters ?? [])].filter(
        (character) => character !== 0xffff,
      );
      const text = `${repertoire.map((character) => String.fromCharCode(character)).join("")}.`;
      const field = fieldOf("PIC X(100000)", { codepage });
      assert.equal(field.load(field.store(text)), text, codepage);
    }
  });

  it("comes back from Unicode fields", () => {
    const fields = [fieldOf("PIC N(42)"), fieldOf("PIC U(21)"), fieldOf("PIC X(81)", { codepage: "UTF-8" })];
    const property = fc.property(fc.string({ unit: "binary", maxLength: 20 }), (text) => {
      for (const field of fields) assert.equal(field.load(field.store(`${text}.`)), `${text}.`);
    });
    fc.assert(property, { seed: 5, numRuns: runsOf(300) });
  });
});
