import type { Cloud } from "../../cloud.js";
import { checkAborted } from "../../errors.js";
import { checkCount } from "../arguments.js";
import { type Positions, positionsOf } from "../positions.js";
import { takeFinite } from "../select/choose.js";
import type { StopOptions, StopSignal } from "../signal.js";
import { findVoxels, type Voxels } from "./voxels.js";

// A grid may have this many times the voxels that were asked for. The surplus is skipped evenly.
const SURPLUS = 1.1;
const MOST_GRIDS = 24;

/**
 * `count` of the cloud's own points, or all finite ones if there are fewer, spread evenly through space: dense
 * parts lose the most. They keep their order.
 */
export function thinToCount(cloud: Cloud, count: number, options: StopOptions = {}): Cloud {
  checkCount("the number of points", count);
  checkAborted(options.signal);
  const positions = positionsOf(cloud);
  if (positions.count <= count) return takeFinite(cloud, positions.indices);
  const voxels = gridWithAtLeast(cloud, sizeOf(positions), count, options.signal);
  const candidates = voxels?.firsts ?? positions.indices;
  const chosen = new Uint32Array(count).map((_, i) => candidates[Math.floor(((i + 0.5) / count) * candidates.length)]);
  return takeFinite(cloud, chosen.sort());
}

/** The largest difference along an axis from the first point. */
function sizeOf({ xyz }: Positions): number {
  let size = 0;
  for (let i = 0; i < xyz.length; i++) size = Math.max(size, Math.abs(xyz[i] - xyz[i % 3]));
  return size;
}

/** The coarsest grid found with `count` voxels or more. There is none where too many points coincide. */
function gridWithAtLeast(cloud: Cloud, size: number, count: number, signal?: StopSignal): Voxels | undefined {
  if (!(size > 1e-200 && size < 1e200)) return undefined;
  let [fine, coarse] = [size * 2 ** -160, 4 * size];
  let leaf = size / Math.sqrt(count);
  let best: Voxels | undefined;
  for (let tried = 0; tried < MOST_GRIDS; tried++) {
    checkAborted(signal);
    const voxels = findVoxels(cloud, [leaf, leaf, leaf]);
    if (voxels.count >= count) [best, fine] = [voxels, leaf];
    else coarse = leaf;
    if (best && best.count <= SURPLUS * count) break;
    // On a surface, the voxels grow with the square of their fineness. Where that guess keeps failing, bisect.
    const guess = leaf * Math.sqrt(voxels.count / (count * Math.sqrt(SURPLUS)));
    leaf = tried < MOST_GRIDS / 3 && guess > fine && guess < coarse ? guess : Math.sqrt(fine) * Math.sqrt(coarse);
  }
  return best;
}
