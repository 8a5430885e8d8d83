import { readFileSync } from "node:fs";
import * as core from "../../dist/index.js";
import * as files from "../../dist/node.js";
import * as ops from "../../dist/src/ops/index.js";
import { FRAME_ID, TOPIC } from "../recording.js";
import { FIELDS, POINT_STEP } from "../scene.js";
import { groundColumns, readSweeps } from "../velodyne.js";
import { LEAF } from "../voxel.js";

/** @import { Task } from "../types.js" */

/** @type {Task} */
export const read = ({ input }) => ({ run: () => files.readCloud(input), columns });

/** @type {Task} */
export function write({ input, output, encoding }) {
  const cloud = sceneCloud(input);
  return { run: () => files.writeCloud(output, cloud, { encoding }) };
}

/** @type {Task} */
export function decode({ input, encoding: wire }) {
  const bytes = readFileSync(input);
  return { run: () => core.decodePointCloud2(bytes, { wire }), columns };
}

/** @type {Task} */
export function encode({ input, encoding: wire }) {
  const cloud = { ...sceneCloud(input), frameId: FRAME_ID };
  return { run: () => core.encodePointCloud2(cloud, { wire }) };
}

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
export const clouds = ({ input }) => ({
  async run(visit) {
    const recording = await files.openRecording(input);
    for await (const cloud of recording.clouds({ topic: TOPIC })) visit(cloud.data);
  },
});

/** @type {Task} */
export function velodyne({ input }) {
  const sweeps = readSweeps(input);
  return { run: () => sweeps.map((packets) => core.fromVelodyneScan(packets)), columns: groundColumns };
}

/** @type {Task} */
export function outliers({ input }) {
  const cloud = sceneCloud(input);
  return {
    run: () => ops.removeStatisticalOutliers(cloud, 50, 1),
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

function columns(cloud) {
  return Object.fromEntries(cloud.fields.map(({ name }) => [name, core.column(cloud, name)]));
}

function sceneCloud(path) {
  const data = readFileSync(path);
  const shape = { width: data.length / POINT_STEP, height: 1, pointStep: POINT_STEP, rowStep: data.length };
  return { fields: FIELDS, ...shape, isBigEndian: false, isDense: true, data };
}
