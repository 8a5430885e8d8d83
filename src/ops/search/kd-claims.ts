import { type KdNodes, squaredDistance, squaredGap } from "./kd-nodes.js";

/**
 * Radius searches that find each point only once. Emptied branches are never entered again, so flooding a dense
 * region costs its points and not their pairs.
 */
export class KdClaims {
  /** The slots claimed so far, in that order: the first `count` entries. */
  readonly slots: Uint32Array;
  count = 0;
  /** 1 for each slot that has been claimed. */
  readonly isClaimed: Uint8Array;
  readonly #tree: KdNodes;
  readonly #squaredRadius: number;
  readonly #isEmpty: Uint8Array;
  readonly #parents: Uint32Array;
  readonly #pending: Uint32Array;

  constructor(tree: KdNodes, radius: number) {
    const nodes = tree.links.length / 3;
    this.slots = new Uint32Array(tree.count);
    this.isClaimed = new Uint8Array(tree.count);
    this.#tree = tree;
    this.#squaredRadius = radius * radius;
    this.#isEmpty = new Uint8Array(nodes);
    this.#parents = new Uint32Array(nodes);
    this.#pending = new Uint32Array(tree.depth + 2);
    for (let node = 0; node < nodes; node++) {
      const child = tree.links[3 * node + 2];
      if (child !== 0) this.#parents.fill(node, child, child + 2);
    }
  }

  /** Claims every unclaimed point within the radius of the one in `centre`, itself included. */
  claimAround(centre: number): void {
    const { xyz, links, boxes } = this.#tree;
    const { slots, isClaimed } = this;
    const isEmpty = this.#isEmpty;
    const pending = this.#pending;
    const squaredRadius = this.#squaredRadius;
    const x = xyz[3 * centre];
    const y = xyz[3 * centre + 1];
    const z = xyz[3 * centre + 2];
    pending[0] = 0;
    for (let top = 0; top >= 0; ) {
      const node = pending[top--];
      if (isEmpty[node] === 1 || squaredGap(boxes, node, x, y, z) > squaredRadius) continue;
      const child = links[3 * node + 2];
      if (child !== 0) {
        pending[++top] = child + 1;
        pending[++top] = child;
        continue;
      }
      let left = 0;
      for (let slot = links[3 * node], end = links[3 * node + 1]; slot < end; slot++) {
        if (isClaimed[slot] === 1) continue;
        if (squaredDistance(xyz, slot, x, y, z) > squaredRadius) {
          left++;
          continue;
        }
        isClaimed[slot] = 1;
        slots[this.count++] = slot;
      }
      if (left === 0) this.#markEmpty(node);
    }
  }

  #markEmpty(leaf: number): void {
    for (let node = leaf; ; node = this.#parents[node]) {
      this.#isEmpty[node] = 1;
      const sibling = node % 2 === 1 ? node + 1 : node - 1;
      if (node === 0 || this.#isEmpty[sibling] === 0) return;
    }
  }
}
