import { Datatype } from "../datatype.js";
import { formatFloat64, shortestFloat32 } from "./decimal.js";

// Each printer writes a number as ASCII at `at` and returns where it ends. It may scribble on the bytes after that.

/** The room that printing one value may need. */
export const LONGEST_NUMBER = 32;

const ZERO = 0x30;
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

const INTEGER_POWERS = /* @__PURE__ */ Int32Array.from({ length: 10 }, (_, exponent) => 10 ** exponent);

function countDigits(value: number): number {
  // log10(2) is about 1233 / 4096, which gives the count or one too few.
  const estimate = ((32 - Math.clz32(value | 1)) * 1233) >> 12;
  return estimate + +((value | 1) >>> 0 >= INTEGER_POWERS[estimate]);
}

/** The characters of 0000 to 9999, as little-endian words. */
const QUADS = /* @__PURE__ */ makeQuads();

function makeQuads(): Int32Array {
  const quads = new Int32Array(10_000);
  for (let n = 1; n < quads.length; n++) quads[n] = (quads[(n / 10) | 0] >>> 8) | ((n % 10) << 24);
  return quads;
}

const ZEROS = 0x3030_3030;

// Exactly `count` digits of a uint32, with leading zeros.
function printDigits(value: number, count: number, text: DataView, at: number): number {
  if (count > 4) return printManyDigits(value, count, text, at);
  text.setInt32(at, (QUADS[value] | ZEROS) >>> (32 - 8 * count), true);
  return at + count;
}

function printManyDigits(value: number, count: number, text: DataView, at: number): number {
  const high = ((value >>> 0) / 10_000) >>> 0;
  if (count <= 8) text.setInt32(at, (QUADS[high] | ZEROS) >>> (64 - 8 * count), true);
  else printDigits(high, count - 4, text, at);
  text.setInt32(at + count - 4, QUADS[(value - high * 10_000) | 0] | ZEROS, true);
  return at + count;
}

function printFloat64(source: DataView, offset: number, text: DataView, at: number): number {
  const value = source.getFloat64(offset, true);
  if (Number.isFinite(value)) return printString(formatFloat64(value), text, at);
  return printString(`${source.getInt8(offset + 7) < 0 ? "-" : ""}${Number.isNaN(value) ? "nan" : "inf"}`, text, at);
}

/** For each float32 exponent: the decimal place at which neighbouring floats lie between 1 and 10 units apart. */
const PLACES = /* @__PURE__ */ Int8Array.from({ length: 255 }, (_, e) => -Math.floor((e - 150) * Math.log10(2)));
const SCALES = /* @__PURE__ */ Float64Array.from(PLACES, (places) => Number(`1e${places}`));
const HALF_GAPS = /* @__PURE__ */ Float64Array.from(SCALES, (scale, e) => scale * 2 ** (e - 151));
/** More than the error of scaling in doubles, in units of that place. */
const SLACK = 2e-7;
/** The exponents from 2^-13 to below 2^24, whose values are written with a point and split exactly at it. */
const LEAST_POSITIONAL = 114;
const GREATEST_POSITIONAL = 150;

/** The tables above, for the SIMD printer. Exported one by one, the engine would load them for each value. */
export const FLOAT32_SCALING = { places: PLACES, scales: SCALES, halfGaps: HALF_GAPS };

/** Prints the little-endian float32 at `offset` with the fewest digits that read back to the same bits. */
export function printFloat32(source: DataView, offset: number, text: DataView, at: number): number {
  const bits = source.getInt32(offset, true);
  const exponent = (bits >>> 23) & 0xff;
  const magnitude = Math.abs(source.getFloat32(offset, true));
  text.setUint8(at, MINUS);
  const start = at + (bits >>> 31);
  if (magnitude !== 0 && (exponent < LEAST_POSITIONAL || exponent > GREATEST_POSITIONAL)) {
    return printRemoteFloat32(source, offset, text, start);
  }
  const whole = magnitude | 0;
  const point = printDigits(whole, countDigits(whole), text, start);
  if (whole === magnitude) return point;
  const fraction = shortestDigits(magnitude - whole, bits);
  if (fraction < 0) return printByTrial(source, offset, text, start);
  text.setUint8(point, POINT);
  let end = printDigits(fraction, PLACES[exponent], text, point + 1);
  // The last digit is zero about as often as not, so it is dropped without a branch.
  end -= +(text.getUint8(end - 1) === ZERO);
  while (text.getUint8(end - 1) === ZERO) end--;
  return end;
}

// Every decimal within half a gap of a float reads back as that float. In units of PLACES that interval holds the
// nearest integer and at most one multiple of ten, which is then the shortest. Gives -1 where it is too close to call.
function shortestDigits(value: number, bits: number): number {
  const exponent = (bits >>> 23) & 0xff;
  const scaled = value * SCALES[exponent];
  const tens = ((scaled * 0.1 + 0.5) | 0) * 10;
  const nearest = (scaled + 0.5) | 0;
  const margin = HALF_GAPS[exponent] - Math.abs(scaled - tens);
  // Below a power of two the gap is half as wide, so only its exact digits are certain.
  if (Math.abs(margin) < SLACK || (bits << 9 === 0 && scaled !== tens)) return -1;
  return nearest + ((tens - nearest) & -+(margin > 0));
}

const single = /* @__PURE__ */ new Float32Array(1);
const singleBits = /* @__PURE__ */ new Int32Array(single.buffer);

/** A quick test that the float32 nearest to a positive number is printed as that number. False may mean "unsure". */
export function isSurelyPrintedAs(magnitude: number): boolean {
  single[0] = magnitude;
  const bits = singleBits[0];
  const exponent = bits >>> 23;
  if (exponent < LEAST_POSITIONAL || exponent > GREATEST_POSITIONAL) return false;
  return shortestDigits(single[0], bits) / SCALES[exponent] === magnitude;
}

function printRemoteFloat32(source: DataView, offset: number, text: DataView, at: number): number {
  const bits = source.getInt32(offset, true);
  const exponent = (bits >>> 23) & 0xff;
  if (exponent === 0xff) return printString(bits << 9 === 0 ? "inf" : "nan", text, at);
  let digits = exponent === 0 ? -1 : shortestDigits(Math.abs(source.getFloat32(offset, true)), bits);
  if (digits < 0) return printByTrial(source, offset, text, at);
  let power = -PLACES[exponent];
  for (; digits % 10 === 0; digits = (digits / 10) | 0) power++;
  return printDecimal(digits, power, text, at);
}

// For subnormals, some powers of two, and digits on the very edge of the interval.
function printByTrial(source: DataView, offset: number, text: DataView, at: number): number {
  const magnitude = Math.abs(source.getFloat32(offset, true));
  const [digits, exponent] = shortestFloat32(magnitude).split("e").map(Number);
  return printDecimal(digits, exponent, text, at);
}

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
