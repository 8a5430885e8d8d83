import type { Cloud } from "../../cloud.js";
import { fail } from "../../errors.js";
import { checkCount } from "../arguments.js";
import { positionsOf, type Vector3 } from "../positions.js";
import { buildNodes } from "./kd-nodes.js";
import { KdSearch } from "./kd-search.js";

/** The points that a search found, nearest first. */
export interface Neighbours {
  /** Into the cloud that the tree was made of. */
  indices: Uint32Array;
  /** Not squared. */
  distances: Float64Array;
}

/** Exact searches among a cloud's finite points. A query that is not finite finds nothing. */
export interface KdTree {
  /** The number of points in the tree. */
  readonly size: number;
  /** The `k` nearest points (1 by default), or as many as there are, no farther away than `radius`. */
  nearest(point: Vector3, k?: number, options?: { radius?: number }): Neighbours;
  /** Every point no farther away than `radius`. */
  within(point: Vector3, radius: number): Neighbours;
}

/** Indexes a copy of the cloud's coordinates. */
export function createKdTree(cloud: Cloud): KdTree {
  // Operations that search for every point use `buildNodes` and `KdSearch` themselves, and allocate nothing.
  const tree = buildNodes(positionsOf(cloud));
  const query = new Float64Array(3);
  let search = new KdSearch(tree, 1);

  function find(point: Vector3, k: number, radius: number): Neighbours {
    if (!(radius >= 0)) fail("bad-argument", `the radius must be 0 or more, not ${radius}`);
    if (k > search.slots.length) search = new KdSearch(tree, k);
    search.k = k;
    search.squaredRadius = radius * radius;
    for (let axis = 0; axis < 3; axis++) query[axis] = point[axis];
    const found = query.every(Number.isFinite) ? search.nearest(query, 0) : 0;
    return sortedNeighbours(search, found, tree.indices);
  }

  return {
    size: tree.count,
    nearest(point, k = 1, { radius = Infinity } = {}) {
      checkCount("the number of neighbours", k);
      return find(point, Math.min(k, tree.count), radius);
    },
    within: (point, radius) => find(point, tree.count, radius),
  };
}

function sortedNeighbours({ slots, squares }: KdSearch, found: number, indexOfSlot: Uint32Array): Neighbours {
  const order: number[] = [];
  for (let i = 0; i < found; i++) order.push(i);
  order.sort((a, b) => squares[a] - squares[b] || indexOfSlot[slots[a]] - indexOfSlot[slots[b]]);
  const indices = new Uint32Array(found);
  const distances = new Float64Array(found);
  for (let i = 0; i < found; i++) {
    indices[i] = indexOfSlot[slots[order[i]]];
    distances[i] = Math.sqrt(squares[order[i]]);
  }
  return { indices, distances };
}
