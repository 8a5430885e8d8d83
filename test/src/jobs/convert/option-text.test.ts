import { expect, test } from "vitest";
import { OPERATION_FLAGS } from "../../../../src/jobs/convert/operations.js";
import { RENAME_OPTIONS, SPLIT_OPTIONS } from "../../../../src/jobs/convert/shaping-options.js";

const SPECS = { ...OPERATION_FLAGS, ...RENAME_OPTIONS, ...SPLIT_OPTIONS };

test.each([
  ["pass", "z:-0.5:0.8", { op: "pass", field: "z", min: -0.5, max: 0.8 }],
  ["pass", "a:b::", { op: "pass", field: "a:b", min: -Infinity, max: Infinity }],
  ["pass", "t:1700000000000000001:inf", { op: "pass", field: "t", min: 1700000000000000001n, max: Infinity }],
  ["crop", "1:2:::5:3", { op: "crop", min: [1, 2, -Infinity], max: [Infinity, 5, 3] }],
  ["voxel", "0.05", { op: "voxel", size: 0.05 }],
  ["maxPoints", "1", { op: "maxPoints", count: 1 }],
  ["removeOutliers", "1:0.5", { op: "removeOutliers", k: 1, deviations: 0.5 }],
  ["normals", "3", { op: "normals", k: 3 }],
  ["rename", "/a=/b, /c:=/d,/a=/b", { "/a": "/b", "/c": "/d" }],
  ["splitSize", "12b", 12],
  ["splitSize", "1.5kB", 1500],
  ["splitSize", "2 GiB", 2 ** 31],
  ["splitDuration", "30", 30],
  ["splitDuration", "500ms", 0.5],
  ["splitDuration", "2s", 2],
  ["splitDuration", "2m", 120],
  ["splitDuration", "2min", 120],
  ["splitDuration", "1.5h", 5400],
])("%s reads %j", (name, text, value) => {
  expect(SPECS[name].parse(text)).toEqual(value);
});

test.each([
  ["pass", ["z", "z:1", "z:2:1", "z:a:1"], /FIELD:MIN:MAX/],
  ["crop", ["0:0:0:1:1", "0:0:0:1:1:1:1", "2:0:0:1:1:1", "0:2:0:1:1:1", "0:0:2:1:1:1"], /least corner first/],
  ["voxel", ["0", "-1", "Infinity", "a"], /above 0/],
  ["maxPoints", ["0", "1.5"], /from 1/],
  ["removeOutliers", ["5", "0:1", "5:inf", "5:1:1"], /K:STD/],
  ["normals", ["2"], /from 3/],
  ["rename", ["/a", "=/b", "/a=", "/a=/b=/c"], /OLD=NEW/],
  ["rename", ["/a=/b,/a=/c"], /one new name/],
  ["splitSize", ["500", "0MB"], /a size/],
  ["splitDuration", ["0s", "1d"], /a duration/],
])("%s refuses %j", (name, texts, message) => {
  for (const text of texts) expect(() => SPECS[name].parse(text), text).toThrow(message);
});
