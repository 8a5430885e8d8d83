import { zstdMcap } from "../inputs.js";
import { fasterThan } from "../targets.js";
import { clouds, framePointsOf } from "./kinds.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function threadJobs(/** @type {number} */ points) {
  const mcap = zstdMcap(framePointsOf(points));
  return [clouds("zstd MCAP", mcap, ["@mcap/core"], fasterThan("@mcap/core", 1.2))];
}
