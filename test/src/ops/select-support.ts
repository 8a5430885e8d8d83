import { fromColumns } from "../../../index.js";
import { pack } from "../../../src/kernels/repack.js";
import { valuesOf } from "../../support/clouds.js";

/** Points with their index as the field `id`. */
export function cloudAt(points, type = Float32Array, others = {}) {
  const [x, y, z] = [0, 1, 2].map((axis) => type.from(points, (point) => point[axis]));
  return fromColumns({ x, y, z, id: Uint32Array.from(points.keys()), ...others }, { frameId: "lidar" });
}

export const idsOf = (cloud) => valuesOf(cloud).id;

/** The same points, big-endian, each in a padded row of its own. */
export function awkward(cloud) {
  const { data, width, pointStep, ...header } = pack(cloud, cloud.fields, true);
  const rowStep = pointStep + 3;
  const padded = new Uint8Array(width * rowStep);
  for (let i = 0; i < width; i++) padded.set(data.subarray(i * pointStep, (i + 1) * pointStep), i * rowStep);
  return { ...header, width: 1, height: width, pointStep, rowStep, data: padded };
}

/** A name, a cloud, its finite points and its distinct ones. */
export const DEGENERATE = [
  ["no points", cloudAt([]), 0, 0],
  ["one point", cloudAt([[1, 2, 3]]), 1, 1],
  ["equal points", cloudAt(Array(5).fill([1, 2, 3])), 5, 1],
  ["a line", cloudAt([0, 1, 2, 3, 4].map((i) => [i, i, i])), 5, 5],
  ["only NaN", cloudAt(Array(3).fill([Number.NaN, 0, 0])), 0, 0],
];
