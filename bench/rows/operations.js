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
      targets: [within(2.5, "DataView loop")],
    },
    {
      name: "voxel grid",
      task: "voxel",
      input: scene(points),
      contenders: ["pointfield", "PCL"],
      targets: [fasterThan("PCL", 1)],
    },
    neighbours(framePoints, "statistical outliers", "outliers"),
    neighbours(framePoints, "normals", "normals"),
    neighbours(framePoints, "Euclidean clusters", "clusters"),
  ];
}

/** @returns {Job} */
function neighbours(points, name, task) {
  return { name, task, input: scene(points), contenders: ["pointfield", "PCL"], targets: [within(1.5, "PCL")] };
}
