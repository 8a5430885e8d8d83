// `printValue` for whole rows, with all the digits of a number made at once and no branch on their count.
import {
  CELL_IS_FLOAT,
  CELL_LEAST,
  CELL_OFFSET,
  CELL_SIZE,
  CELL_STEP,
  CELLS,
  DIGIT_COUNTS,
  FACTORS,
  FEWEST_DIGITS,
  GREATEST_POSITIONAL,
  LANES,
  LEAST_POSITIONAL,
  PLACES,
  POINTS,
  SCALES,
  SHUFFLES,
  TEXT,
} from "../row-memory.js";

/** Prints the value at the address `from`, which has no short form here. Returns where its text ends. */
declare function printRareValue(from: i32, cell: i32, at: i32): i32;

const LF = 0x0a;
const MINUS = 0x2d;
const ZEROS: u64 = ((<u64>0x3030_3030) << 32) | 0x3030_3030;
/** The least number whose digits do not fit one 64-bit word. */
const NINE_DIGITS: u32 = 100_000_000;
/** As in `shortestDigits`. */
const SLACK = 2e-7;

/** Prints a line for each of `count` points, and returns where the text ends. */
export function print(count: i32, cells: i32, step: i32, separator: i32): i32 {
  const cellsEnd = CELLS + cells * CELL_STEP;
  let at = TEXT;
  for (let point = POINTS; count > 0; count--, point += step) {
    for (let cell = CELLS; cell < cellsEnd; cell += CELL_STEP) {
      const from = point + load<i32>(cell, CELL_OFFSET);
      let end = -1;
      if (!load<bool>(cell, CELL_IS_FLOAT)) end = printInteger(from, cell, at);
      else if (load<u8>(cell, CELL_SIZE) === 4) end = printFloat32(from, at);
      at = end >= 0 ? end : printRareValue(from, (cell - CELLS) / CELL_STEP, at);
      store<u8>(at++, separator);
    }
    store<u8>(at - 1, LF);
  }
  return at;
}

function printInteger(from: i32, cell: i32, at: i32): i32 {
  const spareBits = 64 - 8 * <i64>load<u8>(cell, CELL_SIZE);
  const raised = load<i64>(from) << spareBits;
  const negative = load<f64>(cell, CELL_LEAST) < 0 && raised < 0;
  const magnitude = <u64>(negative ? -(raised >> spareBits) : raised >>> spareBits);
  store<u8>(at, MINUS);
  return magnitude < NINE_DIGITS ? printWhole(<u32>magnitude, at + i32(negative)) : -1;
}

function printWhole(value: u32, at: i32): i32 {
  const digits = eightDigits(value);
  // The last digit stays, even if it is zero.
  const zeros = ctz(digits | (1 << 56)) >> 3;
  store<u64>(at, (digits | ZEROS) >> (8 * zeros));
  return at + 8 - <i32>zeros;
}

function printFloat32(from: i32, at: i32): i32 {
  const bits = load<i32>(from);
  const exponent = (bits >>> 23) & 0xff;
  const magnitude = abs(load<f32>(from));
  if (exponent > GREATEST_POSITIONAL) return -1;
  store<u8>(at, MINUS);
  at += bits >>> 31;
  if (trunc(magnitude) === magnitude) return printWhole(<u32>truncate(magnitude), at);
  if (exponent < LEAST_POSITIONAL) return -1;

  // `shortestDigits` explains the choice between the nearest integer and the nearest multiple of ten.
  const scaled = <f64>magnitude * load<f64>(exponent * 8, SCALES);
  const tens = nearest(scaled * 0.1) * 10;
  const margin = load<f64>(exponent * 8, FACTORS) - abs(scaled - tens);
  if (abs(margin) < SLACK || (bits << 9 === 0 && scaled !== tens)) return -1;
  const closest = truncate(scaled + 0.5);
  const digits = closest + ((truncate(tens) - closest) & -i32(margin > 0));
  return printFraction(digits, load<u8>(exponent, PLACES), at);
}

// digits × 10^-places, which is no whole number.
function printFraction(digits: u32, places: i32, at: i32): i32 {
  // The ninth digit is 0 or 1, since the digits stay below ten times 2^24.
  const ninth = u32(digits >= NINE_DIGITS);
  const low = eightDigits(digits - ninth * NINE_DIGITS);
  const further = i32(digits >= NINE_DIGITS / 10) + <i32>ninth;
  const form = (places * DIGIT_COUNTS + further) * 2 * LANES;
  const all = i64x2.replace_lane(i64x2.splat(low), 1, ninth);
  v128.store(at, v128.or(i8x16.swizzle(all, v128.load(form, SHUFFLES)), v128.load(form, SHUFFLES + LANES)));
  const trailingZeros = <i32>clz(low) >> 3;
  return at + max(FEWEST_DIGITS + further, places + 1) + 1 - trailingZeros;
}

// A digit in each byte, the first in the lowest. Each step halves every group at once, dividing by a multiplication.
function eightDigits(value: u32): u64 {
  const high = value / 10_000;
  const fours = <u64>high | ((<u64>(value - high * 10_000)) << 32);
  const hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
  const pairs = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
  return tens | ((pairs - tens * 10) << 8);
}

// Adding 2^52 leaves a small whole number in a double's low bits. A conversion would also test its range.
function truncate(value: f64): i32 {
  return <i32>reinterpret<i64>(trunc(value) + 4_503_599_627_370_496.0);
}
