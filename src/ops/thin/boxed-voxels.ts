import { inBlocks } from "./blocks.js";
import { rankKeys } from "./ranks.js";
import type { Voxels } from "./voxels.js";

/** Float32 points, and the grid that they are sorted into. */
export interface Float32Grid {
  view: DataView;
  count: number;
  step: number;
  little: boolean;
  /** Of x, y and z in a point. */
  offsets: Int32Array;
  /** One over the leaf's side along each axis. */
  inverses: Float32Array;
}

/** Further from the origin, in voxels, float32 arithmetic would shift a boundary by a good part of a voxel. */
export const FLOAT32_REACH = 2 ** 22;

/** The usual case, and the only one that PCL takes: a box of fewer than 2³¹ cells holds all points. */
export function findBoxedVoxels({ view, count, step, little, offsets, inverses }: Float32Grid): Voxels | undefined {
  // A constant byte order is worth a tenth of the time.
  if (!little) return undefined;
  const box = new Float64Array(6).fill(Infinity, 0, 3).fill(-Infinity, 3);
  inBlocks(count, (start, end) => measureBox(view, start, end, step, offsets, box));
  const corners = box.map((value, i) => Math.floor(Math.fround(value * inverses[i % 3])));
  const [width, depth, height] = [0, 1, 2].map((axis) => corners[axis + 3] - corners[axis] + 1);
  const cells = width * depth * height;
  if (!(cells < 2 ** 31 && corners.every((cell) => Math.abs(cell) < FLOAT32_REACH))) return undefined;
  const [keys, voxelOf] = [new Int32Array(count), new Int32Array(count)];
  const shape = Int32Array.of(...corners.subarray(0, 3), width, depth);
  inBlocks(count, (start, end) => readKeys(view, start, end, step, offsets, inverses, shape, keys));
  const voxels = rankKeys(keys, cells - 1, voxelOf);
  const firsts = new Int32Array(voxels);
  inBlocks(count, (start, end) => noteFirsts(voxelOf, count - end, count - start, firsts));
  return { count: voxels, voxelOf, firsts };
}

/** Widens `box`, the least x, y and z and then the greatest, to hold every finite point. */
function measureBox(
  view: DataView,
  start: number,
  end: number,
  step: number,
  offsets: Int32Array,
  box: Float64Array,
): void {
  const xAt = offsets[0];
  const yAt = offsets[1];
  const zAt = offsets[2];
  let leastX = box[0];
  let leastY = box[1];
  let leastZ = box[2];
  let greatestX = box[3];
  let greatestY = box[4];
  let greatestZ = box[5];
  for (let i = start, at = start * step; i < end; i++, at += step) {
    const x = view.getFloat32(at + xAt, true);
    const y = view.getFloat32(at + yAt, true);
    const z = view.getFloat32(at + zAt, true);
    if (x >= leastX && y >= leastY && z >= leastZ && x <= greatestX && y <= greatestY && z <= greatestZ) continue;
    if (!Number.isFinite(x + y + z)) continue;
    box[0] = leastX = Math.min(leastX, x);
    box[1] = leastY = Math.min(leastY, y);
    box[2] = leastZ = Math.min(leastZ, z);
    box[3] = greatestX = Math.max(greatestX, x);
    box[4] = greatestY = Math.max(greatestY, y);
    box[5] = greatestZ = Math.max(greatestZ, z);
  }
}

/** Numbers each point's cell by z, then y, then x. `box` is the first cell's x, y and z, then the width and depth. */
function readKeys(
  view: DataView,
  start: number,
  end: number,
  step: number,
  offsets: Int32Array,
  inverses: Float32Array,
  box: Int32Array,
  keys: Int32Array,
): void {
  const xAt = offsets[0];
  const yAt = offsets[1];
  const zAt = offsets[2];
  const xInverse = inverses[0];
  const yInverse = inverses[1];
  const zInverse = inverses[2];
  const width = box[3];
  const depth = box[4];
  const first = (Math.imul((Math.imul(box[2], depth) + box[1]) | 0, width) + box[0]) | 0;
  for (let i = start, at = start * step; i < end; i++, at += step) {
    const x = Math.fround(view.getFloat32(at + xAt, true) * xInverse);
    const y = Math.fround(view.getFloat32(at + yAt, true) * yInverse);
    const z = Math.fround(view.getFloat32(at + zAt, true) * zInverse);
    // Sums may wrap around on the way, but the key itself fits.
    keys[i] = Number.isFinite(x + y + z)
      ? (Math.imul((Math.imul(Math.floor(z), depth) + (Math.floor(y) | 0)) | 0, width) + (Math.floor(x) | 0) - first) |
        0
      : -1;
  }
}

// Backwards, so that a voxel's first point is the last to be written.
function noteFirsts(voxelOf: Int32Array, start: number, end: number, firsts: Int32Array): void {
  for (let i = end - 1; i >= start; i--) {
    const voxel = voxelOf[i];
    if (voxel >= 0) firsts[voxel] = i;
  }
}
