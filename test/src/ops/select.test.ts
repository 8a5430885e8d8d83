import fc from "fast-check";
import { expect, test } from "vitest";
import { column, fromColumns, unpackRgb } from "../../../index.js";
import { pack } from "../../../src/kernels/repack.js";
import * as ops from "../../../src/ops/index.js";
import { contentOf, valuesOf } from "../../support/clouds.js";
import { refusal } from "../../support/tools.js";
import { awkward, cloudAt, DEGENERATE, idsOf } from "./select-support.js";

const NAN = Number.NaN;
const LINE = cloudAt([
  [0, 0, 0.5],
  [1, 0, 0.8],
  [NAN, 0, 0.6],
  [2, 0, 0.9],
  [3, 0, 0.4],
  [4, 0, 0.6],
]);
const QUARTER_TURN = { position: { x: 5e6, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 1, w: 1 } };

test.each([LINE, awkward(LINE)])("selections keep every field, and only indices choose a NaN point", (cloud) => {
  const before = contentOf(cloud);
  expect(idsOf(ops.selectIndices(cloud, [5, 2, 2]))).toEqual([5, 2, 2]);
  expect(idsOf(ops.selectIndices(cloud, [5, 0, 0], { invert: true }))).toEqual([1, 2, 3, 4]);
  expect(idsOf(ops.selectRange(cloud, "z", [0.5, 0.8]))).toEqual([0, 1, 5]);
  expect(idsOf(ops.selectRange(cloud, "z", [0.5, 0.8], { invert: true }))).toEqual([3, 4]);
  expect(idsOf(ops.selectBox(cloud, { min: [1, 0, 0], max: [Infinity, 0, 0.8] }))).toEqual([1, 4, 5]);
  expect(ops.selectRange(cloud, "id", [1.5, 9])).toMatchObject({ width: 3, frameId: "lidar", isDense: true });
  expect(contentOf(cloud)).toEqual(before);
});

test("a range of 64-bit integers is exact", () => {
  const cloud = cloudAt(
    [
      [0, 0, 0],
      [0, 0, 0],
    ],
    Float32Array,
    { t: BigUint64Array.of(2n ** 60n, 2n ** 60n + 1n) },
  );
  expect(idsOf(ops.selectRange(cloud, "t", [2n ** 60n + 1n, Infinity]))).toEqual([1]);
});

test("an oriented box and a concave prism include their faces, at map coordinates", () => {
  const points = [
    [0, 2, 0],
    [2, 0, 0],
    [-0.5, 0.5, 0],
    [-1.5, 1.5, 0],
    [-0.5, 0.5, 3],
  ];
  const cloud = cloudAt(
    points.map(([x, y, z]) => [x + 5e6, y, z]),
    Float64Array,
  );
  expect(idsOf(ops.selectOrientedBox(cloud, { pose: QUARTER_TURN, size: [4, 1, 0] }))).toEqual([0, 2]);
  const polygon = [
    [0, -1],
    [3, -1],
    [3, 1],
    [1, 1],
    [1, 2],
    [0, 2],
  ];
  expect(idsOf(ops.selectPrism(cloud, { polygon, pose: QUARTER_TURN, maxZ: 1 }))).toEqual([0, 2]);
  const onEdges = cloudAt([
    [0, -1, 0],
    [2, 1, 0],
    [-1, 1, 0],
    [4, 1, 0],
    [0.5, 1, 0],
  ]);
  for (const corners of [polygon, polygon.toReversed()]) {
    expect(idsOf(ops.selectPrism(onEdges, { polygon: corners }))).toEqual([0, 1, 4]);
  }
});

test("dropDuplicates keeps the first at each position", () => {
  const value = fc.constantFrom(0, -0, 1, 0.1, NAN);
  fc.assert(
    fc.property(fc.array(fc.tuple(value, value, value), { size: "large", maxLength: 200 }), (points) => {
      const firsts = points.flatMap((p, i) => (points.findIndex((q) => q.every((v, k) => v === p[k])) === i ? i : []));
      expect(idsOf(ops.dropDuplicates(cloudAt(points)))).toEqual(firsts);
    }),
  );
});

test("concatenate joins any layouts of the same fields", () => {
  const other = pack(LINE, LINE.fields.toReversed());
  const joined = ops.concatenate([fromColumns({}), awkward(LINE), other]);
  expect(valuesOf(joined).z).toEqual([...valuesOf(LINE).z, ...valuesOf(LINE).z]);
  expect(() => ops.concatenate([LINE, { ...LINE, frameId: "map" }])).toThrow(
    refusal("bad-argument", /"lidar" and "map"/),
  );
  const fewer = pack(LINE, LINE.fields.slice(0, 3));
  expect(() => ops.concatenate([LINE, fewer])).toThrow(refusal("field-mismatch", /cloud 1 has/));
});

test("a matrix moves points, normals and the viewpoint as its pose does", () => {
  const normals = { normal_x: Float32Array.of(0.6), normal_y: Float32Array.of(0.8), normal_z: Float32Array.of(0) };
  const cloud = { ...cloudAt([[1, 2, 3]], Float64Array, normals), viewpoint: QUARTER_TURN };
  const close = (value) =>
    Object.fromEntries(Object.entries(value).map(([key, number]) => [key, expect.closeTo(Number(number), 6)]));
  const first = (moved) => Object.fromEntries(Object.entries(valuesOf(moved)).map(([key, [value]]) => [key, value]));
  const byMatrix = ops.transform(cloud, [
    [0, -1, 0, 5e6],
    [1, 0, 0, 0],
    [0, 0, 1, 0],
    [0, 0, 0, 1],
  ]);
  expect(first(byMatrix)).toEqual(close(first(ops.transform(cloud, QUARTER_TURN))));
  expect(byMatrix.viewpoint.position).toEqual(close({ x: 5e6, y: 5e6, z: 0 }));
  expect(Math.abs(byMatrix.viewpoint.orientation.z)).toBeCloseTo(1);
  const stretched = first(ops.scale(cloud, [-0.75, 1, 1], { centre: [5, 0, 0] }));
  expect(stretched).toMatchObject(close({ x: 8, y: 2, normal_x: -Math.SQRT1_2, normal_y: Math.SQRT1_2 }));
});

test("paint uses the colour fields that a cloud has", () => {
  const added = ops.paint(awkward(LINE), [255, 128, 1], { indices: [1] });
  expect([...column(added, "rgb").subarray(0, 2)]).toEqual([0xff000000, 0xffff8001]);
  const packed = awkward(cloudAt([[0, 0, 0]], Float32Array, { rgba: Uint32Array.of(0x40010203) }));
  expect(unpackRgb(column(ops.paint(packed, [9, 8, 7]), "rgba")[0])).toEqual({ red: 9, green: 8, blue: 7, alpha: 64 });
  const wide = cloudAt([[0, 0, 0]], Float32Array, {
    red: Uint16Array.of(1),
    green: Uint8Array.of(1),
    blue: Float32Array.of(0),
  });
  expect(valuesOf(ops.paint(wide, [255, 2, 255]))).toMatchObject({ red: [65535], green: [2], blue: [1] });
});

test.each(DEGENERATE)("selecting from %s", (_name, cloud, finite, distinct) => {
  expect(ops.selectRange(cloud, "x", [-Infinity, Infinity]).width).toBe(finite);
  expect(ops.selectOrientedBox(cloud, { pose: QUARTER_TURN, size: [1, 1, 1] }, { invert: true }).width).toBe(finite);
  expect(ops.dropDuplicates(cloud).width).toBe(distinct);
  expect(idsOf(ops.scale(ops.paint(ops.concatenate([cloud]), [1, 2, 3]), 2))).toEqual(idsOf(cloud));
});

test.each([
  [() => ops.selectIndices(LINE, [0, 6]), "out-of-range", /indices\[1\] is 6/],
  [() => ops.selectRange(LINE, "z", [1, 0]), "bad-argument", /must ascend/],
  [() => ops.selectRange(LINE, "ring", [0, 1]), "field-mismatch", /has x, y, z, id/],
  [() => ops.selectPrism(LINE, { polygon: [[0, 0]] }), "bad-argument", /3 corners/],
  [() => ops.transform(LINE, [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1]), "bad-argument", /column by column/],
  [() => ops.scale(LINE, NAN), "bad-argument", /finite factor/],
  [() => ops.paint(LINE, [256, 0, 0]), "out-of-range", /0 to 255/],
])("refusal %#", (call, code, message) => expect(call).toThrow(refusal(code, message)));
