import { ValueError } from "../../core/diagnostics/value-errors.js";
import { memoized } from "../../core/model/memoized.js";
import { noEscapes, Output } from "../../core/model/output.js";
import { withoutExponent } from "../../mainframe/codec/decimal-text.js";
import { Decimal } from "../../mainframe/codec/decimal.js";
import { fieldOf } from "../../mainframe/codec/field-of.js";
import type { FieldCodec } from "../../mainframe/codec/fields/field-codec.js";
import { offlineCobolEncoding } from "../../mainframe/codec/host-encoding.js";
import { SqlError } from "../../mainframe/db2/sql-error.js";
import { isSqlDatetime, isSqlNumber, isSqlString, type SqlType } from "../../mainframe/db2/sql-types.js";
import type { SqlArgument } from "../cobol/translate/translation.js";
import type { PostgresValue } from "./postgres/messages.js";
import { fromPostgresText, toPostgresText } from "./prelude.js";

const scratch = new Output();

const codecOf = memoized((variable: SqlArgument): FieldCodec => fieldOf(variable, offlineCobolEncoding));

const failure = (sqlCode: number, { name }: SqlArgument, reason: string): SqlError =>
  new SqlError(sqlCode, `${name} ${reason}`, { tokens: [name] });
const isNational = ({ storage }: SqlArgument): boolean => storage.kind === "text" && storage.form === "national";

/** The bytes of a variable, and of its indicator. */
export interface HostBytes {
  readonly value: Buffer;
  readonly indicator: Buffer | undefined;
}

export function readHostValue(variable: SqlArgument, { value, indicator }: HostBytes): PostgresValue {
  const { type, storage, length } = variable;
  if (indicator && indicator.readInt16BE() < 0) return null;
  if (isSqlString(type)) {
    const [start, count] = type.kind === "varchar" ? [2, value.readInt16BE()] : [0, type.length];
    if (count < 0 || count > type.length)
      throw failure(-311, variable, `has a length of ${count}, and room for ${type.length}`);
    if (!isNational(variable)) return toPostgresText(value.toString("latin1", start, start + count));
    return toPostgresText(
      Buffer.from(value.subarray(start, start + count * 2))
        .swap16()
        .toString("utf16le"),
    );
  }
  if (storage.kind === "float") return String(length === 4 ? value.readFloatLE() : value.readDoubleLE());
  if (storage.kind === "binary") {
    // Db2 takes all that the bytes hold, whatever the picture says.
    const bits = BigInt(`0x${value.toString("hex")}`);
    const units = storage.signed ? BigInt.asIntN(length * 8, bits) : bits;
    return new Decimal(units * 10n ** BigInt(type.scale - storage.scale), type.scale).toString();
  }
  if (codecOf(variable).printer(noEscapes)(value, 0, scratch) !== true)
    throw failure(-310, variable, "holds no decimal number");
  return scratch.takeText();
}

/** The least of a date, time or timestamp that a variable must have room for. */
const shortest: Partial<Record<SqlType["kind"], number>> = { date: 10, time: 5, timestamp: 19 };

/** What a value of the type `from` makes of a variable: its first bytes, and its indicator. */
export function hostBytesFor(
  variable: SqlArgument,
  value: PostgresValue,
  from: SqlType,
): { bytes?: Buffer; indicator: number } {
  const { type, storage, length } = variable;
  if (value === null) {
    if (!variable.indicator) throw failure(-305, variable, "has no indicator, and the value is null");
    return { indicator: -1 };
  }
  if (isSqlString(type)) {
    return stringFor(
      variable,
      from.kind === "decimal" ? value.replace(/^(-?)0\./, "$1.") : fromPostgresText(value),
      from,
    );
  }
  if (isSqlDatetime(from)) throw failure(-303, variable, `cannot take a ${from.kind.toUpperCase()}`);
  const bytes = Buffer.alloc(length);
  if (storage.kind === "float" && isSqlNumber(from)) {
    bytes[length === 4 ? "writeFloatLE" : "writeDoubleLE"](Number(value));
    return { bytes, indicator: 0 };
  }
  const number = Decimal.tryParse(withoutExponent(value.trim()))?.rounded(type.scale, "down");
  if (!number || storage.kind === "float") throw failure(-420, variable, "cannot take a string that is no number");
  try {
    if (storage.kind === "binary") {
      const units = number.units / 10n ** BigInt(type.scale - storage.scale);
      if (BigInt[storage.signed ? "asIntN" : "asUintN"](length * 8, units) !== units)
        throw new ValueError("is too small");
      bytes.write(
        BigInt.asUintN(length * 8, units)
          .toString(16)
          .padStart(length * 2, "0"),
        "hex",
      );
    } else codecOf(variable).write(bytes, 0, number.toString());
    return { bytes, indicator: 0 };
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    if (variable.indicator) return { indicator: -2 };
    throw failure(-304, variable, "is too small for the value");
  }
}

/** The indicator of a string that is cut has its whole length. */
function stringFor(variable: SqlArgument, text: string, from: SqlType): { bytes: Buffer; indicator: number } {
  const { kind, length } = variable.type;
  if (length < (shortest[from.kind] ?? 0))
    throw failure(-303, variable, `is too short for a ${from.kind.toUpperCase()}`);
  if (isSqlNumber(from) && text.length > length) throw failure(-304, variable, "is too small for the value");
  const kept = text.slice(0, from.kind === "time" && length < 8 ? 5 : length);
  const padded = kind === "char" ? kept.padEnd(length) : kept;
  if (!isNational(variable) && /[\u0100-\uffff]/.test(kept))
    throw failure(-330, variable, "cannot take a character that ISO-8859-1 lacks");
  const content = isNational(variable) ? Buffer.from(padded, "utf16le").swap16() : Buffer.from(padded, "latin1");
  const bytes = kind === "char" ? content : Buffer.concat([Uint8Array.of(kept.length >> 8, kept.length), content]);
  const isCut = kept.length < text.length && from.kind !== "timestamp";
  return { bytes, indicator: isCut ? Math.min(text.length, 0x7fff) : 0 };
}
