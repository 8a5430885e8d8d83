import * as core from "../../../dist/index.js";
import * as ops from "../../../dist/src/ops/index.js";
import { LEAF } from "../../voxel.js";
import { columns, sceneCloud } from "./scene.js";

/** @import { Task } from "../../types.js" */

/** @type {Task} */
export function sum({ input }) {
  const cloud = sceneCloud(input);
  const Position = core.pointType({ x: "float32", y: "float32", z: "float32" });
  return {
    run() {
      let total = 0;
      for (const point of core.view(cloud, Position, { match: "names" })) total += point.x + point.y + point.z;
      return total;
    },
  };
}

/** @type {Task} */
export function sumColumns({ input }) {
  const cloud = sceneCloud(input);
  return { run: () => sumOf(...["x", "y", "z"].map((name) => core.columnView(cloud, name, "float32"))) };
}

function sumOf(x, y, z) {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x.get(i) + y.get(i) + z.get(i);
  return total;
}

/** @type {Task} */
export const outliers = ({ input }) => outliersBy(50, input);

/** Removing outliers is a search for every point's neighbours, and little else. @type {Task} */
export const nearest = ({ input }) => outliersBy(20, input);

function outliersBy(k, input) {
  const cloud = sceneCloud(input);
  return {
    run: () => ops.removeStatisticalOutliers(cloud, k, 1),
    columns: (kept) => ({ result: core.column(kept, "x") }),
  };
}

/** @type {Task} */
export function normals({ input }) {
  const cloud = sceneCloud(input);
  return {
    run: () => ops.estimateNormals(cloud, { k: 30 }),
    columns: (found) => ({ result: core.column(found, "normal_z") }),
  };
}

/** @type {Task} */
export function clusters({ input }) {
  const cloud = sceneCloud(input);
  return {
    run: () => ops.euclideanClusters(cloud, 0.2, { minPoints: 10 }),
    columns(found) {
      const result = new Float32Array(cloud.width);
      for (const cluster of found) for (const index of cluster) result[index] = cluster.length;
      return { result };
    },
  };
}

/** @type {Task} */
export function voxel({ input }) {
  const cloud = sceneCloud(input);
  return { run: () => ops.voxelGrid(cloud, LEAF), columns };
}
