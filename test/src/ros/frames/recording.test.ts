import { expect, test } from "vitest";
import { convert, openRecording, readCloud, writeCloud, writeRecording } from "../../../../node.js";
import { refusal, scratch, toArray } from "../../../support/tools.js";
import { expectPose, joint, pointAt, SECOND, urdfOf, vectorsOf } from "./support.js";

function tf(topic, parent, child, x, sec, type = "tf2_msgs/TFMessage") {
  const time = type.includes("/msg/") ? { stamp: { sec, nanosec: 0 } } : { seq: 0, stamp: { sec, nsec: 0 } };
  const header = { ...time, frame_id: parent };
  const transform = { translation: { x, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };
  const transforms = [{ header, child_frame_id: child, transform }];
  return { topic, type, logTime: BigInt(sec) * SECOND, message: { transforms } };
}
const sweep = (sec) => ({
  topic: "/points",
  cloud: pointAt([0.125, 2, 3], { frameId: "/lidar", stamp: BigInt(sec) * SECOND }),
});

async function record(path, { profile = "ros1", type, origin = 0, more = [] } = {}) {
  const entries = [
    sweep(1),
    tf("/car/tf", "map", "base", origin, 2, type),
    sweep(2),
    sweep(3),
    tf("/car/tf", "map", "base", origin + 10, 4, type),
    tf("tf_static", "base", "lidar", 1, 5, type),
    ...more,
  ];
  await writeRecording(path, entries, { profile });
  return path;
}
const xsOf = (clouds) => clouds.flatMap((cloud) => vectorsOf(cloud).map(([x]) => x));
const inMap = { frame: "map", skipDamaged: true };

test.each([
  ["a.bag", { type: "tf/tfMessage" }],
  ["a.mcap", { profile: "ros2", type: "tf2_msgs/msg/TFMessage" }],
])("moves the clouds of %s, and skips an early one only on request", async (name, options) => {
  const warnings = [];
  const recording = await openRecording(await record(scratch()(name), options), { onWarning: (w) => warnings.push(w) });
  expectPose((await recording.transforms()).lookup("map", "lidar", 3n * SECOND), [6, 0, 0]);
  await expect(recording.cloud({ frame: "map" })).rejects.toThrow(refusal("out-of-range", /points.*`skipUnposed`/));
  const clouds = await toArray(recording.clouds(inMap));
  expect(xsOf(clouds)).toEqual([1.125, 6.125]);
  expect(clouds[0].frameId).toBe("map");
  expect(warnings).toEqual([{ code: "damaged", message: expect.stringMatching(/at 1.000000000/) }]);
  await expect(recording.cloud({ ...inMap, frame: "moon" })).rejects.toThrow(refusal("not-found", /"moon"/));
  const urdf = urdfOf(joint("base", "lidar", '<origin xyz="2 0 0"/>'));
  expect(xsOf(await toArray(recording.clouds({ ...inMap, urdf })))).toEqual([2.125, 7.125]);
  expect(xsOf(await toArray(recording.clouds(inMap)))).toEqual([1.125, 6.125]);
});

test("does not mix two robots' frames of one name", async () => {
  const recording = await openRecording(
    await record(scratch()("a.bag"), { more: [tf("/van/tf", "map", "base", 7, 6)] }),
  );
  await expect(recording.cloud(inMap)).rejects.toThrow(
    refusal("bad-argument", /"\/car\/tf" and "\/van\/tf".*`tfTopic`/),
  );
  expect(xsOf([await recording.cloud({ ...inMap, tfTopic: ["/car/tf", "/tf_static"] })])).toEqual([1.125]);
});

test("warns of a transform that is not a number, and of a static one that changes", async () => {
  const more = [tf("/car/tf", "map", "base", Number.NaN, 6), tf("tf_static", "base", "lidar", 2, 7)];
  const messages = [];
  const recording = await openRecording(await record(scratch()("a.bag"), { more }));
  await recording.transforms({ onWarning: ({ message }) => messages.push(message) });
  expect(messages).toEqual([expect.stringMatching(/left out.*"base"/), expect.stringMatching(/"lidar" changes/)]);
});

test("merges a drive into a map, and keeps or reports the precision of far coordinates", async () => {
  const path = scratch();
  const input = await record(path("a.bag"), { origin: 5e6 });
  const { losses } = await convert(input, path("map.pcd"), { ...inMap, merge: true });
  expect(losses).toContainEqual({ kind: "precision", field: "x", message: expect.stringMatching(/`float64`/) });
  for (const output of ["strict.pcd", "strict.bag"]) {
    const strictly = convert(input, path(output), { ...inMap, topic: "/points", index: 1, strict: true });
    await expect(strictly).rejects.toThrow(refusal("lossy", /`float64`/));
  }
  await convert(input, path("map.pcd"), { ...inMap, merge: true, float64: true });
  expect(xsOf([await readCloud(path("map.pcd"))])).toEqual([5000001.125, 5000006.125]);
  const codes = [];
  await toArray((await openRecording(input)).clouds({ ...inMap, onWarning: ({ code }) => codes.push(code) }));
  expect(codes).toEqual(["damaged", "rounded"]);
});

test("moves the clouds of a recording into another, beside its other topics", async () => {
  const path = scratch();
  await convert(await record(path("a.bag")), path("b.mcap"), inMap);
  const recording = await openRecording(path("b.mcap"));
  expect(xsOf(await toArray(recording.clouds()))).toEqual([1.125, 6.125]);
  expect(recording.topics).toHaveLength(3);
});

test("moves cloud files from their stored or named frame, and assumes none", async () => {
  const path = scratch();
  const options = { frame: "base", urdf: urdfOf(joint("base", "lidar", '<origin xyz="2 0 0"/>')) };
  await writeCloud(path("stored.ply"), pointAt([1, 0, 0], { frameId: "lidar" }));
  await writeCloud(path("bare.pcd"), pointAt([5, 0, 0]));
  await convert([path("stored.ply"), path("bare.pcd")], path("b.pcd"), { ...options, merge: true, frameId: "lidar" });
  expect(xsOf([await readCloud(path("b.pcd"))])).toEqual([3, 7]);
  await expect(convert(path("bare.pcd"), path("b.bag"), options)).rejects.toThrow(refusal("bad-argument", /`frameId`/));
  await expect(convert(path("bare.pcd"), path("b.ply"), { urdf: options.urdf })).rejects.toThrow(/`urdf`.*`frame`/);
});
