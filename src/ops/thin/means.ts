import { dataViewOf } from "../../bytes/allocate.js";
import { type Cloud, pointBytes } from "../../cloud.js";
import { Datatype, sizeOf } from "../../datatype.js";
import type { Field } from "../../field.js";
import { readNumber } from "./read-number.js";
import { BLOCK, type Voxels } from "./voxels.js";

/** The running sums of one field, by voxel. */
interface Tally {
  field: Field;
  sums: Float64Array;
  /** How many of its values are not NaN. */
  known: Int32Array;
  /** Summing differences from these keeps the digits of 64-bit map coordinates and times. */
  origins: Float64Array | undefined;
}

/** For each field of one value, and in it for each voxel, the mean of the values that are not NaN. */
export function meansOf(cloud: Cloud, fields: readonly Field[], voxels: Voxels): Float64Array[] {
  const { count, voxelOf, firsts } = voxels;
  const view = dataViewOf(pointBytes(cloud));
  const sizes = voxels.sizes.subarray(0, count);
  const originsOf = ({ offset, datatype }: Field): Float64Array =>
    new Float64Array(count).map((_, voxel) => {
      const first = readNumber(view, firsts[voxel] * cloud.pointStep + offset, datatype, !cloud.isBigEndian);
      return Number.isFinite(first) ? first : 0;
    });
  const tallies = fields.map((field): Tally => {
    const origins = sizeOf(field.datatype) === 8 ? originsOf(field) : undefined;
    return { field, sums: new Float64Array(count), known: sizes.slice(), origins };
  });
  for (let start = 0; start < voxelOf.length; start += BLOCK) {
    const block = voxelOf.subarray(start, start + BLOCK);
    for (const tally of tallies) {
      const from = start * cloud.pointStep + tally.field.offset;
      if (isFloat32(tally)) addFloat32(view, from, cloud.pointStep, !cloud.isBigEndian, block, tally.sums);
      else addUp(cloud, view, start, block, tally);
    }
  }
  // The quick loop does not look for NaN, so a field that has any is summed again.
  for (const tally of tallies.filter((tally) => isFloat32(tally) && tally.sums.includes(Number.NaN))) {
    tally.sums.fill(0);
    addUp(cloud, view, 0, voxelOf, tally);
  }
  return tallies.map(({ sums, known, origins }) => divide(sums, known, origins));
}

function isFloat32({ field }: Tally): boolean {
  return field.datatype === Datatype.FLOAT32;
}

function addFloat32(
  view: DataView,
  from: number,
  step: number,
  little: boolean,
  voxelOf: Int32Array,
  sums: Float64Array,
): void {
  for (let i = 0, at = from; i < voxelOf.length; i++, at += step) {
    const voxel = voxelOf[i];
    if (voxel >= 0) sums[voxel] += view.getFloat32(at, little);
  }
}

function addUp(cloud: Cloud, view: DataView, start: number, voxelOf: Int32Array, tally: Tally): void {
  const { field, sums, known, origins } = tally;
  const { offset, datatype } = field;
  const step = cloud.pointStep | 0;
  const little = !cloud.isBigEndian;
  for (let i = 0, at = start * step + offset; i < voxelOf.length; i++, at += step) {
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
