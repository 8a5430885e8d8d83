import { writeFileSync } from "node:fs";
import { ros1, ros2humble } from "@foxglove/rosmsg-msgs-common";
import * as ros1Wire from "@foxglove/rosmsg-serialization";
import * as cdrWire from "@foxglove/rosmsg2-serialization";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { anyCloud } from "../../../../conformance/index.js";
import {
  decodePointCloud2,
  encodePointCloud2,
  fromColumns,
  fromPointCloud2,
  toPointCloud2,
} from "../../../../index.js";
import { asMessage, bytes, contentOf, FILE_ONLY } from "../../../support/clouds.js";
import { python, refusal, scratch, testWithPython } from "../../../support/tools.js";

const TYPES = ["sensor_msgs/PointCloud2", "std_msgs/Header", "sensor_msgs/PointField", "builtin_interfaces/Time"];
const sample = fromColumns(
  { x: Float32Array.of(1.5, -2), ring: Uint16Array.of(7, 8) },
  { frameId: "map", stamp: 5_000_000_007n },
);

describe.each([
  { wire: "ros1", bigEndian: false, foxglove: ros1Wire, known: ros1 },
  { wire: "cdr", bigEndian: false, foxglove: cdrWire, known: ros2humble },
  { wire: "cdr", bigEndian: true, foxglove: cdrWire, known: ros2humble },
])("$wire, big-endian $bigEndian", ({ wire, bigEndian, foxglove, known }) => {
  const definitions = TYPES.flatMap((type) => known[type] ?? []);

  test("we and Foxglove read every bit that we write", () => {
    const reader = new foxglove.MessageReader(definitions);
    const property = fc.property(anyCloud({ without: FILE_ONLY }).map(asMessage), (cloud) => {
      const message = encodePointCloud2(cloud, { wire, bigEndian, strict: true });
      expect(contentOf(decodePointCloud2(message, { wire }))).toEqual(contentOf(cloud));
      expect(contentOf(fromPointCloud2(reader.readMessage(message)))).toEqual(contentOf(cloud));
    });
    fc.assert(property);
  });

  test("every cut is refused with its place", () => {
    const message = encodePointCloud2(sample, { wire, bigEndian });
    for (let end = 0; end < message.length; end++) {
      expect(() => decodePointCloud2(message.subarray(0, end), { wire })).toThrow(refusal("truncated", /at byte \d+/));
    }
  });
});

test.each([
  ["ros1", 1, ros1Wire, ros1],
  ["cdr", 2, cdrWire, ros2humble],
])("Foxglove writes the same %s bytes", (wire, ros, foxglove, known) => {
  const writer = new foxglove.MessageWriter(TYPES.flatMap((type) => known[type] ?? []));
  // Foxglove's CDR writer sizes a string by its UTF-16 length.
  const isAscii = (cloud) => /^\p{ASCII}*$/u.test(cloud.frameId + cloud.fields.map((field) => field.name).join());
  const property = fc.property(anyCloud({ without: FILE_ONLY }).map(asMessage).filter(isAscii), (cloud) => {
    expect(encodePointCloud2(cloud, { wire })).toEqual(bytes(writer.writeMessage(toPointCloud2(cloud, { ros }))));
  });
  fc.assert(property);
});

testWithPython("sensor_msgs")("rospy writes the same bytes, and reads our values", () => {
  const path = scratch()("message");
  const ours = encodePointCloud2(sample, { wire: "ros1" });
  writeFileSync(path, ours);
  const script = `
import io, json, sys, genpy
from sensor_msgs import point_cloud2
from sensor_msgs.msg import PointCloud2, PointField
from std_msgs.msg import Header
read = list(point_cloud2.read_points(PointCloud2().deserialize(open(sys.argv[1], "rb").read())))
fields = [PointField("x", 0, 7, 1), PointField("ring", 4, 4, 1)]
out = io.BytesIO()
point_cloud2.create_cloud(Header(0, genpy.Time(5, 7), "map"), fields, [(1.5, 7), (-2, 8)]).serialize(out)
print(json.dumps([sum(read, ()), list(out.getvalue())]))`;
  expect(python(script, path)).toEqual([[1.5, 7, -2, 8], [...ours]]);
});

test("the known answer for an FPFH signature", () => {
  const values = new Float32Array(33).fill(23.42, 15, 16);
  const message = toPointCloud2(fromColumns({ fpfh: { values, count: 33 } }));
  expect(message).toMatchObject({ point_step: 132, fields: [{ name: "fpfh", offset: 0, datatype: 7, count: 33 }] });
  expect([...message.data.subarray(60, 64)]).toEqual([41, 92, 187, 65]);
});

test("takes DDS padding after a message, but not a longer message", () => {
  const message = encodePointCloud2(sample, { wire: "cdr" });
  expect(contentOf(decodePointCloud2(bytes(message, [9, 9, 9]), { wire: "cdr" }))).toEqual(contentOf(sample));
  expect(() => decodePointCloud2(bytes(message, "and eight more"), { wire: "cdr" })).toThrow(
    refusal("bad-data", /14 bytes follow/),
  );
});

test("refuses an unknown wire or encapsulation", () => {
  expect(() => decodePointCloud2(bytes([0, 3, 0, 0]), { wire: "cdr" })).toThrow(
    refusal("unsupported", /encapsulation 3/),
  );
  expect(() => decodePointCloud2(bytes([0]), {})).toThrow(refusal("bad-argument", /"ros1" or "cdr"/));
});
