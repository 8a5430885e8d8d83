import { bag, zstdMcap } from "../inputs.js";
import { fasterThan, growsAtMost, peakMemory, startsWithin } from "../targets.js";
import { file, framePointsOf, outputAs, SMALL } from "./kinds.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function commandJobs(/** @type {number} */ points) {
  const framePoints = framePointsOf(points);
  const plainBag = bag(framePoints, "none");
  const lz4Bag = bag(framePoints, "lz4");
  const mcap = zstdMcap(framePoints);

  /** A conversion against PCL's tools, then ours alone on ten times the points. */
  const convertAtScale = (from, to, factor) => {
    const job = convert(points, from, to, fasterThan("pcl-tools", factor), MEMORY);
    const large = convert(10 * points, from, to, MEMORY, growsAtMost(12, job, "a tenth of the points"));
    return [job, { ...large, name: `${job.name}, 10 × points`, contenders: ["pointfield"] }];
  };

  return [
    ...convertAtScale("ASCII PCD", "binary PCD", 3),
    ...convertAtScale("binary PCD", "ASCII PCD", 3),
    convert(points, "ASCII PLY", "binary PCD", fasterThan("pcl-tools", 3), MEMORY),
    convert(points, "binary PCD", "ASCII PLY", fasterThan("pcl-tools", 3), MEMORY),
    convert(points, "binary PCD", "compressed PCD", fasterThan("pcl-tools", 1.3)),
    convert(points, "compressed PCD", "binary PCD", fasterThan("pcl-tools", 1), fasterThan("pcl-tools", 1.3)),
    ...convertAtScale("binary PCD", "binary PLY", 1.3),
    {
      name: "info on a small PCD",
      task: "info",
      wholeProcess: true,
      input: file(SMALL, "binary PCD"),
      contenders: ["pointfield", "node -e 0"],
      targets: [startsWithin(40, "node -e 0")],
    },
    extract("plain bag", plainBag),
    extract("LZ4 bag", lz4Bag),
    extract("zstd MCAP", mcap),
  ];
}

const MEMORY = peakMemory(200);

/** @returns {Job} */
function convert(points, from, to, ...targets) {
  const contenders = ["pointfield", "pcl-tools", "cp"];
  const files = { input: file(points, from), ...outputAs(to) };
  return { name: `convert ${from} to ${to}`, task: "convert", wholeProcess: true, ...files, contenders, targets };
}

/** @returns {Job} */
function extract(kind, input) {
  return {
    name: `extract ${kind}`,
    task: "extract",
    wholeProcess: true,
    input,
    contenders: ["pointfield"],
    targets: [MEMORY],
  };
}
