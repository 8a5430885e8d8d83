import { fasterThan } from "../targets.js";
import { velodynePackets } from "../velodyne.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function sensorJobs(/** @type {number} */ points) {
  return [
    {
      name: "Velodyne packets decode",
      task: "velodyne",
      input: velodynePackets(points),
      contenders: ["pointfield", "velodyne-cloud"],
      targets: [fasterThan("velodyne-cloud", 1.5)],
    },
  ];
}
