import { fasterThan, fasterThanPeers, noLargerThan, within } from "../targets.js";
import { read, write } from "./kinds.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function cloudFileJobs(/** @type {number} */ points) {
  return [
    read(points, "binary PCD", within(1.3, "read the file")),
    write(points, "binary PCD", fasterThanPeers(2)),
    read(points, "binary PLY", within(1.3, "read the file")),
    write(points, "binary PLY", fasterThanPeers(2)),
    read(points, "compressed PCD", fasterThan("PCL", 1.3)),
    write(points, "compressed PCD", fasterThan("PCL", 2.5), fasterThan("Open3D", 1), noLargerThan("PCL", 3)),
  ];
}
