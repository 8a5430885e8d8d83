import { fail } from "../../errors.js";
import type { Positions, Vector3 } from "../positions.js";

/** Points by the cell that they lie in. Cell `i` holds `members[starts[i]]` up to `members[starts[i + 1]]`. */
export interface Cells {
  readonly count: number;
  /** Places in the `Positions`, ascending within a cell. */
  readonly members: Uint32Array;
  readonly starts: Uint32Array;
}

/** The least and greatest coordinate on each axis. */
export type Extent = readonly (readonly [min: number, max: number])[];

/** A number below `span` for each point. */
interface Keys {
  values: Uint32Array;
  span: number;
}

const KEY_SPAN = 2 ** 32;
const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
// Further from the origin, in cells, float32 arithmetic would shift a boundary by a good part of a cell.
const FLOAT32_REACH = 2 ** 22;

/** The extent of one point or more. */
export function extentOf({ xyz }: Positions): Extent {
  return [0, 1, 2].map((axis) => {
    let min = Infinity;
    let max = -Infinity;
    for (let i = axis; i < xyz.length; i += 3) {
      if (xyz[i] < min) min = xyz[i];
      if (xyz[i] > max) max = xyz[i];
    }
    return [min, max];
  });
}

/**
 * The occupied cells of a grid with a corner at the origin, sorted by z, then y, then x. With `isFloat32`, the
 * arithmetic is PCL's, so that a point on a boundary falls on the same side.
 */
export function groupByCell(positions: Positions, extent: Extent, leaf: Vector3, isFloat32: boolean): Cells {
  const { count, xyz } = positions;
  // Axes share a 32-bit key while they fit. A finer grid takes two or three keys, and so cannot overflow.
  const keys: Keys[] = [{ values: new Uint32Array(count), span: 1 }];
  for (let axis = 0; axis < 3 && count > 0; axis++) {
    const [min, max] = extent[axis];
    const reach = Math.max(-min, max) * (1 / leaf[axis]);
    if (!Number.isFinite(reach)) fail("bad-argument", `a leaf of ${leaf[axis]} is too small for ${min} to ${max}`);
    const narrow = isFloat32 && reach < FLOAT32_REACH && leaf[axis] > 1e-30;
    const inverse = narrow ? Math.fround(1 / Math.fround(leaf[axis])) : 1 / leaf[axis];
    const first = cellOf(min, inverse, narrow);
    const span = cellOf(max, inverse, narrow) - first + 1;
    if (span > KEY_SPAN) {
      if (axis === 0) keys.pop();
      keys.push(ranksOf(Float64Array.from({ length: count }, (_, i) => Math.floor(xyz[3 * i + axis] * inverse))));
      continue;
    }
    if (keys[keys.length - 1].span * span > KEY_SPAN) keys.push({ values: new Uint32Array(count), span: 1 });
    const key = keys[keys.length - 1];
    addCells(key, xyz.subarray(axis), inverse, narrow, first);
    key.span *= span;
  }
  return sortByKeys(keys, count);
}

function cellOf(value: number, inverse: number, narrow: boolean): number {
  return Math.floor(narrow ? Math.fround(value * inverse) : value * inverse);
}

function addCells({ values, span }: Keys, axis: Float64Array, inverse: number, narrow: boolean, first: number): void {
  for (let i = 0; i < values.length; i++) values[i] += (cellOf(axis[3 * i], inverse, narrow) - first) * span;
}

/** Small numbers in the same order, for an axis with more cells than a key can count. */
function ranksOf(cells: Float64Array): Keys {
  const sorted = cells.slice().sort();
  const values = Uint32Array.from(cells, (cell) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < cell) low = middle + 1;
      else high = middle;
    }
    return low;
  });
  return { values, span: cells.length };
}

/** A radix sort, from the lowest digit of the first key to the highest of the last. */
function sortByKeys(keys: readonly Keys[], count: number): Cells {
  let from: Sorting = { members: countUp(count), values: keys[0].values };
  let to: Sorting = { members: new Uint32Array(count), values: new Uint32Array(count) };
  const inOrder = ({ values }: Keys): Uint32Array => from.members.map((member) => values[member]);
  if (keys.length > 1) from.values = from.values.slice();
  for (const key of keys) {
    if (key !== keys[0]) from.values = inOrder(key);
    for (let shift = 0; 2 ** shift < key.span; shift += DIGIT_BITS) {
      sortByDigit(from, to, shift);
      [from, to] = [to, from];
    }
  }
  const [low = from.values, middle = low] = keys.slice(0, -1).map(inOrder);
  const starts = startsOf(low, middle, from.values);
  return { count: starts.length - 1, members: from.members, starts };
}

type Sorting = Record<"members" | "values", Uint32Array>;

function countUp(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

function sortByDigit(
  { members, values }: Sorting,
  { members: toMembers, values: toValues }: Sorting,
  shift: number,
): void {
  const next = new Int32Array(DIGIT_MASK + 2);
  for (let i = 0; i < values.length; i++) next[((values[i] >>> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 1; digit < next.length; digit++) next[digit] += next[digit - 1];
  for (let i = 0; i < values.length; i++) {
    const at = next[(values[i] >>> shift) & DIGIT_MASK]++;
    toValues[at] = values[i];
    toMembers[at] = members[i];
  }
}

function startsOf(a: Uint32Array, b: Uint32Array, c: Uint32Array): Uint32Array {
  const starts = new Uint32Array(a.length + 1);
  let count = Math.min(1, a.length);
  for (let i = 1; i < a.length; i++) {
    if (a[i] !== a[i - 1] || b[i] !== b[i - 1] || c[i] !== c[i - 1]) starts[count++] = i;
  }
  starts[count] = a.length;
  return starts.subarray(0, count + 1);
}
