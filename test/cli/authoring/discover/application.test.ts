import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { discoverOperations } from "../../../../src/cli/authoring/discover/discover.js";
import { planReading } from "../../../../src/cli/authoring/discover/programs/reading-plan.js";
import { readApplication } from "../../../../src/cli/authoring/discover/read-application.js";
import { draftSite } from "../../../../src/cli/authoring/discover/site/site-file.js";
import { Diagnostics } from "../../../../src/core/diagnostics/diagnostics.js";
import { tempFolder } from "../../../support/files.js";
import { job } from "../import/support.js";
import { library, program } from "./library.fixture.js";

function read(files, options) {
  const folder = tempFolder(files);
  return { folder, application: readApplication([join(folder, "app")], new Diagnostics(), options) };
}

const offered = (files) => [
  ...new Set(discoverOperations(read(files).application).operations.map((each) => each.program)),
];

function siteOf(files) {
  const { folder, application } = read(files);
  const { text, choices } = draftSite(application, folder, "cics", { operations: [] });
  return { ...parse(text).hosts.cics.sandbox, choices };
}

const linking = (name, to, before = "") =>
  program(
    name,
    "",
    "05 CA-A PIC X.\n    05 CA-B PIC X.",
    `    MOVE CA-A TO CA-B\n${before}    EXEC CICS LINK PROGRAM('${to}') END-EXEC\n    EXEC CICS RETURN END-EXEC.`,
  );

test("a long field that a program stores and reads back is a member both ways, though it is named like padding", () => {
  const notes = program(
    "NOTES",
    "",
    "05 CA-NOTE-ID PIC X(4).\n    05 CA-PADDING-DATA PIC X(9000).",
    `    EXEC CICS WRITE FILE('NEW') FROM(CA-PADDING-DATA)
         RIDFLD(CA-NOTE-ID) END-EXEC
    EXEC CICS READ FILE('OLD') INTO(CA-PADDING-DATA)
         RIDFLD(CA-NOTE-ID) END-EXEC
    EXEC CICS RETURN END-EXEC.`,
  );
  const [{ request, response, lines }] = discoverOperations(read({ "app/NOTES.cbl": notes }).application).operations;
  assert.deepEqual([request, response], [["CA-NOTE-ID", "CA-PADDING-DATA"], ["CA-PADDING-DATA"]]);
  assert.match(lines(".").join("\n"), /paddingData: { \$field: CA-PADDING-DATA, \$optional: true }/);
});

test("terminal, batch, internal and unreadable programs are skipped, each with its reason", () => {
  const { skipped } = discoverOperations(read(library).application);
  const reasons = Object.fromEntries(skipped.map(({ path, reason }) => [basename(path), reason]));
  assert.deepEqual(Object.keys(reasons).sort(), ["BROKEN.cbl", "LNFILE.cbl", "LNHELLO.cbl", "NIGHTLY.cbl"]);
  assert.match(reasons["BROKEN.cbl"], /cannot be read: .*NOWHERE.*\(BROKEN.cbl:6\)/);
  assert.match(reasons["LNFILE.cbl"], /internal.*LNMAIN/);
  assert.match(reasons["LNHELLO.cbl"], /terminal/);
  assert.match(reasons["NIGHTLY.cbl"], /batch/);
});

test("an internal program is offered if a job, a service project or a screen's program uses it", () => {
  const users = {
    "app/jcl/WS.jcl": job({ PGMNAME: "LNFILE", REQMEM: "LNCOMM", RESPMEM: "LNCOMM" }),
    "app/zcee/service.properties": "name=Members\r\nexecutableName=LNFILE\r\n",
    "app/src/LNMENU.cbl": linking("LNMENU", "LNFILE", "    EXEC CICS SEND TEXT FROM(CA-A) END-EXEC\n"),
  };
  for (const [path, text] of Object.entries(users)) {
    assert.deepEqual(offered({ ...library, [path]: text }), ["LNFILE", "LNMAIN", "MEMBLST"], path);
  }
});

test("an analysis that is made while reading gives what a later one does, whichever file turns out to hold a program", () => {
  const { "app/src/LNFILE.cbl": inner, ...others } = library;
  const trees = {
    "named like its member": library,
    "named only by its PROGRAM-ID": { ...others, "app/src/member-file.cbl": inner },
    "after a twin that cannot be read": { ...library, "app/old/LNFILE.cbl": library["app/src/BROKEN.cbl"] },
  };
  for (const [name, files] of Object.entries(trees)) {
    const [later, early] = [false, true].map((analyseEntries) =>
      discoverOperations(read(files, { analyseEntries }).application).operations.map(
        ({ program, set, request, response, faults, doubts }) => [
          program,
          set,
          request,
          response,
          faults,
          doubts.length,
        ],
      ),
    );
    assert.equal(later.filter(([program]) => program === "LNMAIN").length, 3, name);
    assert.deepEqual(early, later, name);
  }
});

test("programs that name each other are read together, and those that none names are likely entry points", () => {
  const links = { A: "Y", B: "Z", C: "Y", Y: "ELSE", Z: "ELSE" };
  const files = Object.entries(links).map(([name, to]) => [`app/${name}.cbl`, linking(name, to)]);
  const { order, likelyEntries } = planReading(read(Object.fromEntries(files)).application.tree);
  const namesOf = (paths) => Array.from(paths, (path) => basename(path, ".cbl")).join("");
  assert.deepEqual([namesOf(order), namesOf(likelyEntries)], ["AYCBZ", "ABC"]);
});

test("programs that link only to each other are offered", () => {
  assert.deepEqual(offered({ "app/PING.cbl": linking("PING", "PONG"), "app/PONG.cbl": linking("PONG", "PING") }), [
    "PING",
    "PONG",
  ]);
});

test("the steps of a terminal's conversation are skipped, and what they link to is offered", () => {
  const step = (name, statement) => ({
    [`app/${name}.cbl`]: program(
      name,
      "01  OTHER-AID PIC X.\n    88 OTHER-AID-ENTER VALUE 'E'.",
      "05 CA-AID PIC X.\n    88 CA-AID-PF3 VALUE '3'.\n    05 CA-NEXT-MAP PIC X.\n    05 CA-AID-AMOUNT PIC 9.",
      `    ${statement}\n    ADD 1 TO CA-AID-AMOUNT\n    EXEC CICS LINK PROGRAM('DATA') END-EXEC.`,
    ),
    "app/DATA.cbl": linking("DATA", "ELSE"),
  });
  assert.deepEqual(offered(step("KEYS", "IF CA-AID-PF3 GOBACK END-IF")), ["DATA"]);
  assert.deepEqual(offered(step("MAPS", "MOVE 'M' TO CA-NEXT-MAP")), ["DATA"]);
  assert.deepEqual(offered(step("ROBOT", "SET OTHER-AID-ENTER TO TRUE")), ["ROBOT"]);
  assert.deepEqual(offered(step("GRANT", "IF CA-AID-AMOUNT = 9 GOBACK END-IF")), ["GRANT"]);
});

test("a program whose name a code completes is internal", () => {
  const front = program(
    "FRONT",
    "01  WS-NAME PIC X(8) VALUE 'PAY?1'.",
    "05 CA-CODE PIC X.\n    88 CA-CASH VALUE 'C'.\n    05 CA-B PIC X.",
    "    MOVE CA-CODE TO WS-NAME(4:1)\n    EXEC CICS LINK PROGRAM(WS-NAME) COMMAREA(DFHCOMMAREA)\n    END-EXEC.",
  );
  assert.deepEqual(offered({ "app/FRONT.cbl": front, "app/PAYC1.cbl": linking("PAYC1", "ELSE") }), ["FRONT"]);
});

test("a screen's trace, and a program that uses no field, are skipped", () => {
  const files = {
    "app/MENU.cbl": linking("MENU", "TRACE", "    EXEC CICS SEND TEXT FROM(CA-A) END-EXEC\n"),
    "app/TRACE.cbl": program(
      "TRACE",
      "",
      "05 CA-A PIC X.",
      "    EXEC CICS WRITEQ TD QUEUE('CSMT') FROM(CA-A) END-EXEC.",
    ),
    "app/BLANK.cbl": program("BLANK", "", "05 CA-A PIC X.\n    05 CA-B PIC X.", "    MOVE SPACES TO DFHCOMMAREA."),
  };
  assert.deepEqual(offered(files), []);
});

test("members and faults are named as a person would read the record", () => {
  const commarea = [
    "05 M1I-FACCNO PIC 9(4).",
    "05 M1I-TACCNO PIC 9(4).",
    "05 M1I-AMT PIC 9(4).",
    "05 M1O-RC PIC 9.",
    "88 M1O-RC-NO-FUNDS VALUE 2.",
    "05 M1O-FAVBAL PIC 9(4).",
    "05 M1O-FEE PIC X(4).",
    "05 M1O-FEE-N REDEFINES M1O-FEE PIC 99V99.",
  ];
  const procedure = [
    "MOVE 0 TO M1O-RC",
    "IF M1I-AMT = 0 MOVE 1 TO M1O-RC GOBACK END-IF",
    "IF M1I-AMT > M1I-FACCNO MOVE 2 TO M1O-RC GOBACK END-IF",
    "MOVE M1I-TACCNO TO M1O-FAVBAL",
    "COMPUTE M1O-FEE-N = M1I-AMT / 100.",
  ];
  const text = program("MOVER", "", commarea.join("\n    "), `    ${procedure.join("\n    ")}`);
  const [{ lines }] = discoverOperations(read({ "app/MOVER.cbl": text }).application).operations;
  const { request, response, faults } = parse(lines(".").join("\n"));
  assert.deepEqual(
    [Object.keys(request), Object.keys(response), faults.map(({ name }) => name)],
    [
      ["fromAccountNumber", "toAccountNumber", "amount"],
      ["favbal", "fee"],
      ["InvalidAmount", "NoFunds", "UnexpectedReturnCode"],
    ],
  );
});

test("a program whose only user cannot be read is offered with a doubt", () => {
  const broken = library["app/src/LNMAIN.cbl"].replace("COPY LNCOMM", "COPY NOWHERE");
  const [first] = discoverOperations(read({ ...library, "app/src/LNMAIN.cbl": broken }).application).operations;
  assert.equal(first.program, "LNFILE");
  assert.match(first.doubts[0].text, /^LNMAIN names this program but cannot be read/);
});

test("the site file has the placeholder's value and the file's records, and leaves out what cannot be read", () => {
  assert.deepEqual(siteOf(library), {
    cobol: ["app"],
    exclude: ["app/src/BROKEN.cbl"],
    symbols: { "<HLQ>": "TOWN.LIB" },
    data: { MEMBERS: "app/data/members.txt" },
    choices: [],
  });
});

test("the site file's comments name folders as its settings do", () => {
  const { folder, application } = read(library);
  const { text } = draftSite(application, folder, "cics", { operations: [] });
  assert.match(text, /BROKEN\.cbl # .*no member "NOWHERE" in app\b/);
  assert.ok(!text.includes(folder), text);
});

test("a file of the right name whose records do not load is not taken", () => {
  const { data, choices } = siteOf({ ...library, "app/data/members.txt": `${"X".repeat(50)}\n` });
  assert.equal(data, undefined);
  assert.match(choices.join(), /No records were found for MEMBERS/);
});

test("SQL scripts run after those that they need, and alternatives and mistakes are named", () => {
  const { sql, choices } = siteOf({
    "app/SQLUSER.cbl": program("SQLUSER", "    EXEC SQL INCLUDE SQLCA END-EXEC.", "05 X PIC X.", "    GOBACK."),
    "app/a-rows.sql": "INSERT INTO LOAN VALUES (1);",
    "app/b-loan.sql": "CREATE TABLE LOAN (BOOK INT REFERENCES BOOK (ID));",
    "app/c-book.sql": "CREATE TABLE BOOK (ID INT NOT NULL PRIMARY KEY);",
    "app/d-all.sql": "CREATE TABLE BOOK (ID INT NOT NULL PRIMARY KEY);\nCREATE TABLE SHELF (ID INT);",
    "app/e-books.sql": "INSERT INTO BOOK VALUES (1);",
    "app/e-drop.sql": "DROP TABLE BOOK;",
    "app/f-stray.sql": "INSERT INTO NOWHERE VALUES (1);",
  });
  assert.deepEqual(sql, ["app/d-all.sql", "app/b-loan.sql", "app/e-books.sql", "app/a-rows.sql"]);
  assert.equal(choices.length, 2);
  assert.match(choices[0], /d-all.sql .* left out: c-book.sql/);
  assert.match(choices[1], /f-stray.sql is left out of sql: the table NOWHERE is not defined/);
});

test("files as people save them give the same operations and the same site", () => {
  function resultOf(edit) {
    const files = Object.fromEntries(Object.entries(library).map(([path, text]) => edit(path, text)));
    const { operations, skipped } = discoverOperations(read(files).application);
    const found = operations.map(({ names, paths, set, request, response, faults }) => [
      names,
      paths,
      set,
      request,
      response,
      faults,
    ]);
    return JSON.stringify([found, skipped.length, siteOf(files)]).toUpperCase();
  }
  const inCobol = (edit) => (path, text) => [path, /\.c[bp]/.test(path) ? edit(text) : text];
  const edits = {
    "CRLF and a BOM": (path, text) => [path, `\uFEFF${text.replaceAll("\n", "\r\n")}`],
    "names in capitals": (path, text) => [path.replace(/[^/]*$/, (name) => name.toUpperCase()), text],
    tabs: inCobol((text) => text.replace(/^ {8}/gm, "\t")),
    "small letters": inCobol((text) =>
      text.replace(/'[^']*'|[^']+/g, (part) => (part[0] === "'" ? part : part.toLowerCase())),
    ),
    "sequence numbers": inCobol((text) =>
      text.replace(/^ {6}(.*)$/gm, (_, line) => `000100${line.padEnd(66)}LIB00010`),
    ),
  };
  const clean = resultOf((path, text) => [path, text]);
  for (const [name, edit] of Object.entries(edits)) assert.equal(resultOf(edit), clean, name);
});
