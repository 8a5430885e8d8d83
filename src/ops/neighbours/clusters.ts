import { type Cloud, pointCount } from "../../cloud.js";
import { checkCount, checkPositive } from "../arguments.js";
import { KdClaims } from "../search/kd-claims.js";
import { slotsInCloudOrder } from "../search/kd-nodes.js";
import { nodesFor, type SearchOptions } from "../search/kd-tree.js";
import { checkAbortedAt } from "../signal.js";
import { crowdedSlots } from "./crowding.js";

/** The sizes of the clusters to keep. One that is too large is left out, not split. */
export interface ClusterOptions extends SearchOptions {
  /** 1 by default. */
  minPoints?: number;
  /** No limit by default. */
  maxPoints?: number;
}

/** The groups of points that are joined by steps of at most `distance`: largest first, each with ascending indices. */
export function euclideanClusters(cloud: Cloud, distance: number, options: ClusterOptions = {}): Uint32Array[] {
  const { minPoints = 1, maxPoints = Infinity } = options;
  checkCount("the size of the smallest cluster", minPoints, 0);
  if (maxPoints !== Infinity) checkCount("the size of the largest cluster", maxPoints, minPoints);
  return growClusters(cloud, distance, 1, (size) => size >= minPoints && size <= maxPoints, options);
}

/**
 * DBSCAN: clusters grow only through points that have `minPoints` points, themselves included, within `distance`.
 * Largest first, each with ascending indices. Noise is in none.
 */
export function dbscanClusters(
  cloud: Cloud,
  distance: number,
  minPoints: number,
  options: SearchOptions = {},
): Uint32Array[] {
  checkCount("the number of points around a core point", minPoints);
  return growClusters(cloud, distance, minPoints, () => true, options);
}

function growClusters(
  cloud: Cloud,
  distance: number,
  crowd: number,
  isKept: (size: number) => boolean,
  options: SearchOptions,
): Uint32Array[] {
  checkPositive("the cluster distance", distance);
  const tree = nodesFor(cloud, options);
  const isCore = crowdedSlots(tree, distance, crowd, options.signal);
  const claims = new KdClaims(tree, distance);
  const clusters: Uint32Array[] = [];
  // Seeds in the cloud's order give a point that borders two clusters to the same one as Open3D does.
  for (const seed of slotsInCloudOrder(tree, pointCount(cloud))) {
    if (seed < 0 || isCore[seed] === 0 || claims.isClaimed[seed] === 1) continue;
    const first = claims.count;
    claims.claimAround(seed);
    for (let next = first; next < claims.count; next++) {
      checkAbortedAt(next, options.signal);
      const slot = claims.slots[next];
      if (isCore[slot] === 1 && slot !== seed) claims.claimAround(slot);
    }
    if (!isKept(claims.count - first)) continue;
    const slots = claims.slots.subarray(first, claims.count);
    clusters.push(slots.map((slot) => tree.indices[slot]).sort());
  }
  return clusters.sort((a, b) => b.length - a.length || a[0] - b[0]);
}
