import { bag, imuRecording, message, scene } from "../inputs.js";
import { fasterThan, growsAtMost } from "../targets.js";
import { clouds, framePointsOf, joinedBy, SMALL } from "./kinds.js";

/** @import { Job } from "../types.js" */

/** @returns {Job[]} */
export function recordingJobs(/** @type {number} */ points) {
  const plainBag = bag(framePointsOf(points), "none");
  const lz4Bag = bag(framePointsOf(points), "lz4");
  const messages = Math.ceil(points * 0.15);
  return [
    ...["ros1", "cdr"].flatMap((wire) => [
      decode(points, wire, fasterThan("Foxglove", 1), growsAtMost(1.5, decode(SMALL, wire), `${SMALL} points`)),
      encode(points, wire),
    ]),
    bagClouds("plain bag", plainBag, 1.5),
    joinedBy(bagClouds("LZ4 bag", lz4Bag, 2), "pointfield, one thread"),
    imu("MCAP", imuRecording(messages, "mcap"), "@mcap/core"),
    imu("bag", imuRecording(messages, "bag"), "Foxglove"),
  ];
}

/** `lead` is the target against the readers in Python and JavaScript. @returns {Job} */
function bagClouds(kind, input, lead) {
  const targets = [fasterThan("C++ rosbag", 1.2), fasterThan("rosbag", lead), fasterThan("Foxglove", lead)];
  return clouds(kind, input, ["C++ rosbag", "rosbag", "Foxglove"], ...targets);
}

/** @returns {Job} */
function imu(kind, input, peer) {
  const contenders = ["pointfield", peer];
  return { name: `${kind} Imu messages`, task: "messages", input, contenders, targets: [fasterThan(peer, 2)] };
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
