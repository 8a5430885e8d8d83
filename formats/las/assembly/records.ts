// The loops of LAS as WebAssembly. Each gives the very bytes of its plain twin in the folder above.
import { FLAG_WORDS, GREATEST, LEAST, MOVED, RETURN_WORDS } from "../kernel-memory.js";

// Where the members that every point format starts with lie in a record, and where they lie in a point.
const STORED_Z = 8;
const STORED_INTENSITY = 12;
const STORED_RETURNS = 14;
const STORED_FLAGS = 15;
const UNPACKED_Z = 16;
const UNPACKED_INTENSITY = 24;
const UNPACKED_RETURNS = 26;

/** Adding this rounds a double to an integer, and leaves that in the low bits. */
const ROUNDER: f64 = 1.5 * 2 ** 52;

/** Unpacks x, y, z, the intensity and the bit fields. It writes a few bytes more, which the next fields overwrite. */
export function unpackCore(
  from: i32,
  fromStep: i32,
  to: i32,
  toStep: i32,
  count: i32,
  flagsAt: i32,
  xScale: f64,
  xOffset: f64,
  yScale: f64,
  yOffset: f64,
  zScale: f64,
  zOffset: f64,
): void {
  const scales = f64x2(xScale, yScale);
  const offsets = f64x2(xOffset, yOffset);
  for (; count > 0; count--, from += fromStep, to += toStep) {
    v128.store(to, f64x2.add(f64x2.mul(f64x2.convert_low_i32x4_s(v128.load(from)), scales), offsets));
    store<f64>(to, f64(load<i32>(from, STORED_Z)) * zScale + zOffset, UNPACKED_Z);
    store<u16>(to, load<u16>(from, STORED_INTENSITY), UNPACKED_INTENSITY);
    store<u32>(to, load<u32>(8 * i32(load<u8>(from, STORED_RETURNS)), RETURN_WORDS), UNPACKED_RETURNS);
    store<u64>(to + flagsAt, load<u64>(8 * i32(load<u8>(from, STORED_FLAGS)), FLAG_WORDS));
  }
}

function copyEach<T>(from: i32, fromStep: i32, to: i32, toStep: i32, count: i32): i32 {
  for (; count > 0; count--, from += fromStep, to += toStep) store<T>(to, load<T>(from));
  return sizeof<T>();
}

/** Copies `size` bytes of each point. */
export function copyRun(from: i32, fromStep: i32, to: i32, toStep: i32, count: i32, size: i32): void {
  for (let done = 0; done < size; ) {
    if (size - done >= 8) done += copyEach<u64>(from + done, fromStep, to + done, toStep, count);
    else if (size - done >= 4) done += copyEach<u32>(from + done, fromStep, to + done, toStep, count);
    else if (size - done >= 2) done += copyEach<u16>(from + done, fromStep, to + done, toStep, count);
    else done += copyEach<u8>(from + done, fromStep, to + done, toStep, count);
  }
}

/**
 * Makes a column of doubles from floats of `size` bytes, and tells whether all are finite. Leaves their extent at
 * `LEAST` and `GREATEST`. An odd column gets its last value twice, so that all loops can go by pairs.
 */
export function widen(from: i32, step: i32, size: i32, column: i32, count: i32): bool {
  const last = from + (count - 1) * step;
  let least = f64x2.splat(Infinity);
  let greatest = f64x2.splat(-Infinity);
  let differences = f64x2.splat(0);
  for (; from <= last; from += 2 * step, column += 16) {
    const next = from < last ? from + step : from;
    const pair =
      size === 4
        ? f64x2.promote_low_f32x4(v128.load32_lane(next, v128.load32_zero(from), 1))
        : v128.load64_lane(next, v128.load64_zero(from), 1);
    v128.store(column, pair);
    least = f64x2.pmin(least, pair);
    greatest = f64x2.pmax(greatest, pair);
    // Only a finite value less itself is 0.
    differences = v128.or(differences, f64x2.sub(pair, pair));
  }
  leaveExtent(least, greatest);
  return !v128.any_true(differences);
}

/**
 * Stores a column as 32-bit steps of a grid. Leaves their extent, which may be more than 32 bits hold, and at `MOVED`
 * the most by which a value is read back differently, or -1.
 */
export function quantize(column: i32, count: i32, isFloat32: bool, scale: f64, offset: f64, to: i32, step: i32): void {
  const scales = f64x2.splat(scale);
  const offsets = f64x2.splat(offset);
  const half = f64x2.splat(0.5);
  const one = f64x2.splat(1);
  const rounder = f64x2.splat(ROUNDER);
  const unmoved = f64x2.splat(-1);
  let least = f64x2.splat(Infinity);
  let greatest = f64x2.splat(-Infinity);
  let moved = unmoved;
  for (; count > 0; count -= 2, column += 16, to += 2 * step) {
    const values = v128.load(column);
    const steps = f64x2.div(f64x2.sub(values, offsets), scales);
    // Halves go up, as in `Math.round`. The sum itself may have been rounded up, too.
    const above = f64x2.floor(f64x2.add(steps, half));
    const nearest = f64x2.sub(above, v128.and(f64x2.gt(f64x2.sub(above, half), steps), one));
    const integers = f64x2.add(nearest, rounder);
    v128.store32_lane(to, integers, 0);
    v128.store32_lane(to + step, integers, 2);
    least = f64x2.pmin(least, nearest);
    greatest = f64x2.pmax(greatest, nearest);
    const read = f64x2.add(f64x2.mul(nearest, scales), offsets);
    const isSame = i64x2.eq(isFloat32 ? f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(read)) : read, values);
    moved = f64x2.pmax(moved, v128.bitselect(unmoved, f64x2.abs(f64x2.sub(read, values)), isSame));
  }
  leaveExtent(least, greatest);
  store<f64>(MOVED, max(f64x2.extract_lane(moved, 0), f64x2.extract_lane(moved, 1)));
}

/** Whether a column of small values has only whole numbers, and no -0. */
export function isWhole(column: i32, count: i32): bool {
  const rounder = f64x2.splat(ROUNDER);
  let changes = f64x2.splat(0);
  for (; count > 0; count -= 2, column += 16) {
    const values = v128.load(column);
    changes = v128.or(changes, v128.xor(f64x2.sub(f64x2.add(values, rounder), rounder), values));
  }
  return !v128.any_true(changes);
}

/** Stores a column of whole numbers in 16 bits each. */
export function storeWords(column: i32, count: i32, to: i32, step: i32): void {
  for (; count > 0; count--, column += 8, to += step)
    store<u16>(to, u16(reinterpret<u64>(load<f64>(column) + ROUNDER)));
}

function leaveExtent(least: v128, greatest: v128): void {
  store<f64>(LEAST, min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  store<f64>(GREATEST, max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1)));
}
