import { type CodePage, shiftIn, shiftOut, unmapped } from "../../codec/codepages.js";
import { doubleByteText } from "../../codec/tables/character-table.js";
import { memoized } from "../../../core/model/memoized.js";
import type { Screen, ScreenField } from "../../../core/model/terminal.js";
import { attribute, characterSet, colorCodes, extended, highlightCodes } from "../stream/codes.js";
import { attributeBefore, characterSetOf, isAttribute, styleOf } from "./cell.js";
import type { FrozenCells } from "./frozen-cells.js";

const byCode = <Name extends string>(codes: Readonly<Record<Name, number>>): ReadonlyMap<number, Name> =>
  new Map(Object.entries<number>(codes).map(([name, code]) => [code, name as Name]));
const colors = byCode(colorCodes);
const highlights = byCode(highlightCodes);

/** Of the alternate character set, what business screens use: lines, and square brackets. */
const alternates = new Map(
  Array.from(Buffer.from("0040c5d5c4d4c6d6c7d7d3a285adbd", "hex"), (code, at) => [code, "  ┌┐└┘├┤┴┬┼─│[]"[at]!]),
);
/** DUP, Field Mark, SUB and Eight Ones have symbols of their own. The other controls are blank. */
const symbols = new Map([
  [0x1c, "*"],
  [0x1e, ";"],
  [0x3f, "■"],
  [0xff, "●"],
]);

/** The bits that neither a null nor a space has. */
const nonBlank = 0xbf;

const isHidden = (cell: number): boolean => (cell & attribute.display) === attribute.hidden;
const characterOf = (code: number): string => String.fromCharCode(code === unmapped ? 0xfffd : code);

/** The code unit that each byte of a page's own single-byte set shows as. */
const glyphsOf = memoized(({ single }: CodePage): Uint16Array => {
  const glyphOf = (byte: number): string =>
    byte < 0x40 || byte === 0xff ? (symbols.get(byte) ?? " ") : characterOf(single.characters[byte]!);
  return Uint16Array.from({ length: 256 }, (_, byte) => glyphOf(byte).charCodeAt(0));
});

/** A `Screen` over frozen cells. They are private, so that printing it shows no hidden field. */
export class ScreenSnapshot implements Screen {
  readonly rows: number;
  readonly #cells: FrozenCells;
  readonly #page: CodePage;

  constructor(
    cells: FrozenCells,
    page: CodePage,
    readonly columns: number,
    readonly cursor: number,
    readonly logon: boolean,
  ) {
    this.rows = cells.length / columns;
    this.#cells = cells;
    this.#page = page;
  }

  get formatted(): boolean {
    return attributeBefore(this.#cells, 0) >= 0;
  }

  get empty(): boolean {
    const cells = this.#cells;
    let field = cells.at(Math.max(attributeBefore(cells, 0), 0));
    for (let at = 0; at < cells.length; at++) {
      const cell = cells.at(at);
      if (isAttribute(cell)) field = cell;
      else if (cell & nonBlank && !(isAttribute(field) && isHidden(field))) return false;
    }
    return true;
  }

  /** Made anew each time: kept, they would double the memory of a terminal that waits. */
  get fields(): readonly ScreenField[] {
    const cells = this.#cells;
    const places: number[] = [];
    for (let at = 0; at < cells.length; at++) if (isAttribute(cells.at(at))) places.push(at);
    return places.map((at, index) => this.#field(at, places[index + 1] ?? places[0]! + cells.length));
  }

  isAttribute(address: number): boolean {
    return isAttribute(this.#cells.at(address % this.#cells.length));
  }

  fieldAt(address: number): ScreenField | undefined {
    const cells = this.#cells;
    const at = attributeBefore(cells, address % cells.length);
    if (at < 0) return undefined;
    let end = at + 1;
    while (!this.isAttribute(end)) end++;
    return this.#field(at, end);
  }

  text(address: number, length: number): string {
    return this.#read(address, length, true);
  }

  unmaskedText(address: number, length: number): string {
    return this.#read(address, length, false);
  }

  lines(): string[] {
    return Array.from({ length: this.rows }, (_, row) => this.text(row * this.columns, this.columns));
  }

  #field(at: number, end: number): ScreenField {
    const cell = this.#cells.at(at);
    return {
      attributeAt: at,
      start: (at + 1) % this.#cells.length,
      length: end - at - 1,
      protected: (cell & attribute.protected) !== 0,
      numeric: (cell & attribute.numeric) !== 0,
      bright: (cell & attribute.display) === attribute.bright,
      hidden: isHidden(cell),
      modified: (cell & attribute.modified) !== 0,
      color: colors.get(styleOf(cell, extended.color)),
      highlight: highlights.get(styleOf(cell, extended.highlight)),
    };
  }

  #read(address: number, length: number, forShow: boolean): string {
    const cells = this.#cells;
    const size = cells.length;
    const { double } = this.#page;
    const glyphs = glyphsOf(this.#page);
    const first = address % size;
    const owner = attributeBefore(cells, first);
    let field = owner < 0 ? 0 : cells.at(owner);
    // Which cells pair up is known only from the start of their field.
    const runUp = !double ? 0 : owner < 0 ? first : (first - owner + size) % size;
    let shifted = false;
    // A string that grows by single characters is a chain of as many objects.
    const units = new Array<number>(Math.max(length, 0));
    let count = 0;
    for (let offset = -runUp; offset < length; offset++) {
      const at = first + offset;
      const cell = cells.at(at >= 0 && at < size ? at : (at + size) % size);
      const byte = cell & 0xff;
      const set = characterSetOf(cell, field);
      const wanted = offset >= 0;
      let shown;
      if (isAttribute(cell)) {
        field = cell;
        shifted = false;
        shown = " ";
      } else if (forShow && isHidden(field)) shown = " ";
      else if (double && (byte === shiftOut || byte === shiftIn)) {
        [shifted, shown] = [byte === shiftOut, forShow ? " " : ""];
      } else if (double && byte >= 0x40 && (shifted || set === characterSet.doubleByte)) {
        const second = cells.at((at + size + 1) % size);
        const whole = !isAttribute(second) && (second & 0xff) >= 0x40;
        shown = whole ? doubleByteText(double, (byte << 8) | (second & 0xff)) : characterOf(unmapped);
        if (whole) offset++;
      } else if (set === characterSet.apl) shown = alternates.get(byte) ?? characterOf(unmapped);
      else {
        if (wanted) units[count++] = glyphs[byte]!;
        continue;
      }
      for (let index = 0; wanted && index < shown.length; index++) units[count++] = shown.charCodeAt(index);
    }
    if (count < units.length) units.length = count;
    return String.fromCharCode.apply(undefined, units);
  }
}
