import { fromColumns } from "../../../index.js";
import { seededDraws } from "../../../src/ops/random.js";
import { matrixOf } from "../../../src/rigid.js";

export const MAP = [4_500_000, 5_600_000, 300];

export const cloudOfPoints = (points, options = {}) =>
  fromColumns(
    Object.fromEntries(["x", "y", "z"].map((name, axis) => [name, Float64Array.from(points, (p) => p[axis])])),
    options,
  );

/** Seeded numbers from -1 to 1. */
export function noise(seed = 1) {
  const draw = seededDraws(seed);
  return () => draw(2 ** 31) / 2 ** 30 - 1;
}

export const scatter = (count, size, random = noise()) =>
  Array.from({ length: count }, () => size.map((side) => (side * random()) / 2));

export const shifted = (points, by) => points.map((p) => p.map((value, axis) => value + by[axis]));

export function moved(points, pose) {
  const m = matrixOf(pose);
  return points.map(([x, y, z]) => [0, 4, 8].map((row) => m[row] * x + m[row + 1] * y + m[row + 2] * z + m[row + 3]));
}

/** A filled grid from the origin to `size`. */
export function grid(size, step = 1) {
  const [xs, ys, zs] = size.map((side) => Array.from({ length: Math.round(side / step) + 1 }, (_, i) => i * step));
  return xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])));
}

/** The top and four sides of a box that stands on a point. */
export function block(foot, [x, y, z], step = 0.005) {
  const sides = [grid([0, y, z], step), grid([x, 0, z], step)];
  const faces = [
    ...sides,
    shifted(sides[0], [x, 0, 0]),
    shifted(sides[1], [0, y, 0]),
    shifted(grid([x, y, 0], step), [0, 0, z]),
  ];
  return shifted(faces.flat(), [foot[0] - x / 2, foot[1] - y / 2, foot[2]]);
}

export const largestDifference = (a, b) => Math.max(...a.flat().map((value, i) => Math.abs(value - b.flat()[i])));

export const centreOf = ({ pose: { position } }) => [position.x, position.y, position.z];
