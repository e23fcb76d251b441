import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { BodyPieces } from "../../src/server/http/body-pieces.js";

test("pieces of any sizes join to the bytes that came, or to their start", () => {
  const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 9000 })), {
    maxLength: 150,
    size: "max",
  });
  const joins = fc.property(sizes, fc.nat(70_000), (lengths, mostBytes) => {
    const sent = lengths.map((length, at) => Buffer.alloc(length, at));
    const pieces = new BodyPieces();
    for (const piece of sent) pieces.add(piece);
    assert.ok(pieces.joined().equals(Buffer.concat(sent)));
    assert.ok(pieces.joined(mostBytes).equals(Buffer.concat(sent).subarray(0, mostBytes)));
  });
  fc.assert(joins, { seed: 19 });
});
