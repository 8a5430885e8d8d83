import type { Positions } from "../positions.js";
import { checkAbortedAt, type StopSignal } from "../signal.js";

/** A leaf has at most so many points, unless it is a pile: a leaf whose points are all equal. */
export const LEAF_SIZE = 24;

/** A k-d tree as flat arrays. Points are sorted so that each node's are adjacent; a point's place is its slot. */
export interface KdNodes extends Omit<Positions, "indices"> {
  /** The index in the cloud of each slot. */
  readonly indices: Uint32Array;
  /** For each node: its first slot, the slot after its last, and its first child (0 in a leaf). The second is next. */
  readonly links: Uint32Array;
  /** For each node, the least x, y and z of its points, then the greatest. */
  readonly boxes: Float64Array;
  readonly depth: number;
}

/**
 * Halves each box across its longest side. Unlike a split at the median, that takes one pass and never parts
 * equal points. The arrays of `positions` are sorted in place and become the tree's.
 */
export function buildNodes({ count, xyz, indices }: Positions, signal?: StopSignal): KdNodes {
  let links = new Uint32Array(3 * (3 + (count >>> 2)));
  let boxes = new Float64Array(2 * links.length);
  links[1] = count;
  let size = 1;
  let depth = 0;
  const pending = [0, 0];
  for (let step = 0; pending.length > 0; step++) {
    checkAbortedAt(step, signal);
    const level = pending.pop() ?? 0;
    const node = pending.pop() ?? 0;
    const start = links[3 * node];
    const end = links[3 * node + 1];
    depth = Math.max(depth, level);
    measureBox(xyz, start, end, boxes, 6 * node);
    const axis = end - start > LEAF_SIZE ? longestSide(boxes, 6 * node) : -1;
    if (axis < 0) continue;
    if (3 * (size + 2) > links.length) {
      links = copyInto(new Uint32Array(2 * links.length), links);
      boxes = copyInto(new Float64Array(2 * boxes.length), boxes);
    }
    const middle = partition(xyz, indices, start, end, axis, boxes, 6 * node);
    links[3 * node + 2] = size;
    links[3 * size] = start;
    links[3 * size + 1] = middle;
    links[3 * size + 3] = middle;
    links[3 * size + 4] = end;
    pending.push(size + 1, level + 1, size, level + 1);
    size += 2;
  }
  return { count, xyz, indices, links: links.slice(0, 3 * size), boxes: boxes.slice(0, 6 * size), depth };
}

function copyInto<T extends Uint32Array | Float64Array>(larger: T, values: T): T {
  larger.set(values);
  return larger;
}

function measureBox(xyz: Float64Array, start: number, end: number, boxes: Float64Array, box: number): void {
  let leastX = Infinity;
  let leastY = Infinity;
  let leastZ = Infinity;
  let greatestX = -Infinity;
  let greatestY = -Infinity;
  let greatestZ = -Infinity;
  for (let at = 3 * start; at < 3 * end; at += 3) {
    const x = xyz[at];
    const y = xyz[at + 1];
    const z = xyz[at + 2];
    if (x < leastX) leastX = x;
    if (y < leastY) leastY = y;
    if (z < leastZ) leastZ = z;
    if (x > greatestX) greatestX = x;
    if (y > greatestY) greatestY = y;
    if (z > greatestZ) greatestZ = z;
  }
  boxes[box] = leastX;
  boxes[box + 1] = leastY;
  boxes[box + 2] = leastZ;
  boxes[box + 3] = greatestX;
  boxes[box + 4] = greatestY;
  boxes[box + 5] = greatestZ;
}

/** -1 where the box is a single point. */
function longestSide(boxes: Float64Array, box: number): number {
  let longest = -1;
  for (let axis = 0, length = 0; axis < 3; axis++) {
    const side = boxes[box + 3 + axis] - boxes[box + axis];
    if (side <= length) continue;
    length = side;
    longest = axis;
  }
  return longest;
}

/** Moves the points in the box's lower half to the front, and gives the first slot of the upper half. */
function partition(
  xyz: Float64Array,
  indices: Uint32Array,
  start: number,
  end: number,
  axis: number,
  boxes: Float64Array,
  box: number,
): number {
  const least = boxes[box + axis];
  const greatest = boxes[box + 3 + axis];
  const half = least / 2 + greatest / 2;
  // Rounding must leave a point on each side, which also stops both scans.
  const cut = half >= least && half < greatest ? half : least;
  for (let low = start, high = end - 1; ; ) {
    while (xyz[3 * low + axis] <= cut) low++;
    while (xyz[3 * high + axis] > cut) high--;
    if (low > high) return low;
    for (let i = 0; i < 3; i++) {
      const value = xyz[3 * low + i];
      xyz[3 * low + i] = xyz[3 * high + i];
      xyz[3 * high + i] = value;
    }
    const index = indices[low];
    indices[low] = indices[high];
    indices[high] = index;
  }
}

/** The squared distance from a point to a node's box: never more than to any of the node's points. */
export function squaredGap(boxes: Float64Array, node: number, x: number, y: number, z: number): number {
  const box = 6 * node;
  const dx = aboveZero(boxes[box] - x) + aboveZero(x - boxes[box + 3]);
  const dy = aboveZero(boxes[box + 1] - y) + aboveZero(y - boxes[box + 4]);
  const dz = aboveZero(boxes[box + 2] - z) + aboveZero(z - boxes[box + 5]);
  return dx * dx + dy * dy + dz * dz;
}

/** The squared distance between two nodes' boxes: never more than between any two of their points. */
export function squaredGapBetween(boxes: Float64Array, node: number, other: number): number {
  const a = 6 * node;
  const b = 6 * other;
  const dx = aboveZero(boxes[a] - boxes[b + 3]) + aboveZero(boxes[b] - boxes[a + 3]);
  const dy = aboveZero(boxes[a + 1] - boxes[b + 4]) + aboveZero(boxes[b + 1] - boxes[a + 4]);
  const dz = aboveZero(boxes[a + 2] - boxes[b + 5]) + aboveZero(boxes[b + 2] - boxes[a + 5]);
  return dx * dx + dy * dy + dz * dz;
}

// Exact, and without a branch to mispredict.
function aboveZero(value: number): number {
  return 0.5 * (value + Math.abs(value));
}

/** The squared distance from a point to the one in a slot. */
export function squaredDistance(xyz: Float64Array, slot: number, x: number, y: number, z: number): number {
  const dx = xyz[3 * slot] - x;
  const dy = xyz[3 * slot + 1] - y;
  const dz = xyz[3 * slot + 2] - z;
  return dx * dx + dy * dy + dz * dz;
}

/** Whether a slot holds the same point as the one before it, and so has the same neighbours. */
export function repeatsPrevious(xyz: Float64Array, slot: number): boolean {
  const at = 3 * slot;
  return slot > 0 && xyz[at] === xyz[at - 3] && xyz[at + 1] === xyz[at - 2] && xyz[at + 2] === xyz[at - 1];
}

/** The slot of each of a cloud's points, and -1 for one that is not in the tree. */
export function slotsInCloudOrder({ count, indices }: KdNodes, points: number): Int32Array {
  const slots = new Int32Array(points).fill(-1);
  for (let slot = 0; slot < count; slot++) slots[indices[slot]] = slot;
  return slots;
}
