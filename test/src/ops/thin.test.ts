import fc from "fast-check";
import { expect, test } from "vitest";
import { column, fromColumns } from "../../../index.js";
import { sampleEvery, sampleFarthest, sampleRandom, thinToCount, voxelGrid } from "../../../src/ops/index.js";
import { valuesOf } from "../../support/clouds.js";
import { refusal } from "../../support/tools.js";
import { awkward, cloudAt, DEGENERATE, idsOf } from "./select-support.js";

const NAN = Number.NaN;
const onX = (xs, ...rest) =>
  cloudAt(
    xs.map((x) => [x, 0, 0]),
    ...rest,
  );

test("voxels equal brute force, in order, however fine the grid", () => {
  const value = fc.constantFrom(-7e6, -1.3, -1e-9, 0, 1e-9, 0.2, 0.21, 900, 5e6, 5e6 + 0.001);
  const leaf = fc.constantFrom(1e-12, 1e-4, 0.01, 1, 300, 1e8);
  const points = fc.array(fc.tuple(value, value, value), { size: "large", maxLength: 150 });
  fc.assert(
    fc.property(points, fc.tuple(leaf, leaf, leaf), (points, sides) => {
      const voxels = new Map();
      for (const [id, point] of points.entries()) {
        const cell = point.map((v, axis) => Math.floor(v * (1 / sides[axis])));
        if (!voxels.has(String(cell))) voxels.set(String(cell), { cell, id, xs: [] });
        voxels.get(String(cell)).xs.push(point[0]);
      }
      const sorted = [...voxels.values()].sort(({ cell: a }, { cell: b }) => a[2] - b[2] || a[1] - b[1] || a[0] - b[0]);
      expect(valuesOf(voxelGrid(cloudAt(points, Float64Array), sides))).toMatchObject({
        id: sorted.map(({ id }) => id),
        x: sorted.map(({ xs }) => expect.closeTo(xs.reduce((a, b) => a + b) / xs.length, 6)),
      });
    }),
  );
});

test("float32 points fall in the same voxels beside a far or an infinite point", () => {
  const xs = Array.from({ length: 3000 }, (_, i) => (i - 1500) / 100);
  const near = idsOf(voxelGrid(onX(xs), 0.1));
  expect(near).toHaveLength(300);
  expect(idsOf(voxelGrid(onX([...xs, Infinity]), 0.1))).toEqual(near);
  expect(idsOf(voxelGrid(onX([...xs, 1e9, NAN]), 0.1))).toEqual([...near, 3000]);
});

test("each kind of field has its rule, in any layout", () => {
  const cloud = onX([0.25, 0.5, NAN, 0.75], Float32Array, {
    rgb: { values: Uint32Array.of(0xffff0000, 0xff00ff00, 0, 0xff000006), type: "float32" },
    red: Uint8Array.of(255, 0, 0, 2),
    label: Int16Array.of(9, -4, 9, -4),
    t: BigUint64Array.of(2n ** 60n + 3n, 2n ** 60n + 1n, 0n, 2n ** 60n + 2n),
    intensity: Float32Array.of(NAN, 1, 50, 2),
    pair: { values: Float64Array.of(1, 10, 2, 20, 0, 0, 6, 60), count: 2 },
    nx: Float32Array.of(1, 0, 0, 0),
    ny: Float32Array.of(0, 1, 0, 0),
    nz: Float32Array.of(0, 0, 0, 1),
  });
  for (const thinned of [voxelGrid(cloud, 1), voxelGrid(awkward(cloud), 1)]) {
    expect(thinned).toMatchObject({ fields: cloud.fields, frameId: "lidar", width: 1, height: 1 });
    expect(column(thinned, "rgb")[0]).toBe(0xff555502);
    expect(valuesOf(thinned)).toMatchObject({
      x: [0.5],
      red: [85],
      label: [-4],
      t: [2n ** 60n + 3n],
      intensity: [1.5],
      pair: [3, 30],
      nx: [expect.closeTo(3 ** -0.5)],
    });
  }
});

test("a crowded voxel takes its commonest label, and integer coordinates are averaged", () => {
  const label = Uint16Array.from({ length: 100 }, (_, i) => (i % 10 === 3 ? 500 : i));
  expect(valuesOf(voxelGrid(onX([...label.keys()], Int32Array, { label }), 1000))).toMatchObject({
    x: [50],
    label: [500],
  });
});

test("thinToCount gives that many points, and takes them from the dense part", () => {
  const xs = Array.from({ length: 2001 }, (_, i) => (i < 1900 ? i / 1e4 : i - 1899));
  for (const far of [102, 1e30]) {
    const ids = idsOf(thinToCount(onX(xs.with(2000, far)), 50));
    expect(new Set(ids).size).toBe(50);
    expect(ids.filter((id) => id < 1900).length).toBeLessThan(3);
  }
});

test("samples skip NaN points", () => {
  const cloud = awkward(onX([NAN, 0, 1, 10, 4, NAN, 9]));
  expect(idsOf(sampleEvery(cloud, 2))).toEqual([1, 3, 6]);
  expect(idsOf(sampleFarthest(cloud, 4))).toEqual([1, 3, 4, 2]);
  const draws = Array.from({ length: 1000 }, (_, seed) => idsOf(sampleRandom(cloud, 2, { seed })));
  expect(idsOf(sampleRandom(cloud, 2, { seed: 7 }))).toEqual(draws[7]);
  expect(draws.flat()).toHaveLength(2000);
  for (const id of [1, 2, 3, 4, 6]) expect(draws.filter((ids) => ids.includes(id)).length / 1000).toBeCloseTo(0.4, 1);
});

test.each(DEGENERATE)("thinning %s", (_name, cloud, finite, distinct) => {
  expect(voxelGrid(cloud, 0.1).width).toBe(distinct);
  expect(sampleEvery(cloud, 1).width).toBe(finite);
  for (const thin of [thinToCount, sampleRandom, sampleFarthest]) {
    expect(new Set(idsOf(thin(cloud, 3))).size).toBe(Math.min(3, finite));
  }
});

test("bad leaves and counts, and clouds without coordinates, are refused", () => {
  for (const leaf of [0, -1, NAN, [1, 1]])
    expect(() => voxelGrid(onX([1]), leaf)).toThrow(refusal("bad-argument", /leaf size must be above 0/));
  expect(() => thinToCount(onX([1]), 1.5)).toThrow(refusal("bad-argument", /whole number/));
  expect(() => voxelGrid(fromColumns({ a: Uint8Array.of(1) }), 1)).toThrow(
    refusal("field-mismatch", /needs coordinates/),
  );
});
