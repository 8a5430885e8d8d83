import { type Cloud, pointCount } from "../../cloud.js";
import { checkAborted, counted, fail } from "../../errors.js";
import { checkCount } from "../arguments.js";
import { type Positions, positionsOf, type Vector3 } from "../positions.js";
import type { StopOptions } from "../signal.js";
import { buildNodes, type KdNodes, slotsInCloudOrder } from "./kd-nodes.js";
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

/** What every operation that searches a cloud takes. */
export interface SearchOptions extends StopOptions {
  /** A tree of the cloud that is searched, to save building one. A tree of other coordinates is refused. */
  tree?: KdTree;
}

const nodesOfTrees = new WeakMap<KdTree, KdNodes>();

/** Indexes a copy of the cloud's coordinates. */
export function createKdTree(cloud: Cloud): KdTree;
/** The same, until a `signal` stops it. As an optional argument, that would not fit `clouds.map(createKdTree)`. */
export function createKdTree(cloud: Cloud, options: StopOptions | undefined): KdTree;
export function createKdTree(cloud: Cloud, options: StopOptions = {}): KdTree {
  // Operations that search for every point use `nodesFor` and `KdSearch` themselves, and allocate nothing.
  const tree = nodesFor(cloud, { signal: options.signal });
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

  const made: KdTree = {
    size: tree.count,
    nearest(point, k = 1, { radius = Infinity } = {}) {
      checkCount("the number of neighbours", k);
      return find(point, Math.min(k, tree.count), radius);
    },
    within: (point, radius) => find(point, tree.count, radius),
  };
  nodesOfTrees.set(made, tree);
  return made;
}

/** The nodes of the given tree, which must not be changed, or else new ones. `what` names the cloud in an error. */
export function nodesFor(cloud: Cloud, { tree, signal }: SearchOptions, what = "the cloud"): KdNodes {
  checkAborted(signal);
  const positions = positionsOf(cloud);
  if (tree === undefined) return buildNodes(positions, signal);
  const nodes = nodesOfTrees.get(tree) ?? fail("bad-argument", "`tree` must be a tree that `createKdTree` made");
  const difference = differenceOf(nodes, positions, pointCount(cloud));
  if (difference) fail("bad-argument", `\`tree\` was not made of ${what} as it is now: ${difference}`);
  return nodes;
}

// Coordinates are compared, not objects: a cloud may be edited in place, and a copy with more fields fits as well.
function differenceOf(nodes: KdNodes, { count, xyz, indices }: Positions, points: number): string | undefined {
  if (nodes.count !== count) return `it holds ${counted(nodes.count, "finite point")}, not ${count}`;
  const slots = slotsInCloudOrder(nodes, points);
  for (let i = 0; i < count; i++) {
    const at = 3 * slots[indices[i]];
    const isSame =
      at >= 0 &&
      nodes.xyz[at] === xyz[3 * i] &&
      nodes.xyz[at + 1] === xyz[3 * i + 1] &&
      nodes.xyz[at + 2] === xyz[3 * i + 2];
    if (!isSame) return `point ${indices[i]} differs`;
  }
  return undefined;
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
