import { expect, test } from "vitest";
import { column, openRecording, writeRecording } from "../../../../node.js";
import { pointfield, refusal, scratch, toArray } from "../../../support/tools.js";
import { compile } from "./support.js";

const FOXGLOVE = `syntax = "proto3"; package foxglove;
  message Vector3 { double x = 1; double y = 2; double z = 3; }
  message Quaternion { double x = 1; double y = 2; double z = 3; double w = 4; }
  message Pose { Vector3 position = 1; Quaternion orientation = 2; }
  message PackedElementField { enum NumericType { UNKNOWN = 0; FLOAT32 = 7; } string name = 1; fixed32 offset = 2; NumericType type = 3; }
  message PointCloud {
    google.protobuf.Timestamp timestamp = 1; string frame_id = 2; Pose pose = 3; fixed32 point_stride = 4;
    repeated PackedElementField fields = 5; bytes data = 6;
  }
  message FrameTransform {
    google.protobuf.Timestamp timestamp = 1; string parent_frame_id = 2; string child_frame_id = 3;
    Vector3 translation = 4; Quaternion rotation = 5;
  }
  message FrameTransforms { repeated FrameTransform transforms = 1; }`;

function entries(topic, type, messages, options) {
  const channel = compile(type, FOXGLOVE, options).channel(topic);
  return messages.map((message, i) => ({
    channel,
    logTime: BigInt(i + 1),
    data: compile(type, FOXGLOVE).encode(message),
  }));
}

async function recorded(all) {
  const path = scratch()("a.mcap");
  await writeRecording(path, all);
  return path;
}

const cloudAt = (seconds) => ({
  ...{ timestamp: { seconds }, frame_id: "lidar", point_stride: 12 },
  fields: ["x", "y", "z"].map((name, i) => ({ name, offset: 4 * i, type: 7 })),
  data: new Uint8Array(Float32Array.of(1, 0, 0).buffer),
});
const baseAt = (seconds) => ({
  transforms: [{ timestamp: { seconds }, parent_frame_id: "map", child_frame_id: "base", translation: { x: seconds } }],
});
const MOUNT = { timestamp: { seconds: 1 }, parent_frame_id: "base", child_frame_id: "lidar", rotation: { z: 1 } };

test.each([true, false])("Foxglove's transforms move its clouds, with keepCase %s", async (keepCase) => {
  const recording = await openRecording(
    await recorded([
      ...entries("/cloud", "foxglove.PointCloud", [cloudAt(15), cloudAt(25)], { keepCase }),
      ...entries("/poses", "foxglove.FrameTransforms", [baseAt(10), baseAt(20)], { keepCase }),
      ...entries("/mount", "foxglove.FrameTransform", [MOUNT], { keepCase }),
    ]),
  );
  expect([...column(await recording.cloud({ frame: "map" }), "x")]).toEqual([14]);
  await expect(recording.cloud({ frame: "map", index: 1 })).rejects.toThrow(refusal("out-of-range", /"base" in "map"/));
  expect((await recording.transforms({ topic: "/mount" })).frames).toEqual(["base", "lidar"]);
  const found = await toArray(recording.cloudMessages({ index: 1 }));
  expect(found).toMatchObject([{ topic: "/cloud", index: 1, logTime: 2n, cloud: { stamp: 25_000_000_000n } }]);
});

test("beside ROS's own transforms, Foxglove's are read only when named", async () => {
  const header = { stamp: { sec: 0, nanosec: 0 }, frame_id: "base" };
  const transform = { translation: { x: 0, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };
  const message = { transforms: [{ header, child_frame_id: "camera", transform }] };
  const tf = await openRecording(
    await recorded([{ topic: "/tf_static", type: "tf2_msgs/TFMessage", message, logTime: 1n }]),
  );
  const all = [...entries("/mount", "foxglove.FrameTransform", [MOUNT]), ...(await toArray(tf.rawMessages()))];
  const recording = await openRecording(await recorded(all));
  expect((await recording.transforms()).frames).toEqual(["base", "camera"]);
  expect((await recording.transforms({ topic: ["/tf_static", "/mount"] })).frames).toEqual(["base", "camera", "lidar"]);
});

const STATUS = compile("my.Status", 'syntax = "proto3"; package my; message Status { uint64 id = 1; float load = 2; }');
const statusOf = (data) => ({ channel: STATUS.channel("/status"), logTime: 1n, data });

test("the commands read any type", { tags: "slow" }, async () => {
  const path = await recorded([statusOf(STATUS.encode({ id: "18446744073709551615", load: 0.1 }))]);
  expect(JSON.parse(pointfield("echo", path).stdout).message).toEqual({ id: "18446744073709551615", load: 0.1 });
  expect(pointfield("types", path).stdout).toMatch(/id: bigint;.*"\/status": my_Status;/s);
  expect(pointfield("check", path).status).toBe(0);
  const { status, stderr } = pointfield("check", await recorded([statusOf(Uint8Array.of(0x15, 0))]));
  expect([status, stderr]).toEqual([1, expect.stringContaining("my.Status.load")]);
});

test("a message that is written again keeps its bytes, unless it was changed", async () => {
  // No encoder would write a field twice.
  const data = Uint8Array.of(8, 1, 8, 2);
  const [entry] = await toArray((await openRecording(await recorded([statusOf(data)]))).messages());
  const again = await openRecording(await recorded([entry, { ...entry, message: { ...entry.message, load: 2 } }]));
  expect((await toArray(again.rawMessages())).map(({ data }) => data)).toEqual([
    data,
    STATUS.encode({ id: 2, load: 2 }),
  ]);
});

test("Foxglove's transforms stop no job that did not name them", async () => {
  const channel = { topic: "/flat", type: "foxglove.FrameTransform", encoding: "flatbuffer", metadata: {} };
  const all = [
    ...entries("/poses", "foxglove.FrameTransforms", [baseAt(10)]),
    ...["/truth", "/estimate"].flatMap((topic) => entries(topic, "foxglove.FrameTransform", [MOUNT])),
    { channel, logTime: 1n, data: new Uint8Array(16) },
  ];
  const [recording, warnings] = [await openRecording(await recorded(all)), []];
  const tree = await recording.transforms({ onWarning: ({ message }) => warnings.push(message) });
  expect(tree.frames).toEqual(["base", "map"]);
  expect(warnings.join()).toMatch(/both "\/truth" and "\/estimate" place "lidar".*"flatbuffer"/);
  await expect(recording.transforms({ topic: "/flat" })).rejects.toThrow(refusal("unsupported", /flatbuffer/));
});
