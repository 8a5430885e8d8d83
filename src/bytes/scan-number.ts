import { Datatype, infoOf, isFloat } from "../datatype.js";
import { POWERS_OF_TEN, parseFloat32, parseFloat64, parseInteger } from "./decimal.js";

// Each scanner reads the number at `text[at]` straight into `target`, little-endian, and returns where it ends, or
// -1. Nothing is boxed or made a string unless the number has a rare form. The text must end in a separator.

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;
const PLUS = 0x2b;
const LOWER_E = 0x65;
const LOWER_CASE = 0x20;

/** The most digits that a double always holds exactly. */
export const EXACT_DIGITS = 15;
/** The greatest power of ten that a double holds exactly. */
const EXACT_POWER = 22;
const MOST_DIGITS = 40;
const LONGEST_TOKEN = 2048;

const LEAST_NORMAL_FLOAT32 = 2 ** -126;
const SAFELY_FINITE_FLOAT32 = 3.4e38;
/** A double has 29 bits below a float32's last. Within this margin of their midpoint, our own error could decide. */
const SPARE_BITS = 2 ** 29 - 1;
const MIDPOINT = 2 ** 28;
const MARGIN = 128;

const scratch = /* @__PURE__ */ new Float64Array(1);
const scratchWords = /* @__PURE__ */ new Int32Array(scratch.buffer);

/** Whether a double that is off by a few units lies so near to a tie between two float32s that it may round wrongly. */
export function isNearFloat32Tie(value: number): boolean {
  scratch[0] = value;
  return ((scratchWords[0] - MIDPOINT + MARGIN) & SPARE_BITS) <= 2 * MARGIN;
}

/** Reads a value of any datatype. `point` is the byte that serves as the decimal mark. */
export function scanValue(
  text: Uint8Array,
  at: number,
  datatype: Datatype,
  target: DataView,
  offset: number,
  point: number,
): number {
  const end =
    datatype === Datatype.FLOAT32 || datatype === Datatype.FLOAT64
      ? scanFloat(text, at, datatype, target, offset, point)
      : scanInteger(text, at, datatype, target, offset);
  return end >= 0 && (text[end] <= 0x20 || !isInToken(text[end], point))
    ? end
    : scanRareForm(text, at, datatype, target, offset, point);
}

function scanFloat(
  text: Uint8Array,
  at: number,
  datatype: Datatype,
  target: DataView,
  offset: number,
  point: number,
): number {
  // Signs are as good as random, so this one is taken by arithmetic and not by a branch.
  const negative = +(text[at] === MINUS);
  const start = at + negative;
  let end = start;
  let value = 0;
  let digit = text[end] - ZERO;
  for (; digit >>> 0 < 10; digit = text[++end] - ZERO) value = value * 10 + digit;
  let digits = end - start;
  let exponent = 0;
  if (digit === point - ZERO) {
    const fraction = ++end;
    for (digit = text[end] - ZERO; digit >>> 0 < 10; digit = text[++end] - ZERO) value = value * 10 + digit;
    exponent = fraction - end;
    digits -= exponent;
  }
  if (((digit + ZERO) | LOWER_CASE) === LOWER_E) {
    const sign = text[++end];
    if (sign === MINUS || sign === PLUS) end++;
    const first = end;
    let power = 0;
    for (digit = text[end] - ZERO; digit >>> 0 < 10 && power < 1000; digit = text[++end] - ZERO) {
      power = power * 10 + digit;
    }
    if (end === first) return -1;
    exponent += sign === MINUS ? -power : power;
  }
  const power = Math.abs(exponent);
  if (digits === 0 || digits > MOST_DIGITS || power >= POWERS_OF_TEN.length) return -1;
  value = exponent < 0 ? value / POWERS_OF_TEN[power] : value * POWERS_OF_TEN[power];

  if (datatype === Datatype.FLOAT64) {
    const isExact = digits <= EXACT_DIGITS && power <= EXACT_POWER;
    if (!isExact && point !== POINT) return -1;
    target.setFloat64(offset, isExact ? value * (1 - 2 * negative) : parseAsWritten(text, at, end), true);
    return end;
  }
  const isNormal = value <= SAFELY_FINITE_FLOAT32 && (value >= LEAST_NORMAL_FLOAT32 || value === 0);
  if (!isNormal || isNearFloat32Tie(value)) return -1;
  target.setFloat32(offset, value * (1 - 2 * negative), true);
  return end;
}

// Doubles with all their 17 digits are common, and the engine's own parser is the quickest that is exact.
function parseAsWritten(text: Uint8Array, start: number, end: number): number {
  return Number(Reflect.apply(String.fromCharCode, undefined, text.subarray(start, end)));
}

function scanInteger(text: Uint8Array, at: number, datatype: Datatype, target: DataView, offset: number): number {
  const negative = text[at] === MINUS;
  const start = negative ? at + 1 : at;
  let end = start;
  let value = 0;
  for (let digit = text[end] - ZERO; digit >>> 0 < 10; digit = text[++end] - ZERO) value = value * 10 + digit;
  if (end === start || end - start > EXACT_DIGITS) return -1;
  return storeInteger(negative ? 0 - value : value, datatype, target, offset) ? end : -1;
}

/** Stores an integer, and says whether it fitted. 64-bit types never do: they are left to the exact path. */
export function storeInteger(value: number, datatype: Datatype, target: DataView, offset: number): boolean {
  switch (datatype) {
    case Datatype.INT8:
      target.setInt8(offset, value);
      return (value << 24) >> 24 === value;
    case Datatype.UINT8:
    case Datatype.BOOL:
      target.setUint8(offset, value);
      return (value & 0xff) === value;
    case Datatype.INT16:
      target.setInt16(offset, value, true);
      return (value << 16) >> 16 === value;
    case Datatype.UINT16:
      target.setUint16(offset, value, true);
      return (value & 0xffff) === value;
    case Datatype.INT32:
      target.setInt32(offset, value, true);
      return (value | 0) === value;
    case Datatype.UINT32:
      target.setUint32(offset, value, true);
      return value >>> 0 === value;
    default:
      return false;
  }
}

// Letters, digits and the punctuation of "-1.#IND" and "nan(ind)".
function isInToken(byte: number, point: number): boolean {
  const isLetter = ((byte | LOWER_CASE) - 0x61) >>> 0 < 26;
  return isLetter || (byte - ZERO) >>> 0 < 10 || byte === point || "+-.#()_".includes(String.fromCharCode(byte));
}

function scanRareForm(
  text: Uint8Array,
  at: number,
  datatype: Datatype,
  target: DataView,
  offset: number,
  point: number,
): number {
  let token = "";
  let end = at;
  for (; text[end] > 0x20 && isInToken(text[end], point); end++) {
    if (end - at > LONGEST_TOKEN || (text[end] === POINT && point !== POINT)) return -1;
    token += text[end] === point ? "." : String.fromCharCode(text[end]);
  }
  const store = isFloat(datatype) ? storeFloatToken : storeIntegerToken;
  return store(token, datatype, target, offset) ? end : -1;
}

function storeFloatToken(token: string, datatype: Datatype, target: DataView, offset: number): boolean {
  const single = datatype === Datatype.FLOAT32;
  const value = token === "nan" ? Number.NaN : single ? parseFloat32(token) : parseFloat64(token);
  if (value === undefined) return false;
  // An engine may store any bits for NaN, so they are spelled out.
  const sign = token[0] === "-" ? 1 << 31 : 0;
  if (Number.isNaN(value) && single) target.setInt32(offset, sign | 0x7fc0_0000, true);
  else if (Number.isNaN(value)) {
    target.setInt32(offset, 0, true);
    target.setInt32(offset + 4, sign | 0x7ff8_0000, true);
  } else if (single) target.setFloat32(offset, value, true);
  else target.setFloat64(offset, value, true);
  return true;
}

function storeIntegerToken(token: string, datatype: Datatype, target: DataView, offset: number): boolean {
  const value = parseInteger(token);
  if (value === undefined) return false;
  const { size, range: [least, greatest] = [0, 0] } = infoOf(datatype);
  if (size < 8) return storeInteger(Number(value), datatype, target, offset);
  target.setBigUint64(offset, value, true);
  return value >= least && value <= greatest;
}
