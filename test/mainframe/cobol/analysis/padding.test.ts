import assert from "node:assert/strict";
import { test } from "node:test";
import { program } from "../../../cli/authoring/discover/library.fixture.js";
import { functionsOf, programsIn, signatureOf } from "./analysis.fixture.js";

test("a field with a word for padding in its name is left out only if it is padding", () => {
  const text = program(
    "STOCK",
    "01  WS-SEATS PIC 9(3).",
    `05 CA-SPARE-PART-NO PIC X(4).
    05 CA-QTY-RESERVED PIC 9(3).
    05 CA-RECORD.
       10 CA-RESERVED-AMOUNT PIC 9(5).
       10 CA-FILL-DATE PIC X(8).
       10 CA-FILL-2 PIC X.
       10 CA-RESERVED-AREA PIC X(5).
       10 CA-RESERVED-FOR-LATER PIC X(5).
       10 CA-SPARE PIC X(5).
    05 CA-SEATS-RESERVED PIC 9(3).
    05 CA-END-FILLER PIC X(5).`,
    `    EXEC CICS READ FILE('F') INTO(CA-RECORD)
         RIDFLD(CA-SPARE-PART-NO) END-EXEC
    COMPUTE CA-SEATS-RESERVED = CA-QTY-RESERVED * 2
    MOVE 'FINAL' TO CA-END-FILLER
    EXEC CICS RETURN END-EXEC.`,
  );
  const [{ inputs, outputs }] = functionsOf(programsIn([], [text]), "STOCK");
  const named = (uses) => uses.map(({ item }) => item.name);
  assert.deepEqual(named(inputs), ["CA-SPARE-PART-NO", "CA-QTY-RESERVED"]);
  assert.deepEqual(named(outputs), ["CA-RESERVED-AMOUNT", "CA-FILL-DATE", "CA-SEATS-RESERVED"]);
});

function analysed(storage, commarea, statements) {
  const text = program("NOTES", storage, commarea, `${statements}\n    EXEC CICS RETURN END-EXEC.`);
  const [found] = functionsOf(programsIn([], [text]), "NOTES");
  return { signature: signatureOf(found), doubts: found.doubts.map((doubt) => doubt.text) };
}

test("a long field that carries data is kept whatever its name, with a doubt", () => {
  const { signature, doubts } = analysed(
    "01  WS-TEXT PIC X(9000).",
    `05 CA-NOTE-ID PIC X(4).
    05 CA-PADDING-DATA PIC X(9000).
    05 CA-LETTER PIC X(5000).
    05 CA-UNUSED PIC X(5000).`,
    `    MOVE CA-PADDING-DATA TO WS-TEXT
    EXEC CICS WRITE FILE('NOTES') FROM(WS-TEXT)
         RIDFLD(CA-NOTE-ID) END-EXEC
    EXEC CICS READ FILE('LETTERS') INTO(CA-LETTER)
         RIDFLD(CA-NOTE-ID) END-EXEC
    MOVE SPACES TO CA-UNUSED`,
  );
  assert.equal(signature, "CA-NOTE-ID* CA-PADDING-DATA > CA-LETTER");
  assert.deepEqual(doubts, [
    "It writes CA-LETTER, whose 5000 bytes no record describes. That field is taken for text.",
    "It reads CA-PADDING-DATA, whose 9000 bytes no record describes. That field is taken for text.",
  ]);
});

test("a field that is named like padding is kept if it is tested, or set only on some ways", () => {
  const { signature } = analysed(
    "01  WS-RATE PIC 9(3).",
    `05 CA-FILLER-1 PIC X.
    05 CA-SPARE-2 PIC X(12).
    05 CA-SPARE-3 PIC X(12).`,
    `    IF CA-FILLER-1 > 'M'
        MOVE 'SURCHARGE' TO CA-SPARE-2
    END-IF
    MOVE 'END' TO CA-SPARE-3`,
  );
  assert.equal(signature, "CA-FILLER-1 > CA-SPARE-2");
});

test("a long field that is only handed on is left out, with a doubt", () => {
  const { signature, doubts } = analysed(
    "01  WS-RATE PIC 9(3).",
    `05 CA-NOTE-ID PIC X(4).
    05 CA-REST PIC X(9000).`,
    "    EXEC CICS LINK PROGRAM('ABSENT') COMMAREA(DFHCOMMAREA)\n         END-EXEC",
  );
  assert.doesNotMatch(signature.split(">")[0], /CA-REST/);
  assert.ok(
    doubts.includes("It hands on CA-REST, whose 9000 bytes no record describes. That field is left out."),
    doubts.join("\n"),
  );
});
