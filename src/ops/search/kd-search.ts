import { type KdNodes, LEAF_SIZE, squaredDistance, squaredGap } from "./kd-nodes.js";

/**
 * One kind of query, to be asked many times without allocating. Each answer overwrites the last. A query is
 * three numbers in an array, since V8 boxes doubles that are passed to a call.
 */
export class KdSearch {
  /** The slots found, in no order. */
  readonly slots: Uint32Array;
  /** The squared distance of each. */
  readonly squares: Float64Array;
  /** How far points may be, squared. */
  squaredRadius: number;
  /** How many points `nearest` may find: at most the capacity. */
  k: number;
  readonly #tree: KdNodes;
  readonly #pending: Uint32Array;
  readonly #gaps: Float64Array;

  constructor(tree: KdNodes, capacity: number, radius = Infinity) {
    this.k = Math.min(capacity, tree.count);
    this.squaredRadius = radius * radius;
    this.slots = new Uint32Array(this.k);
    this.squares = new Float64Array(this.k);
    this.#tree = tree;
    this.#pending = new Uint32Array(tree.depth + 2);
    this.#gaps = new Float64Array(tree.depth + 2);
  }

  /** Finds the k points nearest to the one that starts at `query[at]`, within the radius. Gives their number. */
  nearest(query: Float64Array, at: number): number {
    const { xyz, links, boxes } = this.#tree;
    const { k, slots, squares } = this;
    const pending = this.#pending;
    const gaps = this.#gaps;
    const x = query[at];
    const y = query[at + 1];
    const z = query[at + 2];
    let bound = this.squaredRadius;
    let found = 0;
    pending[0] = 0;
    gaps[0] = 0;
    for (let top = k > 0 ? 0 : -1; top >= 0; ) {
      const node = pending[top];
      const gap = gaps[top--];
      if (found === k ? gap >= bound : gap > bound) continue;
      const child = links[3 * node + 2];
      if (child !== 0) {
        const first = squaredGap(boxes, child, x, y, z);
        const second = squaredGap(boxes, child + 1, x, y, z);
        // The nearer child goes on top.
        const firstIsNearer = +(first <= second);
        pending[top + 1 + firstIsNearer] = child;
        gaps[top + 1 + firstIsNearer] = first;
        pending[top + 2 - firstIsNearer] = child + 1;
        gaps[top + 2 - firstIsNearer] = second;
        top += 2;
        continue;
      }
      const start = links[3 * node];
      // Of a pile, k points are enough.
      const end = Math.min(links[3 * node + 1], start + Math.max(k, LEAF_SIZE));
      for (let slot = start; slot < end; slot++) {
        const square = squaredDistance(xyz, slot, x, y, z);
        if (found < k ? square > bound : square >= bound) continue;
        // Once k are found they are a heap, whose first is the farthest.
        const to = found < k ? found++ : 0;
        slots[to] = slot;
        squares[to] = square;
        if (found < k) continue;
        for (let parent = to >> 1; parent >= 0; parent--) sink(slots, squares, parent, k);
        bound = squares[0];
      }
    }
    return found;
  }

  /**
   * Finds points within the radius until they number k, and gives how many entries it filled. One entry stands
   * for a whole pile, so `copies` gets the number of points in each. `squares` is not filled.
   */
  within(query: Float64Array, at: number, copies: Uint32Array): number {
    const { xyz, links, boxes } = this.#tree;
    const { k, slots, squaredRadius } = this;
    const pending = this.#pending;
    const x = query[at];
    const y = query[at + 1];
    const z = query[at + 2];
    let found = 0;
    let points = 0;
    pending[0] = 0;
    for (let top = 0; top >= 0; ) {
      const node = pending[top--];
      const child = links[3 * node + 2];
      if (child !== 0) {
        const first = squaredGap(boxes, child, x, y, z);
        const second = squaredGap(boxes, child + 1, x, y, z);
        if (Math.max(first, second) <= squaredRadius) pending[++top] = first <= second ? child + 1 : child;
        if (Math.min(first, second) <= squaredRadius) pending[++top] = first <= second ? child : child + 1;
        continue;
      }
      const start = links[3 * node];
      const end = links[3 * node + 1];
      const step = end - start > LEAF_SIZE ? end - start : 1;
      for (let slot = start; slot < end; slot += step) {
        if (squaredDistance(xyz, slot, x, y, z) > squaredRadius) continue;
        slots[found] = slot;
        copies[found++] = step;
        points += step;
        if (points >= k) return found;
      }
    }
    return found;
  }
}

/** Moves an entry down the heap until no child of it is farther. */
function sink(slots: Uint32Array, squares: Float64Array, from: number, size: number): void {
  const slot = slots[from];
  const square = squares[from];
  let at = from;
  for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
    if (child + 1 < size) child += +(squares[child + 1] > squares[child]);
    if (squares[child] <= square) break;
    slots[at] = slots[child];
    squares[at] = squares[child];
    at = child;
  }
  slots[at] = slot;
  squares[at] = square;
}
