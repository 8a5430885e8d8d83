// The vicinity of one leaf: a copy of the points near it, in which each of its own points then finds its neighbours.
// The arrays are constants of this module, since V8 then builds their addresses and lengths into the loops, which
// run twice as fast for it. So there is one vicinity, and each call overwrites what the last one found.
import { LEAF_SIZE, squaredGapBetween } from "./kd-nodes.js";

/** What a function here gives in place of a count, where the work is better left to `KdSearch`. */
export const TOO_MANY = -1;

const MOST_POINTS = 2048;
const MOST_LEAVES = 256;
const MOST_NARROWINGS = 8;
// Each point that is dropped singly costs a pass over all.
const MOST_DROPPED = 16;

const xs = new Float64Array(MOST_POINTS);
const ys = new Float64Array(MOST_POINTS);
const zs = new Float64Array(MOST_POINTS);
/** Where each leaf's points begin, and so where those of the one before end. */
const starts = new Int32Array(MOST_LEAVES + 1);
const leafBoxes = new Float64Array(6 * MOST_LEAVES);
const nearLeaves = new Int32Array(MOST_LEAVES);
const squares = new Float64Array(MOST_POINTS);

/** The squared distances found. V8 does not take an exported name for a constant. */
export const found = squares;

// Two squared distances lie in an array, `reach`, since V8 boxes doubles that are passed to a call.
/** How far from a point its neighbours are sought. */
export const SOUGHT = 0;
/** How far from the leaf its vicinity extends. */
export const COPIED = 1;

/** Copies the leaves within reach of the leaf `home`, and gives their number. A pile is too many. */
export function copyVicinity(
  xyz: Float64Array,
  links: Uint32Array,
  boxes: Float64Array,
  home: number,
  reach: Float64Array,
  pending: Uint32Array,
): number {
  const bound = reach[COPIED];
  let leaves = 0;
  let points = 0;
  pending[0] = 0;
  for (let top = 0; top >= 0; ) {
    const node = pending[top--];
    if (squaredGapBetween(boxes, node, home) > bound) continue;
    const child = links[3 * node + 2];
    if (child !== 0) {
      pending[++top] = child + 1;
      pending[++top] = child;
      continue;
    }
    const start = links[3 * node] | 0;
    const end = links[3 * node + 1] | 0;
    if (end - start > LEAF_SIZE || points + LEAF_SIZE > MOST_POINTS || leaves === MOST_LEAVES) return TOO_MANY;
    for (let slot = start; slot < end; slot++, points++) {
      const x = xyz[3 * slot];
      const y = xyz[3 * slot + 1];
      const z = xyz[3 * slot + 2];
      xs[points] = x;
      ys[points] = y;
      zs[points] = z;
    }
    for (let i = 0; i < 6; i++) leafBoxes[6 * leaves + i] = boxes[6 * node + i];
    starts[++leaves] = points;
  }
  return leaves;
}

/** Finds the vicinity's points within reach of the one in the slot `centre`, and gives their number. */
export function collect(leaves: number, xyz: Float64Array, centre: number, reach: Float64Array): number {
  const x = xyz[3 * centre];
  const y = xyz[3 * centre + 1];
  const z = xyz[3 * centre + 2];
  const bound = reach[SOUGHT];
  // In both loops every item is written, and the next overwrites one that is too far. That needs no branch.
  let near = 0;
  for (let leaf = 0, box = 0; leaf < leaves; leaf++, box += 6) {
    const gapX = gap(leafBoxes[box] - x, x - leafBoxes[box + 3]);
    const gapY = gap(leafBoxes[box + 1] - y, y - leafBoxes[box + 4]);
    const gapZ = gap(leafBoxes[box + 2] - z, z - leafBoxes[box + 5]);
    nearLeaves[near] = leaf;
    // A gap that overflows to NaN counts as near.
    near = (near + 1 - +(gapX * gapX + gapY * gapY + gapZ * gapZ > bound)) | 0;
  }
  let count = 0;
  for (let next = 0; next < near; next++) {
    const leaf = nearLeaves[next];
    for (let i = starts[leaf], end = starts[leaf + 1]; i < end; i++) {
      const dx = xs[i] - x;
      const dy = ys[i] - y;
      const dz = zs[i] - z;
      const square = dx * dx + dy * dy + dz * dz;
      squares[count] = square;
      count = (count + +(square <= bound)) | 0;
    }
  }
  return count;
}

/** Whichever of two is above zero, or else zero. At most one is. */
const gap = (below: number, above: number): number => 0.5 * (below + Math.abs(below) + (above + Math.abs(above)));

/** Moves the nearest `k` of the `count` found to the front, and narrows the reach to about the farthest of them. */
export function keepNearest(count: number, k: number, reach: Float64Array): number {
  let low = 0;
  let high = reach[SOUGHT];
  let withinLow = 0;
  let withinHigh = count;
  // On a surface the number of points grows evenly with the squared distance, so interpolating soon hits k.
  for (let step = 0; step < MOST_NARROWINGS && withinHigh > k + 1; step++) {
    const bound = low + ((high - low) * (k + 1 - withinLow)) / (withinHigh + 1 - withinLow);
    let within = 0;
    for (let i = 0; i < count; i++) within = (within + +(squares[i] <= bound)) | 0;
    if (within >= k) {
      high = bound;
      withinHigh = within;
    } else {
      low = bound;
      withinLow = within;
    }
  }
  if (withinHigh - k > MOST_DROPPED) return TOO_MANY;
  reach[SOUGHT] = high;
  for (let i = 0, kept = 0; i < count; i++) {
    const square = squares[i];
    squares[kept] = square;
    kept = (kept + +(square <= high)) | 0;
  }
  for (let left = withinHigh; left > k; left--) dropFarthest(left);
  return k;
}

function dropFarthest(count: number): void {
  let farthest = 0;
  for (let i = 1, most = squares[0]; i < count; i++) {
    if (squares[i] <= most) continue;
    most = squares[i];
    farthest = i;
  }
  squares[farthest] = squares[count - 1];
}
