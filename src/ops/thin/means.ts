import { dataViewOf } from "../../bytes/allocate.js";
import { type Cloud, pointBytes } from "../../cloud.js";
import { Datatype, sizeOf } from "../../datatype.js";
import type { Field } from "../../field.js";
import { inBlocks } from "./blocks.js";
import { readNumber } from "./read-number.js";
import { sizesOf, type Voxels } from "./voxels.js";

// Float32 fields are summed this many at a time. A voxel's sums and then its size lie side by side, since it is
// reaching them that takes the time.
const LANES = 4;
const STRIDE = LANES + 1;

/** For each field of one value, and in it for each voxel, the mean of the values that are not NaN. */
export function meansOf(cloud: Cloud, fields: readonly Field[], voxels: Voxels): (Float32Array | Float64Array)[] {
  const view = dataViewOf(pointBytes(cloud));
  const quick = new Map<Field, Float32Array | undefined>();
  const floats = fields.filter((field) => field.datatype === Datatype.FLOAT32 && !cloud.isBigEndian);
  for (let first = 0; first < floats.length; first += LANES) {
    const group = floats.slice(first, first + LANES);
    const sums = sumsOfFloat32(cloud, view, group, voxels);
    for (const [lane, field] of group.entries()) quick.set(field, laneMeans(sums, lane));
  }
  const sizes = fields.every((field) => quick.get(field)) ? new Int32Array(0) : sizesOf(voxels.voxelOf, voxels.count);
  return fields.map((field) => quick.get(field) ?? meansOfAny(cloud, view, field, voxels, sizes));
}

function sumsOfFloat32(
  cloud: Cloud,
  view: DataView,
  group: readonly Field[],
  { count, voxelOf }: Voxels,
): Float64Array {
  // Spare lanes sum the first field again.
  const offsets = Int32Array.from({ length: LANES }, (_, lane) => (group[lane] ?? group[0]).offset);
  const sums = new Float64Array(STRIDE * count);
  const { pointStep } = cloud;
  inBlocks(voxelOf.length, (start, end) => addFloat32(view, start, end, pointStep, offsets, voxelOf, sums));
  return sums;
}

function addFloat32(
  view: DataView,
  start: number,
  end: number,
  step: number,
  offsets: Int32Array,
  voxelOf: Int32Array,
  sums: Float64Array,
): void {
  const aAt = offsets[0];
  const bAt = offsets[1];
  const cAt = offsets[2];
  const dAt = offsets[3];
  for (let i = start, at = start * step; i < end; i++, at += step) {
    const to = STRIDE * voxelOf[i];
    if (to < 0) continue;
    const a = sums[to] + view.getFloat32(at + aAt, true);
    const b = sums[to + 1] + view.getFloat32(at + bAt, true);
    const c = sums[to + 2] + view.getFloat32(at + cAt, true);
    const d = sums[to + 3] + view.getFloat32(at + dAt, true);
    sums[to + LANES]++;
    sums[to] = a;
    sums[to + 1] = b;
    sums[to + 2] = c;
    sums[to + 3] = d;
  }
}

/** Undefined where a sum is NaN: the quick loop does not look for NaN, so such a field is summed again. */
function laneMeans(sums: Float64Array, lane: number): Float32Array | undefined {
  const means = new Float32Array(sums.length / STRIDE);
  for (let voxel = 0; voxel < means.length; voxel++) {
    const sum = sums[STRIDE * voxel + lane];
    if (Number.isNaN(sum)) return undefined;
    means[voxel] = sum / sums[STRIDE * voxel + LANES];
  }
  return means;
}

function meansOfAny(
  cloud: Cloud,
  view: DataView,
  { offset, datatype }: Field,
  voxels: Voxels,
  sizes: Int32Array,
): Float64Array {
  const { count, voxelOf, firsts } = voxels;
  const step = cloud.pointStep | 0;
  const little = !cloud.isBigEndian;
  // Summing differences from these keeps the digits of 64-bit map coordinates and times.
  const origins =
    sizeOf(datatype) === 8
      ? new Float64Array(count).map((_, voxel) => {
          const first = readNumber(view, firsts[voxel] * step + offset, datatype, little);
          return Number.isFinite(first) ? first : 0;
        })
      : undefined;
  const sums = new Float64Array(count);
  const known = sizes.slice();
  addUp(view, offset, step, datatype, little, voxelOf, origins, sums, known);
  return divide(sums, known, origins);
}

/** Takes each NaN off its voxel's number of `known` values. */
function addUp(
  view: DataView,
  offset: number,
  step: number,
  datatype: number,
  little: boolean,
  voxelOf: Int32Array,
  origins: Float64Array | undefined,
  sums: Float64Array,
  known: Int32Array,
): void {
  for (let i = 0, at = offset; i < voxelOf.length; i++, at += step) {
    const voxel = voxelOf[i];
    if (voxel < 0) continue;
    const value = readNumber(view, at, datatype, little);
    if (Number.isNaN(value)) known[voxel]--;
    else sums[voxel] += origins === undefined ? value : value - origins[voxel];
  }
}

function divide(sums: Float64Array, known: Int32Array, origins: Float64Array | undefined): Float64Array {
  for (let voxel = 0; voxel < sums.length; voxel++)
    sums[voxel] = sums[voxel] / known[voxel] + (origins ? origins[voxel] : 0);
  return sums;
}
