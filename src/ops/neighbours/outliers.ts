import { type Cloud, pointCount } from "../../cloud.js";
import { fail } from "../../errors.js";
import { checkCount, checkEnoughPoints, checkPositive } from "../arguments.js";
import { type KdNodes, repeatsPrevious } from "../search/kd-nodes.js";
import { createSweep } from "../search/kd-sweep.js";
import { nodesFor, type SearchOptions } from "../search/kd-tree.js";
import { checkAbortedAt, type StopSignal } from "../signal.js";
import { takePoints } from "../take.js";
import { crowdedSlots } from "./crowding.js";

/**
 * Keeps the points whose mean distance to their `k` nearest others is at most `deviations` standard deviations
 * above the cloud's average, as PCL's `StatisticalOutlierRemoval` does. It needs more than `k` finite points, or none.
 */
export function removeStatisticalOutliers(
  cloud: Cloud,
  k: number,
  deviations: number,
  options: SearchOptions = {},
): Cloud {
  checkCount("the number of neighbours", k);
  if (!Number.isFinite(deviations)) fail("bad-argument", `the number of deviations must be finite, not ${deviations}`);
  const tree = nodesFor(cloud, options);
  if (tree.count === 0) return takePoints(cloud, []);
  checkEnoughPoints(`finding outliers by ${k} neighbours`, tree.count, k + 1);
  const spacings = meanDistances(tree, k, options.signal);
  const limit = limitOf(spacings, deviations);
  // The same distances, summed in another order, differ by up to this share. That makes no point an outlier.
  const rounding = k * Number.EPSILON;
  return takeSlots(cloud, tree, (slot) => spacings[slot] * (1 - rounding) <= limit);
}

/** Keeps the points that have at least `minNeighbours` others within `radius`. */
export function removeRadiusOutliers(
  cloud: Cloud,
  radius: number,
  minNeighbours: number,
  options: SearchOptions = {},
): Cloud {
  checkPositive("the radius", radius);
  checkCount("the number of neighbours", minNeighbours, 0);
  const tree = nodesFor(cloud, options);
  const crowded = crowdedSlots(tree, radius, minNeighbours + 1, options.signal);
  return takeSlots(cloud, tree, (slot) => crowded[slot] === 1);
}

function meanDistances(tree: KdNodes, k: number, signal: StopSignal | undefined): Float64Array {
  // Each point also finds itself, which adds nothing to the sum.
  const { nearest, squares } = createSweep(tree, k + 1);
  const means = new Float64Array(tree.count);
  for (let slot = 0, sum = 0; slot < tree.count; slot++) {
    checkAbortedAt(slot, signal);
    if (!repeatsPrevious(tree.xyz, slot)) {
      sum = 0;
      for (let i = nearest(slot) - 1; i >= 0; i--) sum += Math.sqrt(squares[i]);
    }
    means[slot] = sum / k;
  }
  return means;
}

function limitOf(values: Float64Array, deviations: number): number {
  // Summed relative to the first, so that equal values have exactly their own mean and are all kept.
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] - values[0];
  const mean = values[0] + sum / values.length;
  let scatter = 0;
  for (let i = 0; i < values.length; i++) scatter += (values[i] - mean) ** 2;
  return mean + deviations * Math.sqrt(scatter / (values.length - 1));
}

/** The chosen points, in the cloud's order. */
function takeSlots(cloud: Cloud, { indices }: KdNodes, isKept: (slot: number) => boolean): Cloud {
  const isChosen = new Uint8Array(pointCount(cloud));
  for (let slot = 0; slot < indices.length; slot++) isChosen[indices[slot]] = +isKept(slot);
  const chosen = new Uint32Array(indices.length);
  let count = 0;
  for (let index = 0; index < isChosen.length; index++) if (isChosen[index] === 1) chosen[count++] = index;
  return takePoints(cloud, chosen.subarray(0, count));
}
