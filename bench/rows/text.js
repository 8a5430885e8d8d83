import { xyzFile } from "../inputs.js";
import { fasterThan, fasterThanPeers } from "../targets.js";
import { read, write } from "./kinds.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function textJobs(/** @type {number} */ points) {
  return [
    read(points, "ASCII PCD", fasterThanPeers(5)),
    write(points, "ASCII PCD", fasterThanPeers(4)),
    read(points, "ASCII PLY", fasterThanPeers(3)),
    write(points, "ASCII PLY", fasterThanPeers(4)),
    {
      name: "XYZ read",
      task: "read",
      input: xyzFile(points),
      // Open3D writes only coordinates, with ten places.
      lostInInput: /^(?:drops intensity ring|rounds [xyz ]+)$/,
      contenders: ["pointfield", "Open3D", "read the file"],
      targets: [fasterThan("Open3D", 3)],
    },
  ];
}
