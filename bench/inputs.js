// The files that jobs read. Other software writes them, so that we are timed on what users have.
import { readFileSync, writeFileSync } from "node:fs";
import { cached } from "./cache.js";
import { installed, runOnce } from "./contenders.js";
import { FRAMES } from "./recording.js";
import { writeScene } from "./scene.js";

/** @import { Input } from "./types.js" */

/** Packed points with no header: the source of every other input, and the right answer. @returns {Input} */
export function scene(/** @type {number} */ points) {
  return { name: `${points}.raw`, points, make: (path) => writeScene(path, points) };
}

/** A PCD or PLY file, written by PCL, or by us where PCL is missing. @returns {Input} */
export function cloudFile(/** @type {number} */ points, /** @type {string} */ format, /** @type {string} */ encoding) {
  return fromScene(points, encoding, format, async (input, output) => {
    await runOnce(["PCL", "pointfield"], { task: "write", input, output, encoding });
    if (format === "ply" && encoding === "ascii") removeEmptyFaces(output);
  });
}

/** The coordinates as text, written by Open3D, or by us where it is missing. @returns {Input} */
export function xyzFile(/** @type {number} */ points) {
  return fromScene(points, "ascii", "xyz", (input, output) =>
    runOnce(["Open3D", "pointfield"], { task: "write", input, output, encoding: "ascii" }),
  );
}

/** Every field under a line of names, written by the `to_chars` loop, or by us where it is missing. @returns {Input} */
export function csvFile(/** @type {number} */ points) {
  return fromScene(points, "ascii", "csv", (input, output) =>
    runOnce(["to_chars", "pointfield"], { task: "write", input, output, encoding: "ascii" }),
  );
}

/** One serialized PointCloud2, written by Foxglove's serializers. @returns {Input} */
export function message(/** @type {number} */ points, /** @type {"ros1" | "cdr"} */ wire) {
  return fromScene(points, wire, "msg", async (input, output) => {
    installed("Foxglove");
    const { messageWriter, pointCloud2 } = await import("./contenders/foxglove-messages.js");
    writeFileSync(output, messageWriter(wire).writeMessage(pointCloud2(readFileSync(input))));
  });
}

/** A ROS 1 bag, written by rosbag. @returns {Input} */
export function bag(/** @type {number} */ framePoints, /** @type {"none" | "lz4"} */ compression) {
  return fromScene(FRAMES * framePoints, compression, "bag", (input, output) =>
    runOnce(["rosbag"], { task: "record", input, output, encoding: compression }),
  );
}

/** A ROS 2 MCAP file with zstd chunks, written by `@mcap/core`. @returns {Input} */
export function zstdMcap(/** @type {number} */ framePoints) {
  return fromScene(FRAMES * framePoints, "zstd", "mcap", (input, output) =>
    runOnce(["@mcap/core"], { task: "record", input, output, encoding: "zstd" }),
  );
}

/** An Imu message for each point, uncompressed: a bag by rosbag, or an MCAP by `@mcap/core`. @returns {Input} */
export function imuRecording(/** @type {number} */ messages, /** @type {"bag" | "mcap"} */ format) {
  return fromScene(messages, "imu", format, (input, output) =>
    runOnce([format === "bag" ? "rosbag" : "@mcap/core"], { task: "recordImu", input, output, encoding: "none" }),
  );
}

/** loaders.gl throws on PCL's empty face element in ASCII, which would keep it out of the comparison. */
function removeEmptyFaces(path) {
  const line = "element face 0\n";
  const bytes = readFileSync(path);
  const at = bytes.indexOf(line);
  if (at >= 0) writeFileSync(path, Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + line.length)]));
}

/** A file that `write` makes from the path of the scene. @returns {Input} */
export function fromScene(points, encoding, extension, write) {
  const make = async (path) => write(await cached(scene(points)), path);
  return { name: `${points}.${encoding}.${extension}`, points, encoding, make };
}
