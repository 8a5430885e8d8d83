// The kinds of job that several groups of rows share.
import { cloudFile, scene } from "../inputs.js";

/** @import { Job } from "../types.js" */

/** The contender that shows our figure without other cores. */
export const ONE_THREAD = "pointfield, one thread";

/** The points of a cloud that is too small to cost time. */
export const SMALL = 1000;

/** 120,000 points a frame for the default 2 million. */
export const framePointsOf = (/** @type {number} */ points) => Math.ceil(points * 0.06);

const ENCODINGS = { ASCII: "ascii", binary: "binary", compressed: "binary_compressed" };

/** Takes apart a kind of file such as "ASCII PCD". */
function parseKind(kind) {
  const [encoding, format] = kind.split(" ");
  return { encoding: ENCODINGS[encoding], format: format.toLowerCase() };
}

export function file(points, kind) {
  const { format, encoding } = parseKind(kind);
  return cloudFile(points, format, encoding);
}

export function outputAs(kind) {
  const { format, encoding } = parseKind(kind);
  return { output: `out.${format}`, encoding };
}

/** @returns {Job} */
export function read(points, kind, ...targets) {
  const contenders = ["pointfield", "PCL", "Open3D", "three.js", "loaders.gl", "read the file"];
  return { name: `${kind} read`, task: "read", input: file(points, kind), contenders, targets };
}

/** @returns {Job} */
export function write(points, kind, ...targets) {
  const contenders = ["pointfield", "PCL", "Open3D", "write the bytes"];
  const files = { input: scene(points), sample: file(points, kind), ...outputAs(kind) };
  return { name: `${kind} write`, task: "write", ...files, contenders, targets };
}

/** @returns {Job} */
export function clouds(kind, input, peers, ...targets) {
  const contenders = ["pointfield", ...peers, "read the file"];
  return { name: `${kind} clouds`, task: "clouds", input, contenders, targets };
}

/** The same job with further contenders. @returns {Job} */
export function joinedBy(/** @type {Job} */ job, /** @type {string[]} */ ...contenders) {
  return { ...job, contenders: [...job.contenders, ...contenders] };
}
