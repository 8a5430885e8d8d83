import { csvFile, xyzFile } from "../inputs.js";
import { fasterThan, fasterThanPeers } from "../targets.js";
import { joinedBy, ONE_THREAD, read, write } from "./kinds.js";

/** @import { Job } from "../types.js" */

/** Hand-written loops that know the file's columns. They have targets of their own, beside the libraries'. */
const LOOPS = ["fast_float", "to_chars"];

/** @returns {Job[]} */
export function textJobs(/** @type {number} */ points) {
  const reading = (kind, factor) =>
    joinedBy(
      read(points, kind, fasterThanPeers(factor, LOOPS), fasterThan("fast_float", 1.2)),
      ONE_THREAD,
      "fast_float",
    );
  const writing = (kind, factor) =>
    joinedBy(write(points, kind, fasterThanPeers(factor, LOOPS), fasterThan("to_chars", 1.3)), ONE_THREAD, "to_chars");
  return [
    reading("ASCII PCD", 5),
    writing("ASCII PCD", 4),
    reading("ASCII PLY", 3),
    writing("ASCII PLY", 4),
    {
      name: "XYZ read",
      task: "read",
      input: xyzFile(points),
      // Open3D writes only coordinates, with ten places.
      lostInInput: /^(?:drops intensity ring|rounds [xyz ]+)$/,
      contenders: ["pointfield", ONE_THREAD, "Open3D", "fast_float", "read the file"],
      targets: [fasterThan("Open3D", 3), fasterThan("fast_float", 1.2)],
    },
    {
      name: "CSV read",
      task: "read",
      input: csvFile(points),
      contenders: ["pointfield", ONE_THREAD, "fast_float", "read the file"],
      targets: [fasterThan("fast_float", 1.2)],
    },
  ];
}
