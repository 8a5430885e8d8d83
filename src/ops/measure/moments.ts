import type { Cloud } from "../../cloud.js";
import { checkEnoughPoints } from "../arguments.js";
import { eigenSymmetric } from "../eigen.js";
import { positionsOf, type Vector3 } from "../positions.js";
import { type Axes, along, cross, pointAt } from "../vector.js";

/** A 3×3 matrix, row by row. */
export type Matrix3 = readonly [Vector3, Vector3, Vector3];

/** The least and greatest x, y and z of the finite points. */
export function bounds(cloud: Cloud): { min: Vector3; max: Vector3 } {
  return boundsOf(somePoints("a bounding box", cloud));
}

/** The mean of the finite points. */
export function centroid(cloud: Cloud): Vector3 {
  return meanOf(somePoints("a centroid", cloud));
}

/** The covariance of the finite points' x, y and z, divided by their number. */
export function covariance(cloud: Cloud): Matrix3 {
  const xyz = somePoints("a covariance", cloud);
  return crossCovariance(xyz, xyz);
}

/** The coordinates of a cloud's finite points, of which there must be one. */
export function somePoints(what: string, cloud: Cloud): Float64Array {
  const { xyz, count } = positionsOf(cloud);
  checkEnoughPoints(what, count, 1);
  return xyz;
}

/** `bounds`, of coordinates. */
export function boundsOf(xyz: Float64Array): { min: Vector3; max: Vector3 } {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < xyz.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], xyz[at + axis]);
      max[axis] = Math.max(max[axis], xyz[at + axis]);
    }
  }
  return { min, max };
}

/** `centroid`, of coordinates. */
export function meanOf(xyz: Float64Array): Vector3 {
  const sum: [number, number, number] = [0, 0, 0];
  for (let at = 0; at < xyz.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) sum[axis] += xyz[at + axis] - xyz[axis];
  }
  return along(pointAt(xyz, 0), sum, 3 / xyz.length);
}

/** The covariance of paired points: a row for each axis of `a`, a column for each axis of `b`. */
export function crossCovariance(a: Float64Array, b: Float64Array): Matrix3 {
  const [meanA, [bx, by, bz]] = [meanOf(a), meanOf(b)];
  const count = a.length / 3;
  const row = (axis: number): Vector3 => {
    let [x, y, z] = [0, 0, 0];
    for (let at = 0; at < a.length; at += 3) {
      const offset = a[at + axis] - meanA[axis];
      x += offset * (b[at] - bx);
      y += offset * (b[at + 1] - by);
      z += offset * (b[at + 2] - bz);
    }
    return [x / count, y / count, z / count];
  };
  return [row(0), row(1), row(2)];
}

/** The eigenvectors of a symmetric matrix, from the largest eigenvalue to the least. */
export function principalAxes([[xx, xy, xz], [, yy, yz], [, , zz]]: Matrix3): Axes {
  const [, middle, largest] = eigenSymmetric([xx, xy, xz, yy, yz, zz]).vectors;
  return [largest, middle, cross(largest, middle)];
}
