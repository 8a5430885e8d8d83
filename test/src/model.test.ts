import fc from "fast-check";
import { expect, test } from "vitest";
import {
  cast,
  column,
  computeIsDense,
  fromColumns,
  fromInterleaved,
  mergeRgb,
  PointXYZI,
  PointXYZRGBA,
  packRgb,
  pointType,
  renameFields,
  retypeFields,
  selectFields,
  splitRgb,
  unpackRgb,
  validateCloud,
} from "../../index.js";
import { refusal } from "../support/tools.js";
import { clouds, membersOf, naivePoints } from "./clouds.js";

const f32 = (...values) => Float32Array.from(values);
const xyz = { x: f32(1, 2), y: f32(3, 4), z: f32(5, 6) };

test("columns are copies of what a naive reader finds", () => {
  fc.assert(
    fc.property(clouds, (cloud) => {
      for (const { name } of cloud.fields) {
        const values = column(cloud, name);
        expect([...values]).toEqual(naivePoints(cloud).flatMap((point) => point[name]));
        expect(values.buffer).not.toBe(cloud.data.buffer);
      }
    }),
    { numRuns: 300 },
  );
});

test("cast keeps every value and the shape, in the type's layout", () => {
  fc.assert(
    fc.property(clouds, (cloud) => {
      const type = pointType(membersOf({ fields: cloud.fields.toReversed() }));
      const result = cast(cloud, type, { strict: true });
      expect(result).toMatchObject({
        fields: type.fields,
        width: cloud.width,
        height: cloud.height,
        isBigEndian: false,
      });
      expect(naivePoints(result)).toEqual(naivePoints(cloud));
    }),
    { numRuns: 300 },
  );
});

test("cast needs a default for a missing field", () => {
  expect(() => cast(fromColumns(xyz), PointXYZI)).toThrow(refusal("field-mismatch", /"intensity" is missing/));
  expect(column(cast(fromColumns(xyz), PointXYZI, { defaults: { intensity: 7 } }), "intensity")).toEqual(f32(7, 7));
});

test("retyping reports rounding, and refuses it when strict or out of range", () => {
  const cloud = fromColumns({ x: Float64Array.of(0.1, 300) });
  const losses = [];
  expect(column(retypeFields(cloud, { x: "float32" }, { onLoss: (loss) => losses.push(loss) }), "x")).toEqual(
    f32(0.1, 300),
  );
  expect(losses).toMatchObject([{ kind: "precision", field: "x" }]);
  expect(() => retypeFields(cloud, { x: "float32" }, { strict: true })).toThrow(refusal("lossy", /"x"/));
  expect(() => retypeFields(cloud, { x: "uint8" })).toThrow(refusal("out-of-range", /300 at point 1/));
});

test("interleaving, selecting and renaming share bytes", () => {
  const values = f32(1, 2, 3, 4, 5, 6);
  const cloud = renameFields(selectFields(fromInterleaved(values, ["x", "y", "z"]), ["z", "x"]), { z: "h" });
  expect(cloud.data.buffer).toBe(values.buffer);
  expect(naivePoints(cloud)).toEqual([
    { h: [3], x: [1] },
    { h: [6], x: [4] },
  ]);
  expect(() => renameFields(cloud, { h: "x" })).toThrow(refusal("bad-layout", /twice/));
});

test("broken layouts are refused", () => {
  const cloud = fromColumns(xyz);
  expect(() => validateCloud({ ...cloud, pointStep: 11 })).toThrow(refusal("bad-layout", /"z".*outside/));
  expect(() => validateCloud({ ...cloud, width: 3 })).toThrow(refusal("bad-layout", /24 bytes.*36/));
  expect(() => fromColumns({ ...xyz, i: f32(1) })).toThrow(refusal("bad-layout", /"i" has 1/));
  expect(() => fromColumns(xyz, { height: 3 })).toThrow(refusal("bad-layout", /3 rows/));
});

test("isDense is not carried over to floats that it never spoke of", () => {
  const cloud = { ...fromColumns({ ...xyz, i: f32(0, NaN) }), isDense: true };
  expect(computeIsDense(cloud)).toBe(true);
  expect(selectFields(cloud, ["x", "i"]).isDense).toBe(true);
  const changed = [
    selectFields(cloud, ["i"]),
    renameFields(cloud, { x: "u", i: "x" }),
    cast(cloud, pointType({ i: "float32" })),
  ];
  for (const result of changed) expect([result.isDense, computeIsDense(result)]).toEqual([false, false]);
});

test("a colour that is a signalling NaN keeps its bits", () => {
  const bits = Uint32Array.of(0xff800001, 0xff8a0b0c);
  const cloud = fromColumns({ ...xyz, rgb: { values: bits, type: "float32" } });
  expect(column(cloud, "rgb")).toEqual(bits);
  expect(new Uint32Array(column(cloud, "rgb", "float32").buffer)).toEqual(bits);
  const rgba = cast(cloud, PointXYZRGBA, { strict: true });
  expect([...column(splitRgb(rgba), "red")]).toEqual([0x80, 0x8a]);
  expect(column(mergeRgb(splitRgb(rgba)), "rgba")).toEqual(bits);
});

test("packRgb rounds channels and refuses those out of range", () => {
  expect(packRgb(1, 2, 2.9)).toBe(0xff010203);
  expect(unpackRgb(0x04010203)).toEqual({ red: 1, green: 2, blue: 3, alpha: 4 });
  for (const red of [256, -1, NaN, 2 ** 32]) expect(() => packRgb(red, 0, 0)).toThrow(refusal("out-of-range", /255/));
});
