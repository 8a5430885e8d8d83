import { lidarPackets } from "../lidars.js";
import { fasterThan, keepsUpWith } from "../targets.js";
import { velodynePackets } from "../velodyne.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function sensorJobs(/** @type {number} */ points) {
  const velodyne = {
    name: "Velodyne packets decode",
    task: "velodyne",
    input: velodynePackets(points),
    contenders: ["pointfield", "velodyne-cloud"],
    targets: [fasterThan("velodyne-cloud", 1.5)],
  };
  const row = (/** @type {string} */ name, /** @type {"ouster" | "hesai"} */ task) => ({
    name,
    task,
    input: lidarPackets(task, points),
    contenders: ["pointfield"],
    targets: [keepsUpWith(velodyne)],
  });
  return [velodyne, row("Ouster packets decode", "ouster"), row("Hesai packets decode", "hesai")];
}
