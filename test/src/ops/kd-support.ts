// Clouds and brute force for the tests of neighbour searches. Nothing here uses the library.
import fc from "fast-check";
import "../../support/seed.js";

/** float64 x, y and z, and each point's index as `id`. With `rows`, it is organized, row-padded and big-endian. */
export function cloudOf(points, rows = 0) {
  const height = rows || 1;
  const width = points.length / height;
  const rowStep = width * 28 + (rows ? 5 : 0);
  const view = new DataView(new ArrayBuffer(height * rowStep));
  for (const [i, point] of points.entries()) {
    const at = Math.floor(i / width) * rowStep + (i % width) * 28;
    for (const axis of [0, 1, 2]) view.setFloat64(at + 8 * axis, point[axis], !rows);
    view.setUint32(at + 24, i, !rows);
  }
  const fields = ["x", "y", "z", "id"].map((name, i) => ({ name, offset: 8 * i, datatype: i < 3 ? 8 : 6, count: 1 }));
  const data = new Uint8Array(view.buffer);
  return { fields, width, height, pointStep: 28, rowStep, isBigEndian: rows > 0, isDense: false, data };
}

export const NAN = [Number.NaN, 0, 0];
export const MAP_ORIGIN = [4_500_000, 5_400_000, 300];
export const onMap = (point) => point.map((value, axis) => value + MAP_ORIGIN[axis]);
export const times = (length, make) => Array.from({ length }, (_, i) => make(i));

const vectors = (number) => fc.tuple(number, number, number);
/** Points on a coarse grid tie often, and lie exactly on a radius. */
export const anyPoint = fc.oneof(
  vectors(fc.integer({ min: -3, max: 3 })),
  vectors(fc.integer({ min: -5000, max: 5000 }).map((value) => value / 1024)),
);
const anyRun = fc.oneof(
  { weight: 40, arbitrary: anyPoint.map((point) => [point]) },
  { weight: 1, arbitrary: anyPoint.map((point) => times(30, () => point)) },
  { weight: 2, arbitrary: fc.constantFrom([NAN], [[0, Infinity, 0]], [[1e30, 0, 0]]) },
);
/** With piles of equal points, strays, and points that are not finite. */
export const anyPoints = fc.array(anyRun, { maxLength: 150, size: "max" }).map((runs) => runs.flat());
export const anyRadius = fc.constantFrom(0.25, 1, 1.5, 2, 3);

/** Every finite point within `radius`, nearest first. */
export function bruteForce(points, [x, y, z], radius = Infinity) {
  return points
    .map((p, index) => ({ index, square: (p[0] - x) ** 2 + (p[1] - y) ** 2 + (p[2] - z) ** 2 }))
    .filter(({ square }) => Number.isFinite(square) && square <= radius * radius)
    .sort((a, b) => a.square - b.square)
    .map(({ index, square }) => ({ index, distance: Math.sqrt(square) }));
}

/** So many equal points that comparing their pairs would outlast a test, then three others near them. */
export const PILE = 200_000;
export const pileCloud = () => cloudOf([...times(PILE, () => [1, 2, 3]), [1.5, 2, 3], [1, 2.5, 3], [9, 9, 3]]);
