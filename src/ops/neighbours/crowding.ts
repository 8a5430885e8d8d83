import { type KdNodes, repeatsPrevious } from "../search/kd-nodes.js";
import { KdSearch } from "../search/kd-search.js";
import { checkAbortedAt, type StopSignal } from "../signal.js";

/** For each slot, 1 if at least `least` points, itself among them, lie within `radius`. */
export function crowdedSlots(tree: KdNodes, radius: number, least: number, signal?: StopSignal): Uint8Array {
  const crowded = new Uint8Array(tree.count);
  if (least <= 1) return crowded.fill(1);
  if (least > tree.count) return crowded;
  const search = new KdSearch(tree, least, radius);
  const copies = new Uint32Array(least);
  for (let slot = 0, points = 0; slot < tree.count; slot++) {
    checkAbortedAt(slot, signal);
    if (!repeatsPrevious(tree.xyz, slot)) {
      points = 0;
      for (let i = search.within(tree.xyz, 3 * slot, copies) - 1; i >= 0; i--) points += copies[i];
    }
    crowded[slot] = +(points >= least);
  }
  return crowded;
}
