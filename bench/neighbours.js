// Neighbours, outliers, normals and clusters are checked against PCL's result. Its harness is harness/pcl-neighbours.cpp.
import { readFileSync } from "node:fs";

/** For each task, the share of points on which two results agree. PCL measures in float32, so a few may not. */
const AGREEMENT = {
  // The x of each point kept, by 50 neighbours and by 20.
  outliers: shareKept,
  nearest: shareKept,
  // Each normal's z.
  normals: (values, expected) => shareWithin(0.01, values, expected),
  // The size of each point's cluster.
  clusters: (values, expected) => shareWithin(0, values, expected),
};
const LEAST_AGREEMENT = 0.999;

export const NEIGHBOUR_TASKS = Object.keys(AGREEMENT);

/** Throws unless the results that two contenders left at these outputs agree. */
export function checkAgreement(/** @type {string} */ task, /** @type {string[]} */ outputs) {
  const [values, expected] = outputs.map((output) => {
    const { buffer, byteOffset, length } = readFileSync(`${output}.result`);
    return new Float32Array(buffer, byteOffset, length / 4);
  });
  const share = AGREEMENT[task](values, expected);
  if (!(share >= LEAST_AGREEMENT)) throw new Error(`agrees with PCL on ${(100 * share).toFixed(2)}% of the points`);
}

function shareKept(values, expected) {
  const kept = new Set(values);
  return expected.filter((x) => kept.has(x)).length / Math.max(values.length, expected.length);
}

function shareWithin(tolerance, values, expected) {
  return expected.filter((value, i) => Math.abs(value - values[i]) <= tolerance).length / expected.length;
}
