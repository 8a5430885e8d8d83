import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cast, diff, diffClouds, encodePcd, encodePly, fromColumns, pointType } from "../../../node.js";
import { bagOfClouds, cloudOf } from "../../support/bags.js";
import { pointfield, scratch } from "../../support/tools.js";

const floats = (...values) => fromColumns({ x: Float32Array.from(values) });
const bits = (name, ...words) => fromColumns({ [name]: { values: Uint32Array.from(words), type: "float32" } });
const stamps = (value) => fromColumns({ t: BigUint64Array.of(value) });

test("order, offsets and the case of coordinates do not count", () => {
  const cloud = cloudOf([1, Number.NaN]);
  const other = cast(cloud, pointType({ ring: "uint16", z: "float32", y: "float32", x: "float32" }, { pointStep: 32 }));
  expect(diffClouds(cloud, other)).toBeUndefined();
  expect(diffClouds(floats(1), fromColumns({ X: Float32Array.of(1) }))).toBeUndefined();
});

test.each([
  ["points", floats(1), floats(1, 2), /1 and 2/, false],
  ["field", floats(1), cloudOf([1]), /second cloud has field "y"/, false],
  ["type", floats(1), fromColumns({ x: Float64Array.of(1) }), /float32 and float64/, true],
  ["value", floats(1, 0.1), floats(1, 0.1001), /"x" differs at point 1: 0\.1 and 0\.1001/, true],
  ["value", floats(0), floats(-0), /0 and -0/, true],
  ["value", floats(1), floats(Number.NaN), /1 and NaN/, false],
  ["value", floats(Infinity), floats(-Infinity), /Infinity and -Infinity/, false],
  ["value", bits("x", 0x7fc00000), bits("x", 0x7fc00001), /NaN \(0x7fc00001\)/, true],
  ["value", bits("rgb", 1), bits("rgb", 2), /0x00000001 and 0x00000002/, false],
  ["value", stamps(2n ** 60n), stamps(2n ** 60n + 1n), /976 and \d+977/, false],
  ["shape", cloudOf([1, 2]), cloudOf([1, 2], { height: 2 }), /2 × 1 and 1 × 2/, false],
  ["stamp", cloudOf([1]), cloudOf([1], { stamp: 7n }), /none and 0\.000000007/, false],
])("names a difference in %s", (kind, a, b, message, isTolerable) => {
  expect(diffClouds(a, b)).toMatchObject({ kind, message: expect.stringMatching(message) });
  expect(diffClouds(a, b, { tolerance: 0.001 }) === undefined).toBe(isTolerable);
});

test("the first difference is that of the earliest point", () => {
  const make = (x, y) => fromColumns({ x: Uint8Array.from(x), y: { values: Uint8Array.from(y), count: 2 } });
  expect(diffClouds(make([0, 1], [0, 1, 0, 0]), make([0, 2], [0, 2, 0, 0])).message).toMatch(
    /"y"\[1\] differs at point 0/,
  );
});

test("PLY's names for a colour equal ROS's", async () => {
  const [red, green, blue] = [1, 2, 3].map((value) => Uint8Array.of(value));
  const ply = encodePly(fromColumns({ red, green, blue }));
  expect(await diff(ply, bits("rgb", 0x010203))).toBeUndefined();
  expect(await diff(ply, bits("rgb", 0x010204))).toMatchObject({ kind: "value" });
});

test("the command exits with 1 on a difference", () => {
  const path = scratch();
  writeFileSync(path("a.bag"), bagOfClouds([cloudOf([1], { frameId: "map" }), cloudOf([1.5])]));
  writeFileSync(path("a.pcd"), encodePcd(cloudOf([1])));
  const run = (...flags) => pointfield("diff", path("a.bag"), path("a.pcd"), ...flags);
  expect(run("--index", "0")).toMatchObject({ status: 1, stdout: expect.stringContaining("frame differs") });
  expect(run("--index", "0", "--ignore-metadata").status).toBe(0);
  expect(JSON.parse(run("--index", "1", "--json").stdout)).toMatchObject({ equal: false, difference: { point: 0 } });
  expect(run("--index", "1", "--tolerance", "0.5").status).toBe(0);
});

test("files are compared in step, whatever their batches, and no further than their first difference", async () => {
  const xs = Array.from({ length: 3000 }, (_, i) => i);
  const [own, changed] = [cloudOf(xs), cloudOf(xs.with(700, 0.5))];
  const file = encodePcd(changed);
  let furthest = 0;
  function read(at, length) {
    furthest = Math.max(furthest, at + length);
    return file.subarray(at, at + length);
  }
  const text = encodePly(own, { encoding: "ascii" });
  expect(await diff(text, encodePcd(own), { batchBytes: 500 })).toBeUndefined();
  expect(await diff(text, { size: file.length, read }, { batchBytes: 500 })).toEqual(diffClouds(own, changed));
  expect(furthest).toBeLessThan(file.length / 2);
  await expect(diff(text, encodePcd(own).subarray(0, -1))).rejects.toMatchObject({ code: "truncated" });
});
