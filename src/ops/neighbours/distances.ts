import { type Cloud, pointCount } from "../../cloud.js";
import { positionsOf } from "../positions.js";
import { buildNodes, repeatsPrevious } from "../search/kd-nodes.js";
import { KdSearch } from "../search/kd-search.js";

/**
 * For each point of `cloud`, the distance to the nearest point of `target`: NaN for a point that is not finite,
 * and Infinity where `target` has no finite point.
 */
export function distancesTo(cloud: Cloud, target: Cloud): Float64Array {
  // Sorted as a tree, consecutive queries touch the same memory, and equal ones are asked once.
  const { count, xyz, indices } = buildNodes(positionsOf(cloud));
  const search = new KdSearch(buildNodes(positionsOf(target)), 1);
  const distances = new Float64Array(pointCount(cloud)).fill(Number.NaN);
  for (let slot = 0, found = 0; slot < count; slot++) {
    if (!repeatsPrevious(xyz, slot)) found = search.nearest(xyz, 3 * slot);
    distances[indices[slot]] = found > 0 ? Math.sqrt(search.squares[0]) : Infinity;
  }
  return distances;
}
