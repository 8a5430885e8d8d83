import type { KdNodes } from "./kd-nodes.js";
import { KdSearch } from "./kd-search.js";
import { COPIED, collect, copyVicinity, found, keepNearest, SOUGHT, TOO_MANY } from "./kd-vicinity.js";

// A point's k nearest are first sought within this many times the squared distance of the last point's.
const MARGIN = 1.25;
// The vicinity extends this many times the squared distance sought, so that it serves the next points too.
const VICINITY_MARGIN = 1.6;
// A guess that finds too few points grows by this factor.
const GROWTH = 1.6;
const MOST_GUESSES = 4;
// For more neighbours, a vicinity would seldom have room.
const LARGEST_K = 200;

/** The sweep that the one vicinity was last copied for, known by its `reach`. */
let owner: Float64Array | undefined;

/** A search for the neighbours of a tree's own points. Each answer overwrites the last, of any sweep. */
export interface KdSweep {
  /** The squared distances found, in no order. */
  readonly squares: Float64Array;
  /** Finds the k points nearest to the one in a slot, itself among them. Gives their number. */
  nearest(slot: number): number;
}

/**
 * Gives the distances that `KdSearch` gives, and is quickest in the order of the slots. It does not say which points
 * they belong to, since it would break ties in another way.
 *
 * That search spends its time on mispredicted branches, in the tree and in its heap. Adjacent slots have much the
 * same surroundings, so this one guesses a radius from the last answer, and collects all points within it from the
 * vicinity of their leaf. If they are k or more, the k nearest are among them. Where guessing fails, `KdSearch` answers.
 */
export function createSweep(tree: KdNodes, capacity: number): KdSweep {
  const search = new KdSearch(tree, capacity);
  const { k } = search;
  const { xyz, links, boxes } = tree;
  if (k > LARGEST_K) return { squares: search.squares, nearest: (slot) => search.nearest(xyz, 3 * slot) };
  const pending = new Uint32Array(tree.depth + 2);
  const reach = new Float64Array(2);
  let home = 0;
  let leaves = 0;

  function guessNearest(slot: number): number {
    if (owner !== reach || slot < links[3 * home] || slot >= links[3 * home + 1]) {
      owner = reach;
      home = leafOf(links, slot);
      reach[COPIED] = -1;
    }
    reach[SOUGHT] *= MARGIN;
    for (let guess = 0; guess < MOST_GUESSES && reach[SOUGHT] > 0; guess++, reach[SOUGHT] *= GROWTH) {
      if (reach[SOUGHT] > reach[COPIED]) {
        reach[COPIED] = VICINITY_MARGIN * reach[SOUGHT];
        leaves = copyVicinity(xyz, links, boxes, home, reach, pending);
      }
      if (leaves === TOO_MANY) break;
      const count = collect(leaves, xyz, slot, reach);
      if (count >= k) return keepNearest(count, k, reach);
    }
    return TOO_MANY;
  }

  function searchNearest(slot: number): number {
    const count = search.nearest(xyz, 3 * slot);
    found.set(search.squares);
    // The first of a full heap is the farthest.
    reach[SOUGHT] = search.squares[0];
    return count;
  }

  function nearest(slot: number): number {
    const count = guessNearest(slot);
    return count === TOO_MANY ? searchNearest(slot) : count;
  }

  return { squares: found, nearest };
}

function leafOf(links: Uint32Array, slot: number): number {
  let node = 0;
  for (let child = links[2]; child !== 0; child = links[3 * node + 2]) node = child + +(slot >= links[3 * child + 1]);
  return node;
}
