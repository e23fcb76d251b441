import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { digestOf } from "../../../src/core/files/build-cache.js";
import { writeFiles } from "../../support/files.js";
import { root } from "../../support/needs.js";

export const cics = (...parts) => join(root, "cics", ...parts);
export const applications = join(root, "test", "interop", "rig", "programs");

/** What a system programmer would add to the allow-list. `HF*` shows that no entry exposes the servers' own parts. */
const allowed = "LEDGER ECHO INCR ABENDS CANCELS STAMP WHOAMI MISUSE DISABLED NO* HF* *".split(" ");

function edit(text, from, to) {
  if (!from.test(text)) throw new Error(`a source no longer has ${from}`);
  return text.replace(from, to);
}

/** Every reference is checked, and hexadecimal literals stay the EBCDIC that is on the wire. */
const withOptions = (source) => edit(source, /^ +CBL CICS,.*TRUNC\(BIN\)/, "$&,SSRANGE,CHAR(NATIVE)");

/** The shipped programs and the applications, and HFSITE as it is and as two sites would edit it. */
function sources() {
  const files = {};
  for (const folder of [cics("cobol"), cics("copy"), applications]) {
    for (const file of readdirSync(folder)) {
      const text = readFileSync(join(folder, file), "utf8");
      if (!/^(( {6}[ *][ -~]{0,65})?\n)*$/.test(text)) throw new Error(`${file} is not in fixed format`);
      files[`${file === "HFSITE.cbl" ? "shipped" : "common"}/${file}`] = file.endsWith(".cbl")
        ? withOptions(text)
        : text;
    }
  }
  const entries = allowed.map((name) => `\n           05  FILLER PIC X(8) VALUE '${name}'.`).join("");
  const test = edit(files["shipped/HFSITE.cbl"], /01 +ALLOW-LIST\./, `$&${entries}`);
  const open = edit(edit(test, /(SIGN-ON .*)'Y'/, "$1'N'"), /33554432/, "100000");
  return { ...files, "test/HFSITE.cbl": test, "open/HFSITE.cbl": open };
}

/** The folder is named by its content, so that the region finds its translations in the cache. */
function writeSources() {
  const files = sources();
  const cache = join(root, "node_modules", ".cache", "cobol-rig");
  const folder = join(cache, digestOf(JSON.stringify(files)));
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const work = mkdtempSync(`${folder}-`);
  try {
    writeFiles(work, files);
    renameSync(work, folder);
  } catch (error) {
    // Unless another test process has written the same first.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return folder;
}

let written;

/** The folders of COBOL for the site `shipped`, `test` or `open`. */
export const foldersOf = (site) => ["common", site].map((name) => join((written ??= writeSources()), name));
