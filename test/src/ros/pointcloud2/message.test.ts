import fc from "fast-check";
import { expect, test } from "vitest";
import { anyCloud } from "../../../../conformance/index.js";
import { fromPointCloud2, toPointCloud2 } from "../../../../index.js";
import { asMessage, contentOf, FILE_ONLY, valuesOf, warned } from "../../../support/clouds.js";
import { refusal } from "../../../support/tools.js";

const field = (name, offset, datatype = 2, count = 1) => ({ name, offset, datatype, count });
const data = Uint8Array.of(1, 2, 3, 255);
const message = { height: 2, width: 1, fields: [field("a", 0), field("b", 1)], point_step: 2, row_step: 2, data };
const values = { a: [1, 3], b: [2, 255] };

test.each([
  ["Foxglove for ROS 1", { sec: 5, nsec: 7 }, data],
  ["rclnodejs", { sec: 5, nanosec: 7 }, Buffer.from(data)],
  ["rclnodejs without typed arrays", { sec: 5, nanosec: 7 }, [...data]],
  ["rosbridge for ROS 1", { secs: 5, nsecs: 7 }, "AQID/w=="],
  ["rosbridge for ROS 2", { sec: 5, nanosec: 7 }, "AQID/w=="],
  ["a Buffer after JSON", { sec: 5, nanosec: 7 }, Buffer.from(data).toJSON()],
  ["an ArrayBuffer", { sec: 5, nanosec: 7 }, data.buffer],
  ["signed bytes", { sec: 5, nanosec: 7 }, [1, 2, 3, -1]],
])("takes a message from %s", (_, stamp, data) => {
  const cloud = fromPointCloud2({ ...message, header: { stamp, frame_id: "/map" }, data });
  expect([valuesOf(cloud), cloud.stamp, cloud.frameId]).toEqual([values, 5_000_000_007n, "/map"]);
});

test.each([
  ["a row_step of 0", { row_step: 0 }, values],
  ["a row_step too large for exact data", { row_step: 64 }, values],
  ["padded rows", { row_step: 3, data: [1, 2, 9, 3, 255, 9] }, values],
  ["no padding after the last row", { row_step: 3, data: [1, 2, 9, 3, 255] }, values],
  ["a header of nulls", { header: { stamp: null, frame_id: null } }, values],
  ["count 0 and unsorted fields", { fields: [field("b", 1, 2, 0), field("a", 0)] }, values],
  ["padding and unfilled fields", { fields: [field("_", 0), field("", 0, 0, 0), field("b", 1)] }, { b: values.b }],
  [
    "overlap and big-endian points",
    { fields: [field("a", 0), field("w", 0, 4)], is_bigendian: true },
    { a: values.a, w: [258, 1023] },
  ],
])("reads %s", (_, change, expected) => {
  const { cloud, warnings } = warned(fromPointCloud2, { ...message, ...change });
  expect([valuesOf(cloud), cloud.frameId, warnings]).toEqual([expected, undefined, []]);
});

test.each([{ height: 0 }, { height: 1 }, { height: 1, width: 0, row_step: 4 }])(
  "warns of data that %j leaves unused",
  (change) => {
    expect(warned(fromPointCloud2, { ...message, ...change }).warnings).toMatchObject([{ code: "trailing-data" }]);
  },
);

test.each([
  ["bad-argument", /has no point_step/, { point_step: undefined }],
  ["bad-argument", /fields are not a list/, { fields: { size: 2 } }],
  ["bad-argument", /neither bytes, numbers nor base64/, { data: 7 }],
  ["bad-data", /no base64/, { data: "A?==" }],
  ["bad-data", /data\[1\] is 256/, { data: [0, 256] }],
  ["bad-data", /stamp is a number/, { header: { stamp: 1.5 } }],
  ["bad-layout", /"a".*outside its point of 2 bytes/, { fields: [field("a", 0, 7)] }],
  ["bad-layout", /"a" has datatype 12/, { fields: [field("a", 0, 12)] }],
  ["bad-layout", /only 3 bytes.*need 4/, { data: [1, 2, 3] }],
])("refuses as %s: %s", (code, cause, change) => {
  expect(() => fromPointCloud2({ ...message, ...change })).toThrow(refusal(code, cause));
});

test("shares bytes both ways, and writes row_step right", () => {
  const again = toPointCloud2(fromPointCloud2({ ...message, row_step: 0 }));
  expect(again.data.buffer).toBe(data.buffer);
  expect(again.row_step).toBe(2);
});

test.each([1, 2])("a ROS %i message survives JSON", (ros) => {
  const property = fc.property(anyCloud({ without: FILE_ONLY }).map(asMessage), (cloud) => {
    const json = JSON.stringify(toPointCloud2(cloud, { ros, json: true }));
    expect(contentOf(fromPointCloud2(JSON.parse(json)))).toEqual(contentOf(cloud));
  });
  fc.assert(property);
});

test("refuses a stamp, and reports a viewpoint, that a message cannot hold", () => {
  const cloud = fromPointCloud2(message);
  expect(() => toPointCloud2({ ...cloud, stamp: -1n }, { ros: 1 })).toThrow(refusal("out-of-range", /-0.000000001/));
  const viewpoint = { position: { x: 1, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };
  expect(() => toPointCloud2({ ...cloud, viewpoint }, { strict: true })).toThrow(refusal("lossy", /viewpoint/));
});
