import * as api from "@duckdb/node-api";
import { type DuckDBDecimalType, type DuckDBType, DuckDBTypeId as Id } from "@duckdb/node-api";
import type { Value, Vector } from "@duckdb/node-bindings";
import { UsageError } from "@exactsql/core";
import {
  bigIntegers,
  booleans,
  decimals,
  floats,
  integers,
  rescale,
  scaledDecimal,
  scaleOf,
  ValueError,
} from "@exactsql/core/driver";
import {
  native,
  type Reader,
  readStrings,
  typedValue,
  viewOf,
  writeBlobs,
  writeFixed,
} from "../internals.js";
import { always, type DuckType, duckType, logicalTypeOf } from "./type.js";

/** How an integer type lies in memory. Up to 32 bits, its values are numbers. */
export interface Layout<Integer extends number | bigint = number | bigint> {
  readonly bytes: number;
  readonly signed: boolean;
  get(view: DataView, offset: number): Integer;
  set(view: DataView, offset: number, value: Integer): void;
}

function narrow(bytes: 1 | 2 | 4, signed: boolean, get: Layout<number>["get"]): Layout<number> {
  const setters: Record<number, Layout<number>["set"]> = {
    1: (view, offset, value) => view.setUint8(offset, value),
    2: (view, offset, value) => view.setUint16(offset, value, true),
    4: (view, offset, value) => view.setUint32(offset, value, true),
  };
  return { bytes, signed, get, set: setters[bytes] as Layout<number>["set"] };
}

function wide(bytes: 8 | 16, signed: boolean): Layout<bigint> {
  const top: Layout<bigint>["get"] = signed
    ? (view, offset) => view.getBigInt64(offset, true)
    : (view, offset) => view.getBigUint64(offset, true);
  const low: Layout<bigint>["set"] = (view, offset, value) => view.setBigUint64(offset, value, true);
  if (bytes === 8) return { bytes, signed, get: top, set: low };
  return {
    bytes,
    signed,
    get: (view, offset) => (top(view, offset + 8) << 64n) | view.getBigUint64(offset, true),
    set(view, offset, value) {
      low(view, offset, value);
      low(view, offset + 8, value >> 64n);
    },
  };
}

const LAYOUTS: { readonly [Type in Id]?: Layout } = {
  [Id.TINYINT]: narrow(1, true, (view, offset) => view.getInt8(offset)),
  [Id.SMALLINT]: narrow(2, true, (view, offset) => view.getInt16(offset, true)),
  [Id.INTEGER]: narrow(4, true, (view, offset) => view.getInt32(offset, true)),
  [Id.BIGINT]: wide(8, true),
  [Id.HUGEINT]: wide(16, true),
  [Id.UTINYINT]: narrow(1, false, (view, offset) => view.getUint8(offset)),
  [Id.USMALLINT]: narrow(2, false, (view, offset) => view.getUint16(offset, true)),
  [Id.UINTEGER]: narrow(4, false, (view, offset) => view.getUint32(offset, true)),
  [Id.UBIGINT]: wide(8, false),
  [Id.UHUGEINT]: wide(16, false),
};

export function layoutOf(id: Id): Layout {
  return LAYOUTS[id] as Layout;
}

export function readIntegers(vector: Vector, count: number, id: Id): Reader<number | bigint> {
  const { bytes, get } = layoutOf(id);
  const view = viewOf(vector, count, bytes);
  return (index) => get(view, index * bytes);
}

/** A 64-bit integer, as a number where that is exact, which is much faster to work with. */
export function getInt64(view: DataView, offset: number): number | bigint {
  const value = view.getInt32(offset + 4, true) * 2 ** 32 + view.getUint32(offset, true);
  return Number.isSafeInteger(value) ? value : view.getBigInt64(offset, true);
}

export function setInt64(view: DataView, offset: number, value: number | bigint): void {
  if (typeof value === "bigint") view.setBigInt64(offset, value, true);
  else {
    view.setUint32(offset, value, true);
    view.setInt32(offset + 4, Math.floor(value / 2 ** 32), true);
  }
}

/** The integer types whose every value fits that many bytes. */
function integersWithin(bytes: number, signed: boolean): Id[] {
  return Object.entries(LAYOUTS).flatMap(([id, other]) =>
    (other.signed === signed ? other.bytes <= bytes : signed && other.bytes < bytes) ? [Number(id)] : [],
  );
}

const ALL_INTEGERS = integersWithin(32, true);

function readBigInts(vector: Vector, count: number, { typeId }: DuckDBType): Reader<bigint> {
  const read = readIntegers(vector, count, typeId);
  return layoutOf(typeId).bytes > 4 ? (read as Reader<bigint>) : (index) => BigInt(read(index));
}

function integerType<Integer extends number | bigint>(
  type: DuckDBType,
  value: (base: Integer) => Value,
): DuckType<Integer> {
  const { bytes, signed, set } = layoutOf(type.typeId);
  const size = 1n << BigInt(bytes * 8 - (signed ? 1 : 0));
  const min = signed ? -size : 0n;
  const kind = bytes > 4 ? bigIntegers(min, size - 1n) : integers(Number(min), Number(size - 1n));
  // The width decides between number and bigint, as the caller's `value` does.
  return duckType<number | bigint>(String(type), kind, {
    ...always(type, ...integersWithin(bytes, signed)),
    reader: bytes > 4 ? readBigInts : (vector, count, column) => readIntegers(vector, count, column.typeId),
    write: (vector, values) => writeFixed(vector, values, bytes, set),
    value: (base) => value(base as Integer),
  }) as DuckType<Integer>;
}

export const tinyint = integerType(api.TINYINT, native.create_int8);
export const smallint = integerType(api.SMALLINT, native.create_int16);
export const integer = integerType(api.INTEGER, native.create_int32);
export const bigint = integerType(api.BIGINT, native.create_int64);
export const hugeint = integerType(api.HUGEINT, native.create_hugeint);
export const utinyint = integerType(api.UTINYINT, native.create_uint8);
export const usmallint = integerType(api.USMALLINT, native.create_uint16);
export const uinteger = integerType(api.UINTEGER, native.create_uint32);
export const ubigint = integerType(api.UBIGINT, native.create_uint64);
export const uhugeint = integerType(api.UHUGEINT, native.create_uhugeint);

// A BIGNUM is a three-byte header (a set top bit and the length) and big-endian digits. A negative one has every bit flipped.
function bignumFrom(bytes: Buffer, start: number, end: number): bigint {
  const digits = BigInt(`0x${bytes.toString("hex", start + 3, end)}`);
  return (bytes[start] as number) & 0x80 ? digits : digits + 1n - (1n << BigInt((end - start - 3) * 8));
}

function bignumBytes(value: bigint): Uint8Array {
  const hex = (value < 0n ? -value : value).toString(16);
  const bytes = Buffer.from(hex.padStart(hex.length + (hex.length % 2) + 6, "0"), "hex");
  bytes.writeUIntBE(0x800000 | (bytes.length - 3), 0, 3);
  return value < 0n ? bytes.map((byte) => ~byte) : bytes;
}

const anyBigInt = bigIntegers();

export const bignum = duckType<bigint>(
  "BIGNUM",
  {
    ...anyBigInt,
    check(value) {
      const checked = anyBigInt.check(value);
      if (BigInt.asIntN(0x7fffff * 8, checked) !== checked)
        throw new ValueError("a BIGNUM has at most 8,388,607 bytes");
      return checked;
    },
  },
  {
    ...always(api.BIGNUM, ...ALL_INTEGERS),
    reader: (vector, count, column) =>
      column.typeId === Id.BIGNUM
        ? readStrings(vector, count, bignumFrom)
        : readBigInts(vector, count, column),
    write: (vector, values) => writeBlobs(vector, values, bignumBytes),
    // The driver's create_bignum stores values that do not equal DuckDB's own, and a zero that cannot be read.
    value: (base) => typedValue(native.create_varchar(String(base)), logicalTypeOf(api.BIGNUM)),
  },
);

function readFloats(vector: Vector, count: number, { typeId }: DuckDBType): Reader<number> {
  if (typeId !== Id.DOUBLE && typeId !== Id.FLOAT)
    return readIntegers(vector, count, typeId) as Reader<number>;
  const view = viewOf(vector, count, typeId === Id.DOUBLE ? 8 : 4);
  return typeId === Id.DOUBLE
    ? (index) => view.getFloat64(index * 8, true)
    : (index) => view.getFloat32(index * 4, true);
}

export const float = duckType<number>("FLOAT", floats(32), {
  ...always(api.FLOAT, ...integersWithin(3, true)),
  reader: readFloats,
  write: (vector, values) =>
    writeFixed(vector, values, 4, (view, offset, value) => view.setFloat32(offset, value, true)),
  value: native.create_float,
});

export const double = duckType<number>("DOUBLE", floats(64), {
  ...always(api.DOUBLE, Id.FLOAT, ...integersWithin(6, true)),
  reader: readFloats,
  write: (vector, values) =>
    writeFixed(vector, values, 8, (view, offset, value) => view.setFloat64(offset, value, true)),
  value: native.create_double,
});

export const boolean = duckType<boolean>("BOOLEAN", booleans, {
  ...always(api.BOOLEAN),
  reader(vector, count) {
    const view = viewOf(vector, count, 1);
    return (index) => view.getUint8(index) !== 0;
  },
  write: (vector, values) =>
    writeFixed(vector, values, 1, (view, offset, value) => view.setUint8(offset, value ? 1 : 0)),
  value: native.create_bool,
});

const MAX_PRECISION = 38;

function storageOf({ width }: DuckDBDecimalType): Id {
  return width <= 4 ? Id.SMALLINT : width <= 9 ? Id.INTEGER : width <= 18 ? Id.BIGINT : Id.HUGEINT;
}

function unscaledDigits(value: string, scale: number): string {
  return rescale(value, scale).replace(".", "");
}

/** The narrowest DECIMAL that holds all of the values. It has a whole digit if it can, or DuckDB would print 0.5 as `.5`. */
function fitting(values: readonly (string | null)[]): DuckDBDecimalType {
  let whole = 0;
  let scale = 0;
  for (const value of values) {
    if (value === null) continue;
    scale = Math.max(scale, scaleOf(value));
    whole = Math.max(whole, (value.split(".")[0] as string).replace(/^-?0?/, "").length);
  }
  if (whole + scale <= MAX_PRECISION)
    return api.DECIMAL(Math.min(Math.max(whole, 1) + scale, MAX_PRECISION), scale);
  throw new UsageError(
    `No DECIMAL of ${MAX_PRECISION} digits holds all of these values. Give the size with duckdb.decimalOf().`,
  );
}

/** A DECIMAL of this size or, without one, of any size. */
export function decimalType(size?: { readonly precision: number; readonly scale: number }): DuckType<string> {
  if (
    size &&
    !(
      Number.isInteger(size.precision) &&
      Number.isInteger(size.scale) &&
      size.scale >= 0 &&
      Math.max(size.scale, 1) <= size.precision &&
      size.precision <= MAX_PRECISION
    )
  ) {
    throw new UsageError(
      `A DECIMAL has a precision from 1 to ${MAX_PRECISION}, and a scale from 0 to its precision.`,
    );
  }
  const sized = size && api.DECIMAL(size.precision, size.scale);
  return duckType<string>(sized ? String(sized) : "DECIMAL", decimals(size ?? { precision: MAX_PRECISION }), {
    sentAs: (values) => sized ?? fitting(values),
    reads(column) {
      if (column.typeId !== Id.DECIMAL) return !sized && ALL_INTEGERS.includes(column.typeId);
      return (
        !sized || (column.scale <= sized.scale && column.width - column.scale <= sized.width - sized.scale)
      );
    },
    reader(vector, count, column) {
      const [storage, scale] =
        column.typeId === Id.DECIMAL ? [storageOf(column), column.scale] : [column.typeId, 0];
      const { bytes, get } = layoutOf(storage);
      const view = viewOf(vector, count, bytes);
      const read = storage === Id.BIGINT ? getInt64 : get;
      return (index) => scaledDecimal(read(view, index * bytes), scale);
    },
    write(vector, values, sent) {
      const { scale } = sent as DuckDBDecimalType;
      const { bytes, set } = layoutOf(storageOf(sent as DuckDBDecimalType));
      writeFixed(vector, values, bytes, (view, offset, value) => {
        const digits = unscaledDigits(value, scale);
        if (bytes === 8 && digits.length < 16) setInt64(view, offset, Number(digits));
        else set(view, offset, bytes > 4 ? BigInt(digits) : Number(digits));
      });
    },
    value(base, sent) {
      const { width, scale } = sent as DuckDBDecimalType;
      return native.create_decimal({ width, scale, value: BigInt(unscaledDigits(base, scale)) });
    },
  });
}
