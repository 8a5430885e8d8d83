import { zstdMcap } from "../inputs.js";
import { fasterThan, peakMemory } from "../targets.js";
import { clouds, framePointsOf, ONE_THREAD } from "./kinds.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function threadJobs(/** @type {number} */ points) {
  const input = zstdMcap(framePointsOf(points));
  const peers = [ONE_THREAD, "libzstd", "@mcap/core"];
  return [
    clouds("zstd MCAP", input, peers, fasterThan("@mcap/core", 1.2), fasterThan("libzstd", 0.55)),
    {
      ...clouds("zstd MCAP", input, [ONE_THREAD, "libzstd"], fasterThan("libzstd", 1.2)),
      name: "zstd MCAP clouds, Node 24",
      onNode24: true,
    },
    {
      name: "zstd MCAP to thinned, compressed PCD files",
      task: "thin",
      wholeProcess: true,
      input,
      encoding: "binary_compressed",
      contenders: ["pointfield", ONE_THREAD],
      targets: [fasterThan(ONE_THREAD, 1.5), peakMemory(300)],
    },
  ];
}
