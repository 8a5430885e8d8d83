import type { Column } from "../../datatype.js";
import { sizesOf, type Voxels } from "./voxels.js";

type Integers = Record<number, number | bigint> & { subarray(start: number, end: number): { sort(): unknown } };

// Up to here, sorting by insertion beats calling the built-in sort.
const FEW_VALUES = 32;

/** Writes each voxel's commonest value to `result`. Both columns have `width` values a point. */
export function writeCommonest(values: Column, width: number, voxels: Voxels, result: Column): void {
  const { count } = voxels;
  const sizes = sizesOf(voxels.voxelOf, count);
  const grouped = values.slice(0, voxels.voxelOf.length);
  for (let element = 0; element < width; element++) {
    const ends = new Int32Array(count);
    for (let voxel = 1; voxel < count; voxel++) ends[voxel] = ends[voxel - 1] + sizes[voxel - 1];
    group(values.subarray(element), width, voxels.voxelOf, ends, grouped);
    for (let i = 0; i < count; i++) {
      const end = ends[i];
      result[i * width + element] = commonestOf(grouped, end - sizes[i], end);
    }
  }
}

function group(values: Column, step: number, voxelOf: Int32Array, next: Int32Array, grouped: Column): void {
  for (let i = 0; i < voxelOf.length; i++) if (voxelOf[i] >= 0) grouped[next[voxelOf[i]]++] = values[i * step];
}

/** The smallest of the values that occur most often. It may reorder them. */
function commonestOf(values: Integers, start: number, end: number): number | bigint {
  let best = values[start];
  let same = 0;
  for (let i = start; i < end; i++) if (values[i] === best) same++;
  if (2 * same > end - start) return best;
  sort(values, start, end);
  for (let i = start, run = 0, longest = 0; i < end; i++) {
    run = i > start && values[i] === values[i - 1] ? run + 1 : 1;
    if (run <= longest) continue;
    longest = run;
    best = values[i];
  }
  return best;
}

function sort(values: Integers, start: number, end: number): void {
  if (end - start > FEW_VALUES) {
    values.subarray(start, end).sort();
    return;
  }
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let at = i;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
