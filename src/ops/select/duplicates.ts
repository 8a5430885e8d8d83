import type { Cloud } from "../../cloud.js";
import { positionsOf } from "../positions.js";
import { takeFinite } from "./choose.js";

/** The first point at each position, in their order. Other fields are not compared. */
export function dropDuplicates(cloud: Cloud): Cloud {
  const { count, xyz, indices } = positionsOf(cloud);
  // Adding zero turns -0 into 0, so that equal positions have equal bits.
  for (let i = 0; i < xyz.length; i++) xyz[i] += 0;
  const words = new Int32Array(xyz.buffer, xyz.byteOffset, 6 * count);
  const isSame = (a: number, b: number): boolean =>
    xyz[3 * a] === xyz[3 * b] && xyz[3 * a + 1] === xyz[3 * b + 1] && xyz[3 * a + 2] === xyz[3 * b + 2];
  // An open hash table, at most half full.
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1))).fill(-1);
  const mask = table.length - 1;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    let slot = hashOf(words, 6 * i) & mask;
    while (table[slot] >= 0 && !isSame(table[slot], i)) slot = (slot + 1) & mask;
    if (table[slot] >= 0) continue;
    table[slot] = i;
    indices[kept++] = indices[i];
  }
  return takeFinite(cloud, indices.subarray(0, kept));
}

function hashOf(words: Int32Array, start: number): number {
  let hash = 0;
  for (let i = start; i < start + 6; i++) {
    hash = Math.imul(hash ^ words[i], 0x9e37_79b1);
    hash ^= hash >>> 15;
  }
  return hash;
}
