import type { Cloud, Pose } from "../cloud.js";
import { fail } from "../errors.js";
import { reportingLosses } from "../report.js";
import { type Affine, matrixOf, normalizePose } from "../rigid.js";
import { applyMotion, movingLoss, type TransformOptions, transformCloud } from "../transform.js";
import type { Vector3 } from "./positions.js";
import { restoreUnitNormals } from "./unit-normals.js";
import { type Axes, along, cross, dot, norm, poseOfAxes, scaled, unit } from "./vector.js";

/** An affine 4×4 matrix: four rows, or their 16 numbers row by row. The translation is the last column. */
export type Matrix4 = ArrayLike<number> | readonly (readonly number[])[];

/**
 * A copy moved by a pose or a matrix, with its normals and viewpoint. Normals stay perpendicular to their surface
 * and of length 1. Points that are not finite, and all other fields, keep their bits.
 */
export function transform(cloud: Cloud, by: Pose | Matrix4, options: TransformOptions = {}): Cloud {
  if (!(Array.isArray(by) || ArrayBuffer.isView(by))) return transformCloud(cloud, by as Pose, options);
  const points = affineOf(by as Matrix4);
  const moved = reportingLosses(options, (report) =>
    applyMotion(cloud, { points, normals: normalMatrixOf(points) }, options.float64, (field, error) =>
      report(movingLoss(field, error)),
    ),
  );
  restoreUnitNormals(moved);
  return cloud.viewpoint ? { ...moved, viewpoint: movePose(points, cloud.viewpoint), isPlaced: true } : moved;
}

/** A copy scaled by one factor, or one for each axis, about `centre`, which is the origin by default. */
export function scale(
  cloud: Cloud,
  factor: number | Vector3,
  options: TransformOptions & { centre?: Vector3 } = {},
): Cloud {
  const { centre = [0, 0, 0] } = options;
  const factors = typeof factor === "number" ? [factor, factor, factor] : factor;
  if (![factors, centre].every((vector) => vector.length === 3 && vector.every(Number.isFinite))) {
    fail("bad-argument", `scaling needs a finite factor and centre, not ${factor} about ${centre}`);
  }
  const rows = factors.map((by, row) => [...[0, 1, 2].map((i) => (i === row ? by : 0)), centre[row] * (1 - by)]);
  return transform(cloud, [...rows, [0, 0, 0, 1]], options);
}

function affineOf(matrix: Matrix4): Affine {
  const numbers = Array.from<number | readonly number[]>(matrix).flat();
  if (numbers.length !== 16 || !numbers.every(Number.isFinite)) {
    fail("bad-argument", `a 4×4 matrix needs 16 finite numbers, not ${numbers.join(" ")}`);
  }
  const last = numbers.slice(12);
  if (last.some((value, i) => Math.abs(value - (i === 3 ? 1 : 0)) > 1e-6)) {
    fail("bad-argument", `a matrix's last row must be 0 0 0 1, not ${last.join(" ")}; is it given column by column?`);
  }
  return numbers.slice(0, 12);
}

function rowsOf(m: Affine): Vector3[] {
  return [0, 4, 8].map((row) => [m[row], m[row + 1], m[row + 2]]);
}

/** The inverse transpose, up to a positive factor. Made of cofactors, it also exists for a projection. */
function normalMatrixOf(matrix: Affine): Affine {
  const [a, b, c] = rowsOf(matrix);
  const cofactors = [cross(b, c), cross(c, a), cross(a, b)];
  const factor = (dot(a, cofactors[0]) < 0 ? -1 : 1) / (Math.max(...cofactors.map(norm)) || 1);
  return cofactors.flatMap((row) => [...scaled(row, factor), 0]);
}

/** The sensor goes on looking along its moved z axis. Where the matrix flattens its axes, it does not turn. */
function movePose(matrix: Affine, pose: Pose): Pose {
  const own = matrixOf(normalizePose(pose));
  const [a, b, c] = rowsOf(matrix);
  const [x, , z, origin] = [0, 1, 2, 3].map((i): Vector3 => {
    const column: Vector3 = [own[i], own[4 + i], own[8 + i]];
    return [dot(a, column), dot(b, column), dot(c, column)];
  });
  const y = unit(cross(z, x));
  const axes: Axes = [cross(y, unit(z)), y, unit(z)];
  const moved = poseOfAxes(along(origin, [matrix[3], matrix[7], matrix[11]], 1), axes);
  return y.every(Number.isFinite) ? moved : { ...moved, orientation: pose.orientation };
}
