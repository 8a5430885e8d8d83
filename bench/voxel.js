// The voxel grid's leaf, which harness/pcl-voxel.cpp repeats, and the check of its centroids.
import { readFileSync } from "node:fs";
import { columnOf, FIELDS } from "./scene.js";

export const LEAF = 0.1;

/** PCL sums in float32. */
const TOLERANCE = 1e-3;

/** Compares the dumped centroids with plain means over PCL's grid, in its order. */
export function checkVoxels(/** @type {Uint8Array} */ truth, /** @type {{ output: string }} */ { output }) {
  const fields = FIELDS.filter(({ name }) => name !== "ring");
  const columns = fields.map((field) => columnOf(truth, field));
  const voxels = new Map();
  for (let i = 0; i < columns[0].length; i++) {
    const cell = (axis) => Math.floor(Math.fround(columns[axis][i] * Math.fround(1 / LEAF)));
    const key = (cell(2) * 2 ** 16 + cell(1)) * 2 ** 16 + cell(0);
    if (!voxels.has(key)) voxels.set(key, []);
    voxels.get(key).push(i);
  }
  const groups = [...voxels].sort(([a], [b]) => a - b).map(([, members]) => members);
  for (const [f, { name }] of fields.entries()) {
    const values = new Float32Array(new Uint8Array(readFileSync(`${output}.${name}`)).buffer);
    if (values.length !== groups.length) throw new Error(`gave ${values.length} voxels, not ${groups.length}`);
    for (const [voxel, members] of groups.entries()) {
      const mean = members.reduce((sum, i) => sum + columns[f][i], 0) / members.length;
      if (!(Math.abs(values[voxel] - mean) <= TOLERANCE)) throw new Error(`${name} of voxel ${voxel} is not ${mean}`);
    }
  }
}
