import { readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { parse } from "@foxglove/rosmsg";
import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { expect, test } from "vitest";
import {
  check,
  column,
  convert,
  describe,
  encodePointCloud2,
  fromPointCloud2,
  memorySink,
  messageCodec,
  openRecording,
  readCloud,
  toCompressedPointCloud2,
  toPointCloud2,
  writeRecording,
} from "../../../../node.js";
import { messageOf, plainDraco, pointsOf, sampleColumns } from "../../../support/compressed-clouds.js";
import {
  pointfield,
  python,
  refusal,
  run,
  scratch,
  testWith,
  testWithPython,
  toArray,
} from "../../../support/tools.js";
import { header, stored } from "../recordings.js";

const TYPE = "point_cloud_interfaces/msg/CompressedPointCloud2";
const COLUMNS = sampleColumns(20).slice(0, 11);
const POINTS = pointsOf(COLUMNS);
const MESSAGE = messageOf(COLUMNS, "zlib", gzipSync(POINTS), 2);
const CLOUD = fromPointCloud2({ ...MESSAGE, data: POINTS });
const PLAIN = { topic: "/points", cloud: CLOUD };
const COMPRESSED = { topic: "/points/zlib", type: TYPE, message: MESSAGE, logTime: 1n };
const SCAN = {
  topic: "/scan",
  type: "sensor_msgs/LaserScan",
  logTime: 1n,
  message: {
    header: header("laser"),
    angle_min: 0,
    angle_max: 0,
    angle_increment: 1,
    time_increment: 0,
    scan_time: 0,
    range_min: 0,
    range_max: 9,
    ranges: [2],
    intensities: [],
  },
};

async function recorded(entries, options = {}, name = "a.mcap") {
  const sink = memorySink(name);
  await writeRecording(sink, entries, options);
  return sink.bytes();
}

async function converted(input, options = {}, name = "b.mcap") {
  const sink = memorySink(name);
  await convert(input, sink, options);
  return sink.bytes();
}

const messagesOf = async (input) => toArray((await openRecording(input)).rawMessages());
const typesOf = async (input) => (await openRecording(input)).topics.map(({ type }) => type.split("/").at(-1));

test("a topic without a definition is read, described, checked and converted", async () => {
  const data = (await messageCodec({ type: TYPE, wire: "cdr" })).encode(MESSAGE);
  const input = await recorded([{ ...stored(TYPE, "cdr", data), logTime: 1n }]);
  expect(await (await openRecording(input)).cloud()).toEqual(CLOUD);
  expect(await describe(input)).toMatchObject({ cloudTopics: ["/a"], topics: [{ frameId: "lidar" }] });
  expect(await check(input)).toMatchObject({ valid: true, points: 20 });
  expect(column(await readCloud(await converted(input, {}, "a.pcd")), "stamp")).toEqual(COLUMNS[9].values);
});

test("ROS 1's Draco message has no format", async () => {
  const definition = `Header header\nuint32 height\nuint32 width\nsensor_msgs/PointField[] fields\nbool is_bigendian
    uint32 point_step\nuint32 row_step\nuint8[] compressed_data\nbool is_dense`;
  const { format: _, ...message } = {
    ...MESSAGE,
    header: header("lidar", 0, "ros1"),
    compressed_data: plainDraco(COLUMNS),
  };
  const entry = { ...COMPRESSED, type: "draco_point_cloud_transport/CompressedPointCloud2", definition, message };
  expect((await (await openRecording(await recorded([entry], {}, "a.bag"))).cloud()).data).toEqual(POINTS);
});

test("beside a plain topic, a compressed one is read only by name", async () => {
  const recording = await openRecording(
    await recorded([{ ...PLAIN, cloud: { ...CLOUD, frameId: "plain" } }, COMPRESSED]),
  );
  expect((await recording.cloud()).frameId).toBe("plain");
  expect((await recording.cloud({ topic: "/points/zlib" })).frameId).toBe("lidar");
});

test("a damaged message is an error of check, and can be skipped", async () => {
  const cut = { ...COMPRESSED, message: { ...MESSAGE, compressed_data: MESSAGE.compressed_data.subarray(0, 99) } };
  const input = await recorded([cut, COMPRESSED]);
  expect(await check(input)).toMatchObject({ valid: false, points: 20, findings: [{ code: "corrupt" }] });
  await expect((await openRecording(input)).cloud()).rejects.toThrow(refusal("corrupt", /\/points\/zlib.*gzip data/));
  expect(await toArray((await openRecording(input, { skipDamaged: true })).clouds())).toHaveLength(1);
});

test.each([{}, { dropNan: true }, { range: { min: 0, max: 5 } }, { cloudCompression: "zstd" }])(
  "a conversion with %j copies the compressed messages",
  async (options) => {
    const input = await recorded([COMPRESSED, SCAN, PLAIN]);
    const [[before], [after]] = [await messagesOf(input), await messagesOf(await converted(input, options))];
    expect(before.channel.type).toBe(TYPE);
    expect([after.channel, after.data]).toEqual([before.channel, before.data]);
  },
);

test.each(["a.mcap", "a.bag"])("%s is compressed, and asClouds gives back its bytes", async (name) => {
  const input = await recorded([PLAIN, { topic: "/empty", cloud: { ...CLOUD, width: 0 } }], {}, name);
  const small = await converted(input, { cloudCompression: "zstd", strict: true }, name);
  expect(await typesOf(small)).toEqual(["CompressedPointCloud2", "CompressedPointCloud2"]);
  expect(await messagesOf(await converted(small, { asClouds: true }, name))).toEqual(await messagesOf(input));
});

testWith("zstd")("Foxglove's reader and the zstd command open what is written, in either byte order", async () => {
  const { channel } = (await messagesOf(await recorded([PLAIN])))[0];
  const bigEndian = { channel, logTime: 7n, data: encodePointCloud2(CLOUD, { wire: "cdr", bigEndian: true }) };
  const object = { topic: "/object", type: channel.type, message: toPointCloud2(CLOUD), logTime: 8n };
  const written = await messagesOf(await recorded([PLAIN, bigEndian, object], { cloudCompression: "zstd" }));
  const read = written.map(({ channel: { type, definition }, data }) => {
    expect(type).toBe(TYPE);
    return new MessageReader(parse(new TextDecoder().decode(definition.data), { ros2: true })).readMessage(data);
  });
  expect(read).toHaveLength(3);
  for (const message of [...read, await toCompressedPointCloud2(CLOUD)]) {
    const unpacked = { ...message, compressed_data: run("zstd", ["-dc"], message.compressed_data) };
    expect(unpacked).toEqual({ ...MESSAGE, compressed_data: POINTS, format: "zstd" });
  }
});

testWithPython("rosbag")("the command translates and compresses for rosbag", async () => {
  const at = scratch();
  await writeRecording(at("a.mcap"), [PLAIN]);
  const flags = ["--cloud-compression", "zstd", "--rename", "/points=/points/zstd"];
  expect(pointfield("convert", at("a.mcap"), at("a.bag"), ...flags, "--dry-run").stdout).toMatch(
    /cloud compression zstd/,
  );
  expect(pointfield("convert", at("a.mcap"), at("a.bag"), ...flags).status).toBe(0);
  const script = `
import genpy.dynamic, json, rosbag, subprocess, sys
(topic, m, _), = rosbag.Bag(sys.argv[1]).read_messages()
md5 = genpy.dynamic.generate_dynamic(m._type, m._full_text)[m._type]._md5sum
data = subprocess.run(["zstd", "-dc"], input=m.compressed_data, capture_output=True, check=True).stdout
print(json.dumps([topic, m.format, m.header.frame_id, m.width, md5 == next(iter(rosbag.Bag(sys.argv[1])._connections.values())).md5sum, list(data)]))`;
  expect(python(script, at("a.bag"))).toEqual(["/points/zstd", "zstd", "lidar", 10, true, [...POINTS]]);
});

test("cloud files, edited clouds, sensor data and the parts of a split are all compressed", async () => {
  const at = scratch();
  const cloudCompression = "zstd";
  const file = await converted(await recorded([PLAIN]), {}, "a.pcd");
  expect(await typesOf(await converted(file, { cloudCompression }))).toEqual(["CompressedPointCloud2"]);
  await writeRecording(at("a.mcap"), [COMPRESSED, SCAN, PLAIN]);
  const warnings = [];
  const options = { cloudCompression, asClouds: true, dropNan: true, splitDuration: 1 };
  await convert(at("a.mcap"), at("parts/"), { ...options, to: "mcap", onWarning: (each) => warnings.push(each) });
  const found = [];
  for (const part of readdirSync(at("parts")).sort()) {
    const messages = await toArray((await openRecording(at(`parts/${part}`))).messages());
    found.push(messages.map(({ topic, message }) => `${topic} ${message.format} ${message.width}`));
  }
  expect(found).toEqual([["/points/zlib zstd 16", "/scan zstd 1"], ["/points zstd 16"]]);
  expect(warnings).toEqual([]);
});

test("cloudCompression is refused where it cannot apply, and says when it has nothing to do", async () => {
  const input = await recorded([PLAIN]);
  const cloudCompression = "zstd";
  await expect(converted(input, { cloudCompression: "draco" })).rejects.toThrow(
    refusal("bad-argument", /zstd.*draco|draco.*zstd/),
  );
  await expect(converted(input, { cloudCompression }, "a.pcd")).rejects.toThrow(
    refusal("bad-argument", /writing recordings/),
  );
  const warnings = [];
  await converted(await recorded([SCAN]), { cloudCompression, onWarning: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/`cloudCompression` has no effect.*`asClouds`/)]);
});

test("a PointCloud2 that is cut short is not compressed, and can be skipped", async () => {
  const [sound] = await messagesOf(await recorded([PLAIN]));
  const input = await recorded([{ ...sound, data: sound.data.subarray(0, 99) }, sound]);
  await expect(converted(input, { cloudCompression: "zstd" })).rejects.toThrow(refusal("truncated", /"\/points" at 5/));
  expect(await messagesOf(await converted(input, { cloudCompression: "zstd", skipDamaged: true }))).toHaveLength(1);
});
