import { type Cloud, pointCount } from "../../cloud.js";
import { validateCloud } from "../../validate.js";
import { checkIndices } from "../arguments.js";
import { takePoints } from "../take.js";
import type { SelectOptions } from "./choose.js";

/** The points at `indices`, in that order, finite or not. With `invert`, all the others in their own order. */
export function selectIndices(cloud: Cloud, indices: ArrayLike<number>, options: SelectOptions = {}): Cloud {
  const { invert } = options;
  validateCloud(cloud);
  checkIndices(cloud, indices);
  return takePoints(cloud, invert ? otherIndices(indices, pointCount(cloud)) : indices);
}

function otherIndices(indices: ArrayLike<number>, total: number): Uint32Array {
  const isListed = new Uint8Array(total);
  for (let i = 0; i < indices.length; i++) isListed[indices[i]] = 1;
  const others = new Uint32Array(total);
  let count = 0;
  for (let i = 0; i < total; i++) if (!isListed[i]) others[count++] = i;
  return others.subarray(0, count);
}
