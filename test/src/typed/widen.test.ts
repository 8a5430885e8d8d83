import { expect, test } from "vitest";
import { cast, checkFields, column, fromColumns, modify, pointType, view } from "../../../index.js";
import { refusal } from "../../support/tools.js";

const WIDEN = { match: "widen" };
/** Each datatype's extremes, and for floats a fraction. */
const VALUES = {
  int8: Int8Array.of(-128, 127),
  uint8: Uint8Array.of(0, 255),
  int16: Int16Array.of(-32768, 32767),
  uint16: Uint16Array.of(0, 65535),
  int32: Int32Array.of(-(2 ** 31), 2 ** 31 - 1),
  uint32: Uint32Array.of(0, 2 ** 32 - 1),
  int64: BigInt64Array.of(-(2n ** 63n), 2n ** 63n - 1n),
  uint64: BigUint64Array.of(0n, 2n ** 64n - 1n),
  float32: Float32Array.of(0.1, -3e38),
  float64: Float64Array.of(0.1, -1e300),
};

function survives(value, type) {
  const Kind = VALUES[type].constructor;
  const isBig = type.endsWith("int64");
  if (isBig && typeof value === "number" && !Number.isInteger(value)) return false;
  const [stored] = Kind.of(isBig ? BigInt(value) : Number(value));
  return stored <= value && stored >= value;
}

test("a field is widened exactly where all its values survive", () => {
  for (const [own, values] of Object.entries(VALUES)) {
    const cloud = fromColumns({ pad: Uint8Array.of(1, 2), v: values });
    for (const wanted of Object.keys(VALUES)) {
      const type = pointType({ v: wanted });
      const fits = [...values].every((value) => survives(value, wanted));
      expect(checkFields(cloud, type, WIDEN).length === 0, `${own} as ${wanted}`).toBe(fits);
      const expected = fits ? [...values].map(wanted.endsWith("int64") ? BigInt : Number) : [];
      expect(fits ? [...view(cloud, type, WIDEN)].map(({ v }) => v) : []).toEqual(expected);
    }
  }
});

const Lidar = pointType({ x: "float64", ring: { type: "uint16", aliases: ["channel", "line"], optional: true } });
const x = Float32Array.of(1.5);

test("one type reads clouds of any driver in turn, without a copy", () => {
  const clouds = [{ ring: Uint16Array.of(300) }, { ring: Uint8Array.of(7) }, { line: Uint8Array.of(3) }, {}];
  const points = clouds.map((more) => view(fromColumns({ x, ...more }), Lidar, WIDEN));
  expect(points.map(({ first }) => first.ring)).toEqual([300, 7, 3, undefined]);
  points[1].cloud.data[4] = 9;
  expect(points[1].first.ring).toBe(9);
});

test("a write goes into the cloud's own field, which must hold it", () => {
  const cloud = fromColumns({ x, line: Uint8Array.of(3), t: Uint32Array.of(1) });
  const points = modify(cloud, Lidar, WIDEN);
  points.push({ x: 2, ring: 255 }, { x: 3, ring: undefined });
  expect(() => points.push({ x: 4, ring: 256 })).toThrow(refusal("out-of-range", /"line" is uint8/));
  modify(cloud, pointType({ t: "uint64" }), WIDEN).at(0).t = 7n;
  expect([[...column(cloud, "line")], column(cloud, "t")[0]]).toEqual([[3, 255, 0], 7]);
  const bare = modify(fromColumns({ x }), Lidar, WIDEN);
  expect(() => bare.set(0, { x: 1, ring: 1 })).toThrow(refusal("field-mismatch", /no field "ring"/));
  expect([...column(cast(cloud, Lidar), "ring")]).toEqual([3, 255, 0]);
});

test("an array, a colour and a bool are not widened", () => {
  const cloud = fromColumns({
    h: { values: Uint8Array.of(1, 2), count: 2 },
    rgb: Uint8Array.of(1),
    ok: Uint8Array.of(2),
  });
  const type = pointType({ h: { type: "uint16", count: 2 }, rgb: "float32", ok: "bool" });
  expect(checkFields(cloud, type, WIDEN).map(({ field }) => field)).toEqual(["h", "rgb", "ok"]);
});

test.each([
  [{ x: "float32" }, "exact", /can pass \{ match: "names" \}/],
  [{ ring: "uint16" }, "names", /can pass \{ match: "widen" \}/],
  [{ ring: "int8" }, "widen", /You can cast/],
  [{ time: "float32" }, "names", /can give a member aliases .*the cloud has x, ring/],
])("the advice for %j under %s can help", (members, match, advice) => {
  const cloud = fromColumns({ x, ring: Uint8Array.of(7) });
  expect(() => view(cloud, pointType(members), { match })).toThrow(refusal("field-mismatch", advice));
});
