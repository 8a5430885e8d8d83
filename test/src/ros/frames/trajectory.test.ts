import { expect, test } from "vitest";
import { parseTrajectory } from "../../../../index.js";
import { refusal } from "../../../support/tools.js";
import { expectPose, yaw } from "./support.js";

test.each([
  "# time x y z qx qy qz qw\n1700000000.123456789 1.5 -2 3 0 0 0.6 0.8\n",
  "\ufefftime,x,y,z,qx,qy,qz,qw\r\n1700000000.123456789, 1.5, -2, 3, 0, 0, 0.6, 0.8\r\n\r\n",
  "1700000000,123456789;1,5;-2;3;0;0;0,6;0,8",
  "1.700000000123456789e+09\t1.5\t-2\t3\t0\t0\t6e-1\t.8 # parked",
])("reads a TUM line to the nanosecond: %j", (text) => {
  const { poses, stamps } = parseTrajectory(new TextEncoder().encode(text));
  expect(stamps).toEqual([1_700_000_000_123_456_789n]);
  expectPose(poses[0], [1.5, -2, 3], [0, 0, 0.6, 0.8]);
});

test.each([
  ["0 -1 0 1 1 0 0 2 0 0 1 3", yaw(90)],
  ["1 0 0 1 0 -1 0 2 0 0 -1 3", [1, 0, 0, 0]],
  ["-1 0 0 1 0 1 0 2 0 0 -1 3", [0, 1, 0, 0]],
  ["-1 0 0 1 0 -1 0 2 0 0 1 3", [0, 0, 1, 0]],
  ["0 0 1 1 1 0 0 2 0 1 0 3", [0.5, 0.5, 0.5, 0.5]],
])("reads the KITTI line %s", (text, rotation) => {
  const { poses, stamps } = parseTrajectory(text);
  expect(stamps).toBeUndefined();
  expectPose(poses[0], [1, 2, 3], rotation);
});

test.each([
  ["# nothing", "bad-data", /holds no pose/],
  ["1 2 3", "bad-data", /line 1.*3 numbers, not 8/],
  ["1 0 0 0 0 0 0 1\n2 0 0", "bad-data", /line 2.*not 8 as above/],
  ["1 0 nan 0 0 0 0 1", "bad-data", /"nan" is no finite number/],
  ["1 0 0 0 1 5 6 7", "bad-data", /no rotation/],
  ["1 0 0 0 0 1 0 0 0 0 -1 0", "bad-data", /no rotation/],
  ["1700000000000000000 0 0 0 0 0 0 1", "bad-data", /not in seconds/],
  ["#t x y z qw qx qy qz\n1 0 0 0 1 0 0 0", "unsupported", /w x y z/],
])("refuses %j", (text, code, message) => {
  expect(() => parseTrajectory(text)).toThrow(refusal(code, message));
});

test("keeps to the limits", () => {
  const limits = { maxDecompressedBytes: 1000 };
  expect(() => parseTrajectory("1 0 0 0 0 0 0 1\n".repeat(9), { limits })).toThrow(refusal("limit", /line 4/));
});
