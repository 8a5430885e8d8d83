import { bag, message, scene } from "../inputs.js";
import { fasterThan, fasterThanPeers, growsAtMost } from "../targets.js";
import { clouds, framePointsOf, SMALL } from "./kinds.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function recordingJobs(/** @type {number} */ points) {
  const plainBag = bag(framePointsOf(points), "none");
  const lz4Bag = bag(framePointsOf(points), "lz4");
  const bagPeers = ["rosbag", "Foxglove"];
  return [
    ...["ros1", "cdr"].flatMap((wire) => [
      decode(points, wire, fasterThan("Foxglove", 1), growsAtMost(1.5, decode(SMALL, wire), `${SMALL} points`)),
      encode(points, wire),
    ]),
    clouds("plain bag", plainBag, bagPeers, fasterThanPeers(1.5)),
    clouds("LZ4 bag", lz4Bag, bagPeers, fasterThanPeers(2)),
  ];
}

/** @returns {Job} */
function decode(points, wire, ...targets) {
  const contenders = ["pointfield", "Foxglove", "copy the bytes"];
  const input = message(points, wire);
  return {
    name: `PointCloud2 ${wire} decode`,
    task: "decode",
    input,
    encoding: wire,
    calls: 20_000,
    contenders,
    targets,
  };
}

/** @returns {Job} */
function encode(points, wire, ...targets) {
  const contenders = ["pointfield", "Foxglove", "copy the bytes"];
  return {
    name: `PointCloud2 ${wire} encode`,
    task: "encode",
    input: scene(points),
    encoding: wire,
    contenders,
    targets,
  };
}
