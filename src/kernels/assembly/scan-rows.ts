// `scanRegularRows` with SIMD: each number is found and summed in one register, with no loop over its digits.
import {
  CELL_GREATEST,
  CELL_IS_FLOAT,
  CELL_LEAST,
  CELL_OFFSET,
  CELL_SIZE,
  CELL_STEP,
  CELLS,
  FACTORS,
  LANES,
  POINTS,
  SCALES,
  SHUFFLES,
} from "../row-memory.js";

/** Reads a value that is no short decimal into the address `to`. Returns where its text ends, or -1. */
declare function scanRareValue(at: i32, cell: i32, to: i32): i32;

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const MINUS = 0x2d;
const ZERO = 0x30;

// As in `isNearFloat32Tie`.
const SPARE_BITS = (1 << 29) - 1;
const MIDPOINT = 1 << 28;
const MARGIN = 128;

let stoppedAt = 0;

/** The address of the first row that the last `scan` left unread. */
export function unread(): i32 {
  return stoppedAt;
}

/** Reads up to `limit` regular rows from the whole lines before `end`, and returns their number. */
export function scan(at: i32, end: i32, limit: i32, cells: i32, step: i32, separator: i32, mark: i32): i32 {
  const lastCell = CELLS + (cells - 1) * CELL_STEP;
  let row = 0;
  for (stoppedAt = at; row < limit && at < end; row++) {
    const point = POINTS + row * step;
    for (let cell = CELLS; ; cell += CELL_STEP) {
      const to = point + load<i32>(cell, CELL_OFFSET);
      at = scanValue(at, cell, to, separator, mark);
      if (at < 0) return row;
      if (cell === lastCell) break;
      if (byteAt(at++) !== separator) return row;
    }
    if (byteAt(at) === SPACE) at++;
    if (byteAt(at) === CR) at++;
    if (byteAt(at++) !== LF) return row;
    stoppedAt = at;
  }
  return row;
}

// A sign, digits and a mark, in at most 15 bytes, are so few digits that a double holds them exactly.
function scanValue(at: i32, cell: i32, to: i32, separator: i32, mark: i32): i32 {
  const text = v128.load(at);
  const negative = i32(byteAt(at) === MINUS);
  const digits = i8x16.sub(text, i8x16.splat(<i8>ZERO));
  const isDigit = i8x16.eq(i8x16.min_u(digits, i8x16.splat(9)), digits);
  // A bit for each byte after the sign that is no digit, and for all beyond the register.
  const stops = ~(i8x16.bitmask(isDigit) | negative);
  const whole = ctz(stops);
  let length = whole;
  let places = 0;
  if (byteAt(at + whole) === mark) {
    length = ctz(stops & (stops - 1));
    places = length - whole - 1;
  }
  const after = byteAt(at + length);
  if (whole > negative && length < LANES && (after === separator || after <= SPACE)) {
    const shuffle = v128.load((whole * LANES + length) * LANES, SHUFFLES);
    const magnitude = sumDigits(i8x16.swizzle(v128.and(digits, isDigit), shuffle));
    // These stay branches, so that the next value's search need not wait for this one's arithmetic.
    if (load<bool>(cell, CELL_IS_FLOAT)) {
      if (storeFloat(<f64>magnitude, places, negative, cell, to)) return at + length;
    } else if (places === 0 && storeInteger(negative ? -magnitude : magnitude, cell, to)) return at + length;
  }
  return scanRareValue(at, (cell - CELLS) / CELL_STEP, to);
}

// Each step joins neighbours: 16 digits become 8 pairs, 4 groups of four, and 2 of eight.
function sumDigits(digits: v128): i64 {
  const pairs = i16x8.shr_u(i16x8.mul(digits, i16x8.splat((10 << 8) | 1)), 8);
  const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat((1 << 16) | 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat((1 << 16) | 10_000));
  const both = i64x2.extract_lane(eights, 0);
  return <i64>(<u32>both) * 100_000_000 + (both >>> 32);
}

// Signs are as good as random, so they are set as a bit and not by a branch.
function storeFloat(digits: f64, places: i32, negative: i32, cell: i32, to: i32): bool {
  if (load<u8>(cell, CELL_SIZE) === 8) {
    store<i64>(to, reinterpret<i64>(digits / load<f64>(places * 8, SCALES)) | ((<i64>negative) << 63));
    return true;
  }
  const value = digits * load<f64>(places * 8, FACTORS);
  store<i32>(to, reinterpret<i32>(<f32>value) | (negative << 31));
  return ((<i32>reinterpret<i64>(value) - MIDPOINT + MARGIN) & SPARE_BITS) > 2 * MARGIN;
}

function storeInteger(value: i64, cell: i32, to: i32): bool {
  const size = load<u8>(cell, CELL_SIZE);
  if (size === 1) store<i8>(to, value);
  else if (size === 2) store<i16>(to, value);
  else if (size === 4) store<i32>(to, value);
  else store<i64>(to, value);
  return <f64>value >= load<f64>(cell, CELL_LEAST) && <f64>value <= load<f64>(cell, CELL_GREATEST);
}

function byteAt(at: i32): i32 {
  return load<u8>(at);
}
