import type { Cloud } from "../../cloud.js";
import { checkAborted, fail } from "../../errors.js";
import { checkCount, checkEnoughPoints, checkPositive } from "../arguments.js";
import { crossCovariance, meanOf, principalAxes } from "../measure/moments.js";
import { positionsOf, type Vector3 } from "../positions.js";
import { seededDraws } from "../random.js";
import type { StopOptions } from "../signal.js";
import { checkedDirection, cross, dot, gather, minus, norm, pointAt, scaled, unit } from "../vector.js";

/** The points p with normal · p + offset = 0. */
export interface Plane {
  /** Of length 1. */
  normal: Vector3;
  offset: number;
}

/** Which planes count, and how long to search. */
export interface PlaneOptions extends StopOptions {
  /** Only planes whose normal lies within `maxDegrees` of this direction. */
  normal?: Vector3;
  /** Default: 10. */
  maxDegrees?: number;
  /** The most samples to draw. Default: 1000. */
  maxIterations?: number;
  seed?: number;
}

/** A plane, and the ascending indices of the points on it. */
export interface FittedPlane extends Plane {
  inliers: Uint32Array;
}

/** The chance of stopping before a sample lay wholly on the best plane. */
const RISK = 1e-4;
const REFINEMENTS = 3;
/** The sine of the angle below which three points are a line. */
const COLLINEAR = 1e-6;

/**
 * The plane with the most points within `distance`, found by RANSAC and refined by least squares. Its normal points
 * along the `normal` option, or else to the side of the viewpoint.
 */
export function fitPlane(cloud: Cloud, distance: number, options: PlaneOptions = {}): FittedPlane {
  checkPositive("the distance from the plane", distance);
  const { xyz, indices, count } = positionsOf(cloud);
  checkEnoughPoints("a plane", count, 3);
  const wanted = options.normal ? " in the given direction" : "";
  const found =
    searchPlane(xyz, distance, options) ?? fail("out-of-range", `the ${count} points span no plane${wanted}`);
  const { x = 0, y = 0, z = 0 } = cloud.viewpoint?.position ?? {};
  const plane = !options.normal && heightOver(found, [x, y, z]) < 0 ? flipped(found) : found;
  return { ...plane, inliers: found.inliers.map((i) => indices[i]) };
}

/** A point's signed distance from a plane. */
export const heightOver = ({ normal, offset }: Plane, point: Vector3): number => dot(normal, point) + offset;

/** The same plane, facing the other way. */
export const flipped = ({ normal, offset }: Plane): Plane => ({ normal: scaled(normal, -1), offset: -offset });

/** The least cosine between directions that are at most `degrees` apart. */
export function leastCosine(degrees: number): number {
  if (!(degrees > 0 && degrees <= 90)) fail("bad-argument", `the angle must be above 0 and at most 90, not ${degrees}`);
  return Math.cos((degrees * Math.PI) / 180);
}

/** `fitPlane`, of three or more points. Undefined where no sample gave a plane that counts. */
export function searchPlane(xyz: Float64Array, distance: number, options: PlaneOptions): FittedPlane | undefined {
  const { maxDegrees = 10, maxIterations = 1000, seed } = options;
  checkCount("the number of iterations", maxIterations);
  const wanted = options.normal && checkedDirection("the normal", options.normal);
  const cosine = leastCosine(maxDegrees);
  const counts = ({ normal }: Plane): boolean => !wanted || Math.abs(dot(normal, wanted)) >= cosine;
  const count = xyz.length / 3;
  const draw = seededDraws(seed);
  const near = new Uint32Array(count);
  let best: Plane | undefined;
  for (let i = 0, most = 0, needed = maxIterations; i < needed; i++) {
    checkAborted(options.signal);
    const plane = planeThrough(pointAt(xyz, draw(count)), pointAt(xyz, draw(count)), pointAt(xyz, draw(count)));
    const support = plane && counts(plane) ? collectNear(xyz, plane, distance, near) : 0;
    if (support <= most) continue;
    [best, most] = [plane, support];
    needed = Math.min(maxIterations, Math.log(RISK) / Math.log1p(-((most / count) ** 3)));
  }
  if (!best) return undefined;
  for (let i = 0; i < REFINEMENTS; i++) {
    const inliers = near.subarray(0, collectNear(xyz, best, distance, near));
    if (inliers.length < 3) break;
    const refined = leastSquaresPlane(gather(xyz, inliers));
    if (counts(refined)) best = refined;
  }
  if (wanted && dot(best.normal, wanted) < 0) best = flipped(best);
  return { ...best, inliers: near.slice(0, collectNear(xyz, best, distance, near)) };
}

/** The plane with the least sum of squared distances to the points. */
export function leastSquaresPlane(xyz: Float64Array): Plane {
  const normal = principalAxes(crossCovariance(xyz, xyz))[2];
  return { normal, offset: -dot(normal, meanOf(xyz)) };
}

function planeThrough(a: Vector3, b: Vector3, c: Vector3): Plane | undefined {
  const [u, v] = [minus(b, a), minus(c, a)];
  if (!(norm(cross(u, v)) > COLLINEAR * norm(u) * norm(v))) return undefined;
  const normal = unit(cross(u, v));
  return { normal, offset: -dot(normal, a) };
}

function collectNear(xyz: Float64Array, { normal, offset }: Plane, distance: number, near: Uint32Array): number {
  const [x, y, z] = normal;
  let count = 0;
  for (let i = 0; i < near.length; i++) {
    if (Math.abs(x * xyz[3 * i] + y * xyz[3 * i + 1] + z * xyz[3 * i + 2] + offset) <= distance) near[count++] = i;
  }
  return count;
}
