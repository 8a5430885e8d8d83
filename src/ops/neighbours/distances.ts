import { type Cloud, pointCount } from "../../cloud.js";
import { repeatsPrevious } from "../search/kd-nodes.js";
import { KdSearch } from "../search/kd-search.js";
import { nodesFor, type SearchOptions } from "../search/kd-tree.js";
import { checkAbortedAt } from "../signal.js";

/**
 * For each point of `cloud`, the distance to the nearest point of `target`: NaN for a point that is not finite,
 * and Infinity where `target` has no finite point. A `tree` is that of `target`.
 */
export function distancesTo(cloud: Cloud, target: Cloud, options: SearchOptions = {}): Float64Array {
  const { signal } = options;
  const search = new KdSearch(nodesFor(target, options, "the target"), 1);
  // Sorted as a tree, consecutive queries touch the same memory, and equal ones are asked once.
  const { count, xyz, indices } = nodesFor(cloud, { signal });
  const distances = new Float64Array(pointCount(cloud)).fill(Number.NaN);
  for (let slot = 0, found = 0; slot < count; slot++) {
    checkAbortedAt(slot, signal);
    if (!repeatsPrevious(xyz, slot)) found = search.nearest(xyz, 3 * slot);
    distances[indices[slot]] = found > 0 ? Math.sqrt(search.squares[0]) : Infinity;
  }
  return distances;
}
