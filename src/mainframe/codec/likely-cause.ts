import { memoized } from "../../core/model/memoized.js";
import type { HostEncoding } from "../../core/model/encoding.js";
import { itemsIn, tablesAround, type Item, type RecordLayout, type RecordView } from "../../core/model/layout.js";
import { noEscapes, Output } from "../../core/model/output.js";
import { fieldOf, pageOf } from "./field-of.js";
import { negativeInUnsigned } from "./fields/digits.js";
import type { Printed } from "./fields/field-codec.js";
import { noCharacter } from "./fields/text-printers.js";
import { isNumeric } from "./literals.js";
import { definitionsOf, offsetFinderOf } from "./places.js";

const maxShift = 16;
/** How many of the following numbers are asked to confirm a shift. */
const witnessCount = 6;
/** How much of a record is sampled to tell ASCII from EBCDIC. */
const sampleLength = 256;

const scratch = new Output();

const isAsciiText = (byte: number): boolean => byte === 0x20 || (byte >= 0x30 && byte <= 0x39);
const isEbcdicText = (byte: number): boolean => byte === 0x40 || (byte >= 0xf0 && byte <= 0xf9);
const countIn = (bytes: Buffer, test: (byte: number) => boolean): number =>
  bytes.reduce((sum, byte) => sum + Number(test(byte)), 0);

/** Only these have patterns of bytes that are no value, so only they can show where the data lies. */
function isCheckable({ storage }: Item): boolean {
  return storage?.kind === "zoned" || storage?.kind === "packed" || storage?.kind === "edited";
}

function overlayAround(item: Item | undefined): Item | undefined {
  return !item || definitionsOf(item).length > 1 ? item : overlayAround(item.parent);
}

const checkableItems = memoized((layout: RecordLayout): readonly Item[] =>
  [...itemsIn(layout.root)].filter((item) => isCheckable(item) && !overlayAround(item)),
);

function otherFamily(item: Item, own: Buffer, record: Buffer, encoding: HostEncoding): string | undefined {
  const { ebcdic, name } = pageOf(encoding);
  const [expected, other] = ebcdic ? [isEbcdicText, isAsciiText] : [isAsciiText, isEbcdicText];
  const sample = record.subarray(0, sampleLength);
  const inField =
    item.storage?.kind === "zoned" &&
    countIn(own, other) >= Math.max(1, own.length - 1) &&
    countIn(own, expected) === 0;
  const inRecord = countIn(sample, other) > sample.length / 3 + countIn(sample, expected) * 4;
  if (!inField && !inRecord) return undefined;
  return `the data is ${ebcdic ? "ASCII" : "EBCDIC"}, but the code page is set to ${name}`;
}

/** Finds a distance at which an item holds a number and the numbers after it are valid too. */
function shiftFinder(
  item: Item,
  layout: RecordLayout,
  encoding: HostEncoding,
): (view: RecordView) => string | undefined {
  const tables = tablesAround(item);
  const numbers = checkableItems(layout);
  const next = numbers.indexOf(item) + 1;
  const following = next === 0 ? [] : numbers.slice(next, next + witnessCount);
  // Occurrences of other tables may be unused.
  const witnesses = [
    item,
    ...following.filter((other) => tablesAround(other).every((table) => tables.includes(table))),
  ];
  const probes = witnesses.map((witness) => {
    const place = offsetFinderOf(witness);
    const print = fieldOf(witness, encoding).printer(noEscapes);
    return (view: RecordView, shift: number): Printed => {
      const at = place(view) + shift;
      scratch.length = 0;
      return at >= 0 && at + witness.length <= view.bytes.length && print(view.bytes, at, scratch);
    };
  });
  return (view) => {
    if (probes[0]!(view, 0) === true) return undefined;
    // Where the numbers that follow are in order, the layout is too.
    const unshifted = probes.slice(1).map((probe) => probe(view, 0));
    if (unshifted.includes(true) && unshifted.every((printed) => typeof printed === "boolean")) return undefined;
    for (let distance = 1; distance <= maxShift; distance++) {
      for (const shift of [distance, -distance]) {
        if (probes[0]!(view, shift) !== true || probes.some((probe) => typeof probe(view, shift) === "string"))
          continue;
        const bytes = distance === 1 ? "1 byte" : `${distance} bytes`;
        return `the layout is shifted by ${bytes} (the data lies ${shift > 0 ? "later" : "earlier"} than the copybook says)`;
      }
    }
    return undefined;
  };
}

/** Guesses why an item's bytes are bad. It is a hint for a person, and never changes a result. */
export function causeFinder(
  item: Item,
  layout: RecordLayout,
  encoding: HostEncoding,
): (view: RecordView, reason: string) => string | undefined {
  const place = offsetFinderOf(item);
  const overlay = overlayAround(item);
  const findShift = isCheckable(item) ? shiftFinder(item, layout, encoding) : undefined;
  const { space, single } = pageOf(encoding);
  const isControl = (byte: number): boolean => byte > 0 && single.characters[byte]! < 0x20;
  return (view, reason) => {
    const own = view.bytes.subarray(place(view), place(view) + item.length);
    const family = otherFamily(item, own, view.bytes, encoding);
    if (family) return family;
    if (overlay) return `another definition of ${overlay.name ?? "this storage"} (REDEFINES) is in use`;
    if (reason.startsWith(noCharacter)) return "the host uses another code page, or cut the text inside a character";
    if (own.some(isControl) && !isNumeric(item)) return "the field holds binary data, which can be read as hex";
    if (reason === negativeInUnsigned) return "the program's picture has an S that the copybook lacks";
    if (own.every((byte) => byte === 0xff)) return "the program filled the field with high-values";
    const isPartlyBlank = item.storage?.kind === "zoned" && own.includes(space);
    return findShift?.(view) ?? (isPartlyBlank ? "the program moved text with spaces into the number" : undefined);
  };
}
