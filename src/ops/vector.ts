import type { Pose } from "../cloud.js";
import { fail } from "../errors.js";
import { normalizePose, poseOf } from "../rigid.js";
import type { Vector3 } from "./positions.js";

/** Three unit vectors at right angles, right-handed. */
export type Axes = readonly [x: Vector3, y: Vector3, z: Vector3];

/** The i-th point of interleaved coordinates. */
export const pointAt = (xyz: Float64Array, i: number): Vector3 => [xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]];

/** a − b. */
export const minus = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

/** a times a number. */
export const scaled = (a: Vector3, by: number): Vector3 => [a[0] * by, a[1] * by, a[2] * by];

/** The point `steps` times `direction` away from `start`. */
export const along = (start: Vector3, direction: Vector3, steps: number): Vector3 =>
  minus(start, scaled(direction, -steps));

/** a · b. */
export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** a × b. */
export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** A vector's length. */
export const norm = (a: Vector3): number => Math.sqrt(dot(a, a));

/** The same direction with length 1. NaN for a vector of zeros. */
export const unit = (a: Vector3): Vector3 => scaled(a, 1 / norm(a));

/** A caller's direction with length 1. `what` reads "up". */
export function checkedDirection(what: string, direction: Vector3): Vector3 {
  const length = direction.length === 3 ? norm(direction) : 0;
  if (length > 0 && Number.isFinite(length)) return unit(direction);
  return fail("bad-argument", `${what} must be three finite numbers, not all zero, but is ${direction.join(",")}`);
}

/** Axes around a unit z. For 0,0,1 they are the cloud's own. */
export function axesAround(z: Vector3): Axes {
  const y = unit(cross(z, Math.abs(z[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  return [cross(y, z), y, z];
}

/** The pose of a frame with this origin and these axes. */
export function poseOfAxes(origin: Vector3, [x, y, z]: Axes): Pose {
  // Each row is the quaternion times one of its own parts. The row of the largest part is the accurate one.
  const rows = [
    [1 + x[0] - y[1] - z[2], x[1] + y[0], x[2] + z[0], y[2] - z[1]],
    [x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
    [x[2] + z[0], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0]],
    [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]],
  ];
  const best = rows[[0, 1, 2, 3].reduce((a, b) => (rows[b][b] > rows[a][a] ? b : a))];
  return normalizePose(poseOf([...origin, ...best.map((part) => (best[3] < 0 ? -part : part))]));
}

/** The coordinates of some of the points. */
export function gather(xyz: Float64Array, chosen: ArrayLike<number>): Float64Array {
  const gathered = new Float64Array(3 * chosen.length);
  for (let i = 0; i < chosen.length; i++) {
    for (let axis = 0; axis < 3; axis++) gathered[3 * i + axis] = xyz[3 * chosen[i] + axis];
  }
  return gathered;
}

/** The points as seen from a frame with this origin and these axes. */
export function inFrame(xyz: Float64Array, [ox, oy, oz]: Vector3, axes: Axes): Float64Array {
  const local = new Float64Array(xyz.length);
  for (const [axis, [x, y, z]] of axes.entries()) {
    for (let at = 0; at < xyz.length; at += 3) {
      local[at + axis] = (xyz[at] - ox) * x + (xyz[at + 1] - oy) * y + (xyz[at + 2] - oz) * z;
    }
  }
  return local;
}
