import { Datatype } from "../datatype.js";
import { formatFloat64, POWERS_OF_TEN, shortestFloat32 } from "./decimal.js";

// Each printer writes a number as ASCII at `at` and returns where it ends. It may scribble on the bytes after that.

/** The room that printing one value may need. */
export const LONGEST_NUMBER = 32;

const MINUS = 0x2d;
const POINT = 0x2e;

/** Prints the little-endian value at `offset` with the fewest digits that read back to the same bits. */
export function printValue(source: DataView, offset: number, datatype: Datatype, text: DataView, at: number): number {
  switch (datatype) {
    case Datatype.FLOAT32:
      return printFloat32(source, offset, text, at);
    case Datatype.FLOAT64:
      return printFloat64(source, offset, text, at);
    case Datatype.INT8:
      return printInteger(source.getInt8(offset), text, at);
    case Datatype.UINT8:
    case Datatype.BOOL:
      return printInteger(source.getUint8(offset), text, at);
    case Datatype.INT16:
      return printInteger(source.getInt16(offset, true), text, at);
    case Datatype.UINT16:
      return printInteger(source.getUint16(offset, true), text, at);
    case Datatype.INT32:
      return printInteger(source.getInt32(offset, true), text, at);
    case Datatype.UINT32:
      return printInteger(source.getUint32(offset, true), text, at);
    case Datatype.INT64:
      return printString(String(source.getBigInt64(offset, true)), text, at);
    case Datatype.UINT64:
      return printString(String(source.getBigUint64(offset, true)), text, at);
  }
}

function printString(string: string, text: DataView, at: number): number {
  for (let i = 0; i < string.length; i++) text.setUint8(at + i, string.charCodeAt(i));
  return at + string.length;
}

function printInteger(value: number, text: DataView, at: number): number {
  if (value < 0) text.setUint8(at++, MINUS);
  const magnitude = Math.abs(value) >>> 0;
  return printDigits(magnitude, countDigits(magnitude), text, at);
}

function countDigits(value: number): number {
  // log10(2) is about 1233 / 4096, which gives the count or one too few.
  const estimate = ((32 - Math.clz32(value | 1)) * 1233) >> 12;
  return estimate + +((value | 1) >>> 0 >= POWERS_OF_TEN[estimate]);
}

/** The characters of 0000 to 9999, as little-endian words. */
const QUADS = /* @__PURE__ */ makeQuads();

function makeQuads(): Int32Array {
  const quads = new Int32Array(10_000);
  for (let n = 1; n < quads.length; n++) quads[n] = (quads[(n / 10) | 0] >>> 8) | ((n % 10) << 24);
  return quads;
}

const ZEROS = 0x3030_3030;

// Exactly `count` digits, with leading zeros, four at a time.
function printDigits(value: number, count: number, text: DataView, at: number): number {
  const high = (value / 10_000) >>> 0;
  const low = QUADS[value - high * 10_000] | ZEROS;
  if (count <= 4) {
    text.setInt32(at, low >>> (32 - 8 * count), true);
    return at + count;
  }
  if (count <= 8) text.setInt32(at, (QUADS[high] | ZEROS) >>> (64 - 8 * count), true);
  else printDigits(high, count - 4, text, at);
  text.setInt32(at + count - 4, low, true);
  return at + count;
}

function printNonFinite(isNan: boolean, negative: boolean, text: DataView, at: number): number {
  if (negative) text.setUint8(at++, MINUS);
  return printString(isNan ? "nan" : "inf", text, at);
}

function printFloat64(source: DataView, offset: number, text: DataView, at: number): number {
  const value = source.getFloat64(offset, true);
  if (Number.isFinite(value)) return printString(formatFloat64(value), text, at);
  return printNonFinite(Number.isNaN(value), source.getInt8(offset + 7) < 0, text, at);
}

/** For each float32 exponent: the power of ten that brings its values to between 1e8 and 2e9, and that scale. */
const SHIFTS = /* @__PURE__ */ Int8Array.from({ length: 255 }, (_, e) => 8 - Math.floor((e - 127) * Math.log10(2)));
const SCALES = /* @__PURE__ */ Float64Array.from(SHIFTS, (shift) => Number(`1e${shift}`));
const HALF_GAPS = /* @__PURE__ */ Float64Array.from(SCALES, (scale, e) => scale * 2 ** (e - 151));
/** More than the error of scaling in doubles, in units of the last scaled digit. */
const SLACK = 2e-6;

// All decimals within half a gap of a float read back as that float. Scaled to nine or ten digits, that interval has
// integer bounds: drop digits while it still holds an integer, and print the one nearest to the value.
function printFloat32(source: DataView, offset: number, text: DataView, at: number): number {
  const bits = source.getInt32(offset, true);
  const exponent = (bits >>> 23) & 0xff;
  const fraction = bits & 0x7f_ffff;
  if (exponent === 0xff) return printNonFinite(fraction !== 0, bits < 0, text, at);
  text.setUint8(at, MINUS);
  at += bits >>> 31;
  if (exponent === 0 && fraction === 0) return printDigits(0, 1, text, at);
  const magnitude = Math.abs(source.getFloat32(offset, true));
  if (exponent === 0) return printByTrial(magnitude, text, at);

  const scaled = magnitude * SCALES[exponent];
  const upper = scaled + HALF_GAPS[exponent];
  const lower = scaled - (fraction === 0 ? 0.5 : 1) * HALF_GAPS[exponent];
  let most = (upper + SLACK) | 0;
  let tooFew = (lower - SLACK) | 0;
  let dropped = 0;
  while (((most / 10) | 0) > ((tooFew / 10) | 0)) {
    most = (most / 10) | 0;
    tooFew = (tooFew / 10) | 0;
    dropped++;
  }
  const unit = POWERS_OF_TEN[dropped];
  const digits = Math.min(most, Math.max(tooFew + 1, (scaled / unit + 0.5) | 0));
  const chosen = digits * unit;
  if (chosen > upper - SLACK || chosen < lower + SLACK) return printByTrial(magnitude, text, at);
  return printDecimal(digits, dropped - SHIFTS[exponent], text, at);
}

// For subnormals, and digits on the very edge of the interval.
function printByTrial(magnitude: number, text: DataView, at: number): number {
  const [digits, exponent] = shortestFloat32(magnitude).replace(".", "").split("e");
  return printDecimal(Number(digits), Number(exponent) + 1 - digits.length, text, at);
}

const INTEGER_POWERS = /* @__PURE__ */ Int32Array.from({ length: 10 }, (_, exponent) => 10 ** exponent);

// digits × 10^exponent, without an exponent from 0.0001 up to a thousand million.
function printDecimal(digits: number, exponent: number, text: DataView, at: number): number {
  const count = countDigits(digits);
  const wholeDigits = count + exponent;
  if (wholeDigits < -3 || wholeDigits > 9) {
    const end = printDecimal(digits, 1 - count, text, at);
    return printInteger(wholeDigits - 1, text, printString("e", text, end));
  }
  if (exponent >= 0) return printDigits(digits * INTEGER_POWERS[exponent], wholeDigits, text, at);
  const whole = wholeDigits > 0 ? (digits / INTEGER_POWERS[-exponent]) | 0 : 0;
  const end = printDigits(whole, Math.max(wholeDigits, 1), text, at);
  text.setUint8(end, POINT);
  return printDigits(whole > 0 ? digits - whole * INTEGER_POWERS[-exponent] : digits, -exponent, text, end + 1);
}
