import { expect, test } from "vitest";
import { column, Datatype, fromColumns } from "../../../../index.js";
import { transform } from "../../../../src/ops/index.js";
import { refusal } from "../../../support/tools.js";
import { expectPose, pointAt, pose, vectorsOf, yaw } from "./support.js";

const TURN = pose([10, 20, 30], yaw(90));

test.each(["x y z normal_x normal_y normal_z", "x y z nx ny nz", "X Y Z NX NY NZ", "X Y Z NormalX NormalY NormalZ"])(
  "moves points and only turns normals: %s",
  (text) => {
    const names = text.split(" ");
    const columns = names.map((name, i) => [name, (i % 2 ? Float64Array : Float32Array).of(i + 1)]);
    const cloud = fromColumns(Object.fromEntries(columns));
    const moved = transform(cloud, TURN);
    expect(vectorsOf(moved, names)).toEqual([[8, 21, 33, -5, 4, 6]]);
    expect(vectorsOf(cloud, names)).toEqual([[1, 2, 3, 4, 5, 6]]);
    expect(moved.fields).toEqual(cloud.fields);
  },
);

test("keeps every other bit of a padded big-endian cloud, and of points that are not finite", () => {
  const fields = ["x", "y", "z"].map((name, i) => ({ name, offset: 1 + 4 * i, datatype: Datatype.FLOAT32, count: 1 }));
  const bytesWith = (point) => {
    const data = Buffer.alloc(60, 0xa5);
    for (const at of [1, 21, 41]) for (const [i, value] of point.entries()) data.writeFloatBE(value, at + 4 * i);
    data.fill(Buffer.from([0x7f, 0x80, 0, 1]), 21, 33);
    return new Uint8Array(data);
  };
  const shape = { width: 1, height: 3, pointStep: 17, rowStep: 20, isBigEndian: true, isDense: false };
  expect(transform({ fields, ...shape, data: bytesWith([1, 2, 3]) }, TURN).data).toEqual(bytesWith([8, 21, 33]));
});

test("moves a viewpoint only where there is one", () => {
  expect(transform(pointAt([0, 0, 0]), TURN)).not.toHaveProperty("viewpoint");
  expectPose(transform(pointAt([0, 0, 0], { viewpoint: pose([1, 0, 0]) }), TURN).viewpoint, [10, 21, 30], yaw(90));
});

test("reports visible rounding, which float64 avoids", () => {
  const [cloud, far] = [pointAt([0.125, 0, 0]), pose([5e6, 0, 0])];
  expect(() => transform(cloud, far, { strict: true })).toThrow(refusal("lossy", /"x".*0.125; `float64`/));
  expect(column(transform(cloud, far, { strict: true, float64: true }), "x")[0]).toBe(5000000.125);
});

test("refuses integer and missing coordinates", () => {
  const one = Int16Array.of(1);
  const cloud = fromColumns({ x: one, y: one, z: one });
  expect(() => transform(cloud, TURN)).toThrow(refusal("field-mismatch", /"x" is int16/));
  expect(vectorsOf(transform(cloud, TURN, { float64: true }))).toEqual([[9, 21, 31]]);
  expect(() => transform(fromColumns({ x: one }), TURN)).toThrow(refusal("field-mismatch", /needs x, y and z/));
});
