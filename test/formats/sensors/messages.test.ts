import { parse } from "@foxglove/rosmsg";
import { MessageWriter as Ros1Writer } from "@foxglove/rosmsg-serialization";
import { MessageWriter as CdrWriter } from "@foxglove/rosmsg2-serialization";
import { describe, expect, test } from "vitest";
import {
  column,
  fromColumns,
  fromFoxglovePointCloud,
  fromLaserScan,
  fromPointCloud,
  toPointCloud,
} from "../../../index.js";
import { python, refusal, testWithPython } from "../../support/tools.js";
import { header, recordingOf, stored } from "./recordings.js";

const columns = (cloud) => Object.fromEntries(cloud.fields.map(({ name }) => [name, [...column(cloud, name)]]));
const cloudOf = async (entry, query, warnings) => (await recordingOf([entry], undefined, warnings)).cloud(query);

/** A message as Foxglove's writers serialize it. */
function serialize(wire, types, message) {
  const text = types.join(`\n${"=".repeat(80)}\nMSG: `);
  return wire === "ros1"
    ? new Ros1Writer(parse(text)).writeMessage(message)
    : new CdrWriter(parse(text, { ros2: true })).writeMessage(message);
}

describe("LaserScan", () => {
  const scan = {
    angle_min: -1,
    angle_max: 0.75,
    angle_increment: 0.25,
    time_increment: 0.125,
    scan_time: 1,
    range_min: 0.5,
    range_max: 8,
    ranges: [0.25, 0.5, 3, NaN, Infinity, 8, 7.5, 1],
    intensities: [1, 2, 3, 4, 5, 6, 7, 8],
  };

  testWithPython("laser_geometry")("is projected as laser_geometry does it", () => {
    const expected = python(
      `import json, sys
from laser_geometry import LaserProjection
from sensor_msgs import point_cloud2
from sensor_msgs.msg import LaserScan
scan = LaserScan(**json.loads(sys.argv[1].replace("null", "NaN")))
c = LaserProjection.ChannelOption
cloud = LaserProjection().projectLaser(scan, channel_options=c.DEFAULT | c.TIMESTAMP)
print(json.dumps(dict(zip([f.name for f in cloud.fields], zip(*point_cloud2.read_points(cloud))))))`,
      JSON.stringify(scan),
    );
    expect(columns(fromLaserScan(scan))).toEqual(expected);
  });

  test("takes --range, and warns of the options of other sensors", async () => {
    const warnings = [];
    const entry = { topic: "/scan", type: "sensor_msgs/LaserScan", message: { header: header("laser", 3), ...scan } };
    const cloud = await cloudOf(entry, { range: { min: 1, max: 3 }, stride: 2 }, warnings);
    expect([cloud.frameId, cloud.stamp, columns(cloud).index]).toEqual(["laser", 3_000_000_000n, [2, 7]]);
    expect(warnings).toEqual([expect.stringMatching(/`stride` has no effect on sensor_msgs.*LaserScan/)]);
  });

  test("JSON's null is no reading, and intensities must match", () => {
    expect(fromLaserScan({ ...scan, range_min: 0, ranges: [null, 1], intensities: [] }).width).toBe(1);
    expect(() => fromLaserScan({ ...scan, intensities: [1] })).toThrow(refusal("bad-data", /8 ranges, but 1/));
  });
});

describe("PointCloud", () => {
  const x = Float32Array.of(1, 2);

  test("keeps a colour that is a signalling NaN through a recording", async () => {
    const rgb = { values: Uint32Array.of(0xff800001, 7), type: "float32" };
    const cloud = fromColumns({ x, y: x, z: x, rgb }, { frameId: "map", stamp: 5n });
    const message = toPointCloud(cloud, { strict: true });
    expect(message.points[1]).toEqual({ x: 2, y: 2, z: 2 });
    expect(await cloudOf({ topic: "/a", type: "sensor_msgs/PointCloud", message })).toEqual(cloud);
  });

  test("reports what float32 channels cannot hold", () => {
    const losses = [];
    const cloud = fromColumns({
      x,
      y: x,
      z: x,
      t: Uint32Array.of(2 ** 24 + 1, 0),
      h: { values: Float32Array.of(1, 2, 3, 4), count: 2 },
    });
    const { channels } = toPointCloud(cloud, { onLoss: ({ kind }) => losses.push(kind) });
    expect(channels.map(({ name, values }) => [name, ...values])).toEqual([
      ["t", 2 ** 24, 0],
      ["h_0", 1, 3],
      ["h_1", 2, 4],
    ]);
    expect(losses).toEqual(["precision", "field"]);
  });

  test("renames a channel that repeats a name, and refuses one of another length", () => {
    const read = (values) => fromPointCloud({ points: [{ x: 1, y: 2, z: 3 }], channels: [{ name: "x", values }] });
    expect(columns(read([4]))).toEqual({ x: [1], y: [2], z: [3], x_2: [4] });
    expect(() => read([4, 5])).toThrow(refusal("bad-data", /2 values for 1 points/));
  });
});

test.each([
  ["livox_ros_driver/CustomMsg", "ros1", "livox"],
  ["livox_ros_driver2/msg/CustomMsg", "cdr", "livox"],
  ["livox_interfaces/msg/CustomMsg", "cdr", "livox_frame"],
])("%s is read without a definition", async (type, wire, frame_id) => {
  const types = [
    `${wire === "ros1" ? "uint32 seq\n" : ""}uint32 sec\nuint32 nsec\nstring frame_id
uint64 timebase\nuint32 point_num\nuint8 lidar_id\nuint8[3] rsvd\na/Point[] points`,
    "a/Point\nuint32 offset_time\nfloat32 x\nfloat32 y\nfloat32 z\nuint8 reflectivity\nuint8 tag\nuint8 line",
  ];
  const points = [0, 1].map((i) => ({
    offset_time: 7 + i,
    x: 3 * i,
    y: 4 * i,
    z: -1,
    reflectivity: 200,
    tag: 16,
    line: i,
  }));
  const data = serialize(wire, types, {
    sec: 1,
    nsec: 2,
    frame_id,
    timebase: 1000n,
    point_num: 2,
    rsvd: [0, 0, 0],
    points,
  });
  const cloud = await cloudOf(stored(type, wire, data));
  expect([cloud.frameId, cloud.stamp]).toEqual([frame_id, 1_000_000_002n]);
  expect(columns(cloud)).toEqual({
    x: [0, 3],
    y: [0, 4],
    z: [-1, -1],
    intensity: [200, 200],
    tag: [16, 16],
    line: [0, 1],
    timestamp: [1007, 1008],
    offset_time: [7, 8],
  });
  expect(columns(await cloudOf(stored(type, wire, data), { range: { min: 5, max: 6 } })).x).toEqual([3]);
  await expect(cloudOf(stored(type, wire, data.subarray(0, -4)))).rejects.toThrow(refusal("truncated", /2 points/));
});

describe("foxglove.PointCloud", () => {
  const pose = { position: { x: 1.5, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 1, w: 0 } };
  const fields = [
    { name: "u", offset: 0, type: 1 },
    { name: "i", offset: 1, type: 2 },
  ];
  const message = { frame_id: "map", pose, point_stride: 2, fields, data: Uint8Array.of(255, 255, 1, 2) };
  function check(cloud) {
    expect(cloud).toMatchObject({ frameId: "map", stamp: 300_000_000_007n, viewpoint: pose });
    expect(columns(cloud)).toEqual({ u: [255, 1], i: [-1, 2] });
  }

  test("in Protobuf, which leaves out zeros and may add fields", async () => {
    const hex = [
      "0a05 08ac02 1007",
      "1203 6d6170",
      "1a16 0a09 09000000000000f83f 1209 19000000000000f03f",
      "25 02000000",
      "2a05 0a0175 1801",
      "2a0a 0a0169 1501000000 1802",
      "3204 ffff0102",
      "7801",
    ];
    const data = new Uint8Array(Buffer.from(hex.join("").replaceAll(" ", ""), "hex"));
    check(await cloudOf(stored("foxglove.PointCloud", "protobuf", data)));
    await expect(cloudOf(stored("foxglove.PointCloud", "protobuf", data.subarray(0, -3)))).rejects.toThrow(
      refusal("truncated", /field 6/),
    );
  });

  test("in JSON", async () => {
    const text = JSON.stringify({ ...message, timestamp: { sec: 300, nsec: 7 }, data: "//8BAg==" });
    check(await cloudOf(stored("foxglove.PointCloud", "json", new TextEncoder().encode(text))));
  });

  test.each(["ros1", "ros2"])("in %s", async (profile) => {
    const definition = `${profile === "ros1" ? "time" : "builtin_interfaces/Time"} timestamp\nstring frame_id
geometry_msgs/Pose pose\nuint32 point_stride\nfoxglove_msgs/PackedElementField[] fields\nuint8[] data\n${"=".repeat(80)}
MSG: foxglove_msgs/PackedElementField\nstring name\nuint32 offset\nuint8 type`;
    const timestamp = profile === "ros1" ? { sec: 300, nsec: 7 } : { sec: 300, nanosec: 7 };
    const entry = { topic: "/a", type: "foxglove_msgs/PointCloud", definition, message: { ...message, timestamp } };
    check(await (await recordingOf([entry], profile)).cloud());
  });

  test("the pose moves the points only where a frame is asked for", async () => {
    const axes = ["x", "y", "z"].map((name, i) => ({ name, offset: 4 * i, type: 7 }));
    const data = Buffer.from(Float32Array.of(1, 2, 3).buffer).toString("base64");
    const text = JSON.stringify({ ...message, fields: axes, point_stride: 12, data });
    const entry = stored("foxglove.PointCloud", "json", new TextEncoder().encode(text));
    const warnings = [];
    expect(columns(await cloudOf(entry, {}, warnings))).toEqual({ x: [1], y: [2], z: [3] });
    expect(columns(await cloudOf(entry, { frame: "map" }, warnings))).toEqual({ x: [0.5], y: [-2], z: [3] });
    expect(warnings).toEqual([expect.stringMatching(/kept as the viewpoint/)]);
  });

  test("refuses an unknown type and a part of a point", () => {
    expect(() => fromFoxglovePointCloud({ ...message, fields: [{ name: "a", type: 0 }] })).toThrow(/1 to 8/);
    expect(() => fromFoxglovePointCloud({ ...message, point_stride: 3 })).toThrow(/4 bytes make no whole points of 3/);
  });
});
