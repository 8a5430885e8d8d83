import type { Cloud } from "../../cloud.js";
import { positionsOf } from "../positions.js";
import { takePoints } from "../take.js";

/** Which side of a selection is kept. */
export interface SelectOptions {
  /** Keep the points that would be dropped, and drop the others. */
  invert?: boolean;
}

/** `takePoints` for points that are known to be finite. */
export function takeFinite(cloud: Cloud, indices: Uint32Array): Cloud {
  return { ...takePoints(cloud, indices), isDense: true };
}

/** The finite points that pass a test, in their order. */
export function choose(
  cloud: Cloud,
  passes: (x: number, y: number, z: number, index: number) => boolean,
  { invert = false }: SelectOptions = {},
): Cloud {
  const { count, xyz, indices } = positionsOf(cloud);
  let kept = 0;
  for (let i = 0; i < count; i++) {
    if (passes(xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2], indices[i]) !== invert) indices[kept++] = indices[i];
  }
  return takeFinite(cloud, indices.subarray(0, kept));
}
