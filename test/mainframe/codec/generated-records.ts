import fc from "fast-check";
import { hostEncoding } from "../../../src/mainframe/codec/host-encoding.js";
import { createRecordCodec } from "../../../src/mainframe/codec/record-codec.js";
import { Decimal } from "../../../src/mainframe/codec/decimal.js";
import { itemsIn, tablesAround } from "../../../src/core/model/layout.js";
import { layoutOf } from "../../support/copybook.js";

/** Mulberry32, so that a seed gives the same copybooks everywhere. */
export function randomFrom(seed) {
  const below = (limit) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  };
  return {
    below,
    between: (low, high) => low + below(high - low + 1),
    pick: (choices) => choices[below(choices.length)],
  };
}

/** Makes canonical text with up to so many digits: often zero, short or as large as can be. */
function numbers(random, digits, scale, signed) {
  return () => {
    const length = random.pick([0, digits, digits, random.between(1, digits), random.between(1, digits)]);
    const nines = random.below(6) === 0;
    const units = BigInt(
      Array.from({ length }, () => (nines ? 9 : random.below(10))).join("") + "0".repeat(Math.max(0, -scale)),
    );
    return new Decimal(signed && random.below(2) ? -units : units, Math.max(0, scale)).toString();
  };
}

function plainNumber(random, usage, minDigits, maxDigits) {
  const digits = random.between(minDigits, maxDigits);
  const signed = random.below(3) > 0;
  const scaled = usage === "" && digits < 15 && random.below(5) === 0;
  const scale = scaled ? random.pick([-2, digits + 2]) : random.pick([0, random.between(0, digits)]);
  const nines = (count) => (count > 0 ? `9(${count})` : "");
  const body =
    scale < 0
      ? `${nines(digits)}PP`
      : scaled
        ? `VPP${nines(digits)}`
        : nines(digits - scale) + (scale > 0 ? `V${nines(scale)}` : "");
  const sign =
    signed && usage === "" ? random.pick(["", "SIGN LEADING", "SIGN LEADING SEPARATE", "SIGN TRAILING SEPARATE"]) : "";
  return {
    clauses: `PIC ${signed ? "S" : ""}${body} ${usage}${sign}`,
    value: numbers(random, digits, scale, signed),
    takesValue: !scaled,
  };
}

function editedNumber(random) {
  const symbol = random.pick(["Z", "*", "$", "+", "-", "9"]);
  const [leading, nines, scale] = [random.between(1, 7), random.between(1, 2), random.below(4)];
  const allHidden = "Z+-".includes(symbol) && random.below(4) === 0;
  const last = allHidden ? symbol : "9";
  const whole = symbol.repeat(leading + Number("$+-".includes(symbol))) + last.repeat(nines);
  const grouped = random.below(2) && whole.length > 4 ? `${whole.slice(0, -3)},${whole.slice(-3)}` : whole;
  const fixedSigns = [
    ["", ""],
    ["", "-"],
    ["", "+"],
    ["", "CR"],
    ["", "DB"],
    ["+", ""],
    ["-", ""],
  ];
  // GnuCOBOL gets a fixed sign wrong before a floating currency sign.
  const [before, after] = "+-".includes(symbol)
    ? ["", ""]
    : random.pick(symbol === "$" ? fixedSigns.slice(0, -2) : fixedSigns);
  const picture = before + grouped + (scale > 0 ? `.${last.repeat(scale)}` : "") + after;
  const blank = symbol !== "*" && random.below(6) === 0 ? " BLANK WHEN ZERO" : "";
  return {
    clauses: `PIC ${picture}${blank}`,
    value: numbers(random, leading + nines + scale, scale, /[-+CD]/.test(picture)),
  };
}

function text(random) {
  const length = random.between(1, 12);
  const character = () => random.pick("ABCxyz019#@[]{}!&<");
  const justified = random.below(4) === 0;
  return {
    clauses: `PIC X(${length})${justified ? " JUSTIFIED" : ""}`,
    value: () => Array.from({ length: random.between(1, length) }, character).join(""),
    quoted: true,
    takesValue: !justified,
  };
}

/** GnuCOBOL is no stand-in for IBM with P in packed items, or with COMP-5 of under three digits. */
const elementaries = [
  text,
  editedNumber,
  editedNumber,
  (random) => plainNumber(random, "", 1, 31),
  (random) => plainNumber(random, "COMP-3", 1, 31),
  (random) => plainNumber(random, "COMP", 1, 18),
  (random) => plainNumber(random, "COMP-5", 3, 18),
  (random) => ({ clauses: random.pick(["COMP-1", "COMP-2"]), value: () => String(random.between(-4000, 4000) / 8) }),
];

/**
 * A random record: its entries, and a value for each used occurrence of each item. A record with DEPENDING ON has
 * its counters first. One without has SYNC, REDEFINES and VALUE clauses, whose items are `preset`.
 */
export function generateRecord(random, prefix) {
  const varies = random.below(2) === 0;
  const counters = [];
  const entries = [];
  const values = [];
  let serial = 0;

  function addItem(level, occurrences) {
    const name = `${prefix}-${++serial}`;
    const depth = occurrences[0]?.length ?? 3;
    let occurs = "";
    if (depth < 3 && random.below(4) === 0) {
      const max = random.between(2, 3);
      // GnuCOBOL has no DEPENDING ON inside a table.
      const counted = varies && depth === 0;
      const used = counted ? random.between(0, max) : max;
      if (counted) counters.push({ name: `${name}-N`, text: String(used), subscripts: [] });
      occurs = counted ? `OCCURS 0 TO ${max} DEPENDING ON ${name}-N` : `OCCURS ${max}`;
      occurrences = occurrences.flatMap((outer) => Array.from({ length: used }, (_, index) => [...outer, index]));
    }
    if (level < 8 && random.below(4) === 0) {
      entries.push(`${level} ${name} ${occurs}.`);
      for (let count = random.between(1, 4); count > 0; count--) addItem(level + 1, occurrences);
      return;
    }
    const { clauses, value, quoted, takesValue } = random.pick(elementaries)(random);
    const preset = !varies && takesValue && random.below(4) === 0 ? value() : undefined;
    const literalOf = (text) => (quoted ? `'${text}'` : text);
    entries.push(`${level} ${name} ${clauses} ${occurs}${preset === undefined ? "" : ` VALUE ${literalOf(preset)}`}.`);
    for (const subscripts of occurrences) {
      const text = preset ?? value();
      values.push({ name, subscripts, text, literal: literalOf(text), preset: preset !== undefined });
    }
    if (!varies && !occurs && random.below(8) === 0) entries.push(`${level} ${name}-R REDEFINES ${name} PIC X.`);
  }

  for (let count = random.between(3, 9); count > 0; count--) {
    addItem(5, [[]]);
    if (varies || random.below(4) > 0) continue;
    const name = `${prefix}-${++serial}`;
    entries.push(`5 ${name} PIC S9(${random.pick([4, 9])}) COMP SYNC.`);
    values.push({ name, subscripts: [], text: "-77", literal: "-77" });
  }
  const counterEntries = counters.map(
    ({ name }) => `5 ${name} PIC ${random.pick(["9", "S9(4) COMP", "S9(3) COMP-3"])}.`,
  );
  return {
    name: prefix,
    source: [`01 ${prefix}.`, ...counterEntries, ...entries].map((entry) => `${entry}\n`).join(""),
    values: [...counters.map((counter) => ({ ...counter, literal: counter.text })), ...values],
  };
}

/** Moves a view to each of a generated record's values in turn. */
export function eachValue({ values }, { layout }, view, visit) {
  const items = new Map([...itemsIn(layout.root)].map((item) => [item.name, item]));
  for (const value of values) {
    const item = items.get(value.name);
    tablesAround(item).forEach((table, index) => (view.subscripts[table.occurs.slot] = value.subscripts[index]));
    visit(item, value);
  }
}

export function filled(record, settings) {
  const codec = createRecordCodec(layoutOf(record.source), hostEncoding(settings));
  const view = codec.create();
  eachValue(record, codec, view, (item, { text, preset }) => preset || codec.writer(item)(view, text));
  return { codec, view };
}

export const hosts = fc.record({
  codepage: fc.constantFrom("IBM-037", "IBM-1141", "IBM-939", "ISO-8859-1", "UTF-8"),
  floats: fc.constantFrom("ibm", "ieee"),
  byteOrder: fc.constantFrom("big", "little"),
  signs: fc.constantFrom("native", "ebcdic"),
});
export const records = fc.integer().map((seed) => generateRecord(randomFrom(seed), "R"));
