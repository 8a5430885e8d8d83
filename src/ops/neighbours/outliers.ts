import type { Cloud } from "../../cloud.js";
import { fail } from "../../errors.js";
import { checkCount, checkEnoughPoints, checkPositive } from "../arguments.js";
import { positionsOf } from "../positions.js";
import { buildNodes, type KdNodes, repeatsPrevious } from "../search/kd-nodes.js";
import { KdSearch } from "../search/kd-search.js";
import { takePoints } from "../take.js";
import { crowdedSlots } from "./crowding.js";

/**
 * Keeps the points whose mean distance to their `k` nearest others is at most `deviations` standard deviations
 * above the cloud's average, as PCL's `StatisticalOutlierRemoval` does. It needs more than `k` finite points, or none.
 */
export function removeStatisticalOutliers(cloud: Cloud, k: number, deviations: number): Cloud {
  checkCount("the number of neighbours", k);
  if (!Number.isFinite(deviations)) fail("bad-argument", `the number of deviations must be finite, not ${deviations}`);
  const tree = buildNodes(positionsOf(cloud));
  if (tree.count === 0) return takePoints(cloud, []);
  checkEnoughPoints(`finding outliers by ${k} neighbours`, tree.count, k + 1);
  const spacings = meanDistances(tree, k);
  const limit = limitOf(spacings, deviations);
  return takeSlots(cloud, tree, (slot) => spacings[slot] <= limit);
}

/** Keeps the points that have at least `minNeighbours` others within `radius`. */
export function removeRadiusOutliers(cloud: Cloud, radius: number, minNeighbours: number): Cloud {
  checkPositive("the radius", radius);
  checkCount("the number of neighbours", minNeighbours, 0);
  const tree = buildNodes(positionsOf(cloud));
  const crowded = crowdedSlots(tree, radius, minNeighbours + 1);
  return takeSlots(cloud, tree, (slot) => crowded[slot] === 1);
}

function meanDistances(tree: KdNodes, k: number): Float64Array {
  // Each point also finds itself, which adds nothing to the sum.
  const search = new KdSearch(tree, k + 1);
  const means = new Float64Array(tree.count);
  for (let slot = 0, sum = 0; slot < tree.count; slot++) {
    if (!repeatsPrevious(tree.xyz, slot)) {
      sum = 0;
      for (let i = search.nearest(tree.xyz, 3 * slot) - 1; i >= 0; i--) sum += Math.sqrt(search.squares[i]);
    }
    means[slot] = sum / k;
  }
  return means;
}

function limitOf(values: Float64Array, deviations: number): number {
  // Summed relative to the first, so that equal values have exactly their own mean and are all kept.
  const mean = values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
  return mean + deviations * Math.sqrt(variance);
}

/** The chosen points, in the cloud's order. */
function takeSlots(cloud: Cloud, { indices }: KdNodes, isKept: (slot: number) => boolean): Cloud {
  return takePoints(cloud, indices.filter((_, slot) => isKept(slot)).sort());
}
