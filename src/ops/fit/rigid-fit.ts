import type { Pose } from "../../cloud.js";
import { crossCovariance, type Matrix3, meanOf, principalAxes } from "../measure/moments.js";
import type { Vector3 } from "../positions.js";
import { type Axes, along, axesAround, cross, dot, minus, norm, poseOfAxes, scaled, unit } from "../vector.js";

/** Below this share of the largest singular value, a direction is rounding. */
const NEGLIGIBLE = 1e-10;

/** The pose that brings points closest to their partners (Kabsch). It does not turn about a direction left open. */
export function rigidFit(from: Float64Array, to: Float64Array): Pose {
  // The singular vectors of H: v from the eigenvectors of HᵀH, and u from Hv.
  const columns = crossCovariance(from, to);
  const times = (v: Vector3): Vector3 => combine(columns, v);
  const [a, b, c] = columns.map(
    (column): Vector3 => [dot(columns[0], column), dot(columns[1], column), dot(columns[2], column)],
  );
  const v = principalAxes([a, b, c]);
  const largest = norm(times(v[0]));
  const first = largest > 0 ? unit(times(v[0])) : v[0];
  const across = (vector: Vector3): Vector3 => along(vector, first, -dot(vector, first));
  const isDetermined = norm(across(times(v[1]))) > NEGLIGIBLE * largest;
  const fallback = norm(across(v[1])) > 0.1 ? across(v[1]) : axesAround(first)[0];
  const second = unit(isDetermined ? across(times(v[1])) : fallback);
  // With both sets right-handed, the result is never a reflection.
  const u: Axes = [first, second, cross(first, second)];
  const rotate = (p: Vector3): Vector3 => combine(u, [dot(v[0], p), dot(v[1], p), dot(v[2], p)]);
  return poseOfAxes(minus(meanOf(to), rotate(meanOf(from))), [rotate([1, 0, 0]), rotate([0, 1, 0]), rotate([0, 0, 1])]);
}

function combine([a, b, c]: Matrix3, weights: Vector3): Vector3 {
  return along(along(scaled(a, weights[0]), b, weights[1]), c, weights[2]);
}
