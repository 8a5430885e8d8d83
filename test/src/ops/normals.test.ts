import { expect, test } from "vitest";
import { estimateNormals } from "../../../src/ops/index.js";
import { valuesOf } from "../../support/clouds.js";
import { refusal } from "../../support/tools.js";
import { cloudOf, NAN, onMap, PILE, pileCloud, times } from "./kd-support.js";

const close = (values) => values.map((value) => expect.closeTo(value, 5));
const UNDEFINED = times(4, () => Number.NaN);

function normalsOf(cloud, options) {
  const { normal_x, normal_y, normal_z, curvature } = valuesOf(estimateNormals(cloud, options));
  return curvature.map((value, i) => [normal_x[i], normal_y[i], normal_z[i], value]);
}

// Its normal is (0, -0.6, 0.8).
const slope = times(100, (i) => [(i % 10) / 100, 0.008 * Math.floor(i / 10), 1 + 0.006 * Math.floor(i / 10)]);

test.each([{}, { k: 8 }, { radius: 0.025 }, { k: 8, radius: 0.025 }])("a plane on the map, with %j", (options) => {
  const normals = normalsOf(cloudOf(slope.map(onMap)), { ...options, direction: [0, 0, 5] });
  expect(normals).toEqual(slope.map(() => close([0, -0.6, 0.8, 0])));
});

test("normals face the origin, the cloud's viewpoint, or the one given", () => {
  const above = { position: { x: 0, y: 0, z: 9 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };
  const seen = { ...cloudOf(slope), viewpoint: above };
  const normals = [normalsOf(cloudOf(slope)), normalsOf(seen), normalsOf(seen, { viewpoint: [0, 0, 0.5] })];
  expect(normals.map(([first]) => first[2])).toEqual(close([-0.8, 0.8, -0.8]));
});

test("curvature is the least variance's share, and equal points each count", () => {
  const star = [...times(30, () => [3, 0, 0]), ...times(30, () => [-3, 0, 0])];
  star.push([0, 5, 0], [0, -5, 0], [0, 0, 2], [0, 0, -2]);
  for (const options of [{ k: 64 }, { radius: 20 }]) {
    const normals = normalsOf(cloudOf(star), { ...options, direction: [0, 0, 1] });
    expect(normals).toEqual(star.map(() => close([0, 0, 1, 8 / (540 + 50 + 8)])));
  }
});

test("shape, fields and metadata stay, and a NaN point has no normal", () => {
  const cloud = { ...cloudOf([NAN, ...slope.slice(1)], 10), frameId: "camera" };
  const result = estimateNormals(cloud);
  expect(result).toMatchObject({ width: 10, height: 10, frameId: "camera" });
  expect(valuesOf(result)).toMatchObject(valuesOf(cloud));
  expect(normalsOf(cloud).slice(0, 2)).toEqual([UNDEFINED, close([0, 0.6, -0.8, 0])]);
});

test("normals under PLY's names are replaced", () => {
  const first = estimateNormals(cloudOf(slope));
  const fields = first.fields.map((field) => ({ ...field, name: field.name.replace("normal_", "n") }));
  const values = valuesOf(estimateNormals({ ...first, fields }, { direction: [0, 0, 1] }));
  expect(Object.keys(values)).toEqual(["x", "y", "z", "id", "nx", "ny", "nz", "curvature"]);
  expect(values.nz[0]).toBeCloseTo(0.8);
});

test.each([
  ["no", []],
  ["one", [[1, 2, 3]]],
  ["NaN", [NAN, NAN, NAN]],
  ["equal", times(40, () => [1, 2, 3])],
  ["collinear", times(40, (i) => [0.1 * i, 0.2 * i, 0.7 * i])],
])("%s points have no normal", (_, points) => {
  for (const options of [{}, { radius: 5 }]) {
    expect(normalsOf(cloudOf(points), options)).toEqual(points.map(() => UNDEFINED));
  }
  expect(estimateNormals({ ...cloudOf(points), isDense: true }).isDense).toBe(points.length === 0);
});

test("a pile of equal points shares one normal", () => {
  const { normal_z } = valuesOf(estimateNormals(pileCloud(), { radius: 1 }));
  expect(normal_z.filter((z) => z === -1).length).toBe(PILE + 2);
}, 30_000);

test.each([
  [{ k: 2 }, /from 3/],
  [{ radius: 0 }, /radius/],
  [{ direction: [0, 0, 0] }, /direction/],
  [{ viewpoint: NAN }, /viewpoint must be three finite/],
  [{ viewpoint: [0, 0, 0], direction: [0, 0, 1] }, /both/],
])("%j is refused", (options, message) => {
  expect(() => estimateNormals(cloudOf(slope), options)).toThrow(refusal("bad-argument", message));
});
