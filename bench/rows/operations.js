import { scene } from "../inputs.js";
import { fasterThan, within } from "../targets.js";
import { framePointsOf } from "./kinds.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function operationJobs(/** @type {number} */ points) {
  const framePoints = framePointsOf(points);
  return [
    {
      name: "typed view sum",
      task: "sum",
      input: scene(points),
      contenders: ["pointfield", "DataView loop"],
      targets: [within(2, "DataView loop")],
    },
    {
      name: "column view sum",
      task: "sumColumns",
      input: scene(points),
      contenders: ["pointfield", "DataView loop"],
      targets: [within(1.2, "DataView loop")],
    },
    voxels(points, "voxel grid"),
    voxels(framePoints, "voxel grid, one frame"),
    {
      name: "20 nearest neighbours",
      task: "nearest",
      input: scene(framePoints),
      contenders: ["pointfield", "nanoflann", "PCL"],
      targets: [fasterThan("nanoflann", 1)],
    },
    neighbours(framePoints, "statistical outliers", "outliers"),
    neighbours(framePoints, "normals", "normals"),
    neighbours(framePoints, "Euclidean clusters", "clusters"),
  ];
}

/** @returns {Job} */
function voxels(points, name) {
  return {
    name,
    task: "voxel",
    input: scene(points),
    contenders: ["pointfield", "PCL"],
    targets: [fasterThan("PCL", 1.2)],
  };
}

/** @returns {Job} */
function neighbours(points, name, task) {
  return { name, task, input: scene(points), contenders: ["pointfield", "PCL"], targets: [within(1.5, "PCL")] };
}
