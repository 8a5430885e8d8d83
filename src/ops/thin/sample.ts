import type { Cloud } from "../../cloud.js";
import { checkAborted } from "../../errors.js";
import { checkCount } from "../arguments.js";
import { positionsOf } from "../positions.js";
import { seededDraws } from "../random.js";
import { takeFinite } from "../select/choose.js";
import type { StopOptions } from "../signal.js";

/** Every k-th finite point, beginning with the first. */
export function sampleEvery(cloud: Cloud, k: number): Cloud {
  checkCount("the step", k);
  const { count, indices } = positionsOf(cloud);
  return takeFinite(
    cloud,
    new Uint32Array(Math.ceil(count / k)).map((_, i) => indices[i * k]),
  );
}

/** `count` different finite points, or all if there are fewer, each as likely as any other. They keep their order. */
export function sampleRandom(cloud: Cloud, count: number, options: { seed?: number } = {}): Cloud {
  const { seed } = options;
  checkCount("the number of points", count);
  const { count: total, indices } = positionsOf(cloud);
  const draw = seededDraws(seed);
  let kept = 0;
  for (let i = 0; i < total && kept < count; i++) if (draw(total - i) < count - kept) indices[kept++] = indices[i];
  return takeFinite(cloud, indices.subarray(0, kept));
}

/**
 * The first finite point, then again and again the one farthest from those taken, until there are `count` or none
 * is left. They come in that order, so any first part of the result is such a sample too.
 */
export function sampleFarthest(cloud: Cloud, count: number, options: StopOptions = {}): Cloud {
  checkCount("the number of points", count);
  const { count: total, xyz, indices } = positionsOf(cloud);
  const chosen = new Uint32Array(Math.min(count, total));
  const gaps = new Float64Array(total).fill(Infinity);
  for (let i = 0, next = 0; i < chosen.length; i++) {
    checkAborted(options.signal);
    chosen[i] = indices[next];
    next = takeAndFindFarthest(xyz, gaps, next);
  }
  return takeFinite(cloud, chosen);
}

/** `gaps` holds each point's squared distance to the nearest that is taken, and -1 for those that are. */
function takeAndFindFarthest(xyz: Float64Array, gaps: Float64Array, taken: number): number {
  const [x, y, z] = xyz.subarray(3 * taken, 3 * taken + 3);
  gaps[taken] = -1;
  let farthest = 0;
  let widest = -1;
  for (let i = 0; i < gaps.length; i++) {
    const squared = (xyz[3 * i] - x) ** 2 + (xyz[3 * i + 1] - y) ** 2 + (xyz[3 * i + 2] - z) ** 2;
    if (squared < gaps[i]) gaps[i] = squared;
    if (gaps[i] <= widest) continue;
    widest = gaps[i];
    farthest = i;
  }
  return farthest;
}
