import type { Pose } from "./cloud.js";
import { fail } from "./errors.js";
import { formatPose } from "./pose.js";

/** The top three rows of a 4×4 matrix, row by row. */
export type Affine = readonly number[];

/** A pose from tx ty tz qx qy qz qw. */
export function poseOf([px, py, pz, x, y, z, w]: Iterable<number>): Pose {
  return { position: { x: px, y: py, z: pz }, orientation: { x, y, z, w } };
}

/** The inverse of `poseOf`. */
export function numbersOf({ position: p, orientation: q }: Pose): number[] {
  return [p.x, p.y, p.z, q.x, q.y, q.z, q.w];
}

/** The pose that moves nothing. */
export function identityPose(): Pose {
  return poseOf([0, 0, 0, 0, 0, 0, 1]);
}

/** A copy whose quaternion has length 1. Refuses what is no pose: NaN, infinity, or a quaternion of zeros. */
export function normalizePose(pose: Pose): Pose {
  if (!pose?.position || !pose.orientation) fail("bad-argument", "a pose needs a position and an orientation");
  const { position: p, orientation: q } = pose;
  const length = Math.sqrt(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
  if (!(length > 1e-6 && Number.isFinite(length) && [p.x, p.y, p.z].every(Number.isFinite))) {
    fail("bad-argument", `a pose needs finite numbers and a quaternion other than zero, not ${formatPose(pose)}`);
  }
  return poseOf([p.x, p.y, p.z, q.x / length, q.y / length, q.z / length, q.w / length]);
}

/** The matrix of a pose with a unit quaternion. */
export function matrixOf({ position: p, orientation: { x, y, z, w } }: Pose): Affine {
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w), p.x],
    [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w), p.y],
    [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y), p.z],
  ].flat();
}

/** The pose of a matrix. Refuses one that also scales, shears or mirrors by more than rounding explains. */
export function poseOfMatrix(matrix: Affine): Pose {
  const [xx, xy, xz, x, yx, yy, yz, y, zx, zy, zz, z] = matrix;
  // Each row is the quaternion times four times one of its own parts. The largest part loses the fewest digits.
  const rows = [
    [1 + xx - yy - zz, xy + yx, xz + zx, zy - yz],
    [xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx],
    [xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy],
    [zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz],
  ];
  const largest = rows.reduce((best, row, i) => (row[i] > rows[best][best] ? i : best), 0);
  const length = Math.hypot(...rows[largest]);
  const pose = poseOf([x, y, z, ...rows[largest].map((part) => part / length)]);
  const isRigid = matrixOf(pose).every((value, i) => Math.abs(value - matrix[i]) < 0.02);
  return isRigid ? pose : fail("bad-data", "the first three columns of its matrix are no rotation");
}

/** The pose that applies `inner`, then `outer`. */
export function composePoses(outer: Pose, inner: Pose): Pose {
  const m = matrixOf(outer);
  const [{ orientation: a }, { orientation: b, position: p }] = [outer, inner];
  return poseOf([
    ...[0, 4, 8].map((row) => m[row] * p.x + m[row + 1] * p.y + m[row + 2] * p.z + m[row + 3]),
    a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
    a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
    a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
    a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
  ]);
}

/** The pose that undoes this one. */
export function invertPose({ position: p, orientation: q }: Pose): Pose {
  return composePoses(poseOf([0, 0, 0, -q.x, -q.y, -q.z, q.w]), poseOf([-p.x, -p.y, -p.z, 0, 0, 0, 1]));
}

/** The pose a `fraction` of the way from one to another: along a line, and along the shorter arc. */
export function interpolatePoses(from: Pose, to: Pose, fraction: number): Pose {
  const [a, b] = [numbersOf(from), numbersOf(to)];
  const dot = a[3] * b[3] + a[4] * b[4] + a[5] * b[5] + a[6] * b[6];
  const angle = Math.acos(Math.min(1, Math.abs(dot)));
  const weight = (share: number): number => (angle < 1e-6 ? share : Math.sin(share * angle) / Math.sin(angle));
  const [ofA, ofB] = [weight(1 - fraction), dot < 0 ? -weight(fraction) : weight(fraction)];
  return poseOf(a.map((value, i) => (i < 3 ? value + (b[i] - value) * fraction : value * ofA + b[i] * ofB)));
}

/** A pose from a position and radians about the fixed x, y and z axes, in that order. */
export function poseFromAngles(position: readonly number[], rollPitchYaw: readonly number[]): Pose {
  const [sr, sp, sy] = rollPitchYaw.map((angle) => Math.sin(angle / 2));
  const [cr, cp, cy] = rollPitchYaw.map((angle) => Math.cos(angle / 2));
  return poseOf([
    ...position,
    sr * cp * cy - cr * sp * sy,
    cr * sp * cy + sr * cp * sy,
    cr * cp * sy - sr * sp * cy,
    cr * cp * cy + sr * sp * sy,
  ]);
}
