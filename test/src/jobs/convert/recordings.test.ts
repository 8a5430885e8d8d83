import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { McapIndexedReader } from "@mcap/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  column,
  convert,
  encodePcd,
  fromColumns,
  memorySink,
  openRecording,
  writeRecording,
} from "../../../../node.js";
import { cloudOf } from "../../../support/bags.js";
import { pointfield, python, refusal, scratch, testWithPython, toArray } from "../../../support/tools.js";

const T0 = 1_700_000_000_000_000_000n;
const at = (tenths) => T0 + BigInt(tenths) * 100_000_000n;
const CLOUDS = [0, 1, 2, 3].map((i) => ({
  ...cloudOf([i, i + 0.5], { stamp: at(i), frameId: "lidar" }),
  isDense: true,
}));
const ENTRIES = CLOUDS.flatMap((cloud, i) => [
  { topic: "/points", cloud },
  { topic: "/note", type: "std_msgs/String", message: { data: `note ${i}` }, logTime: at(i) + 1n },
]);

async function written(name, entries = ENTRIES, options = {}) {
  const sink = memorySink(name);
  await writeRecording(sink, entries, options);
  return sink.bytes();
}

async function converted(input, name, options) {
  const sink = memorySink(name);
  return { ...(await convert(input, sink, options)), bytes: sink.bytes() };
}

const cloudsOf = async (input) => toArray((await openRecording(input)).clouds());
const rawOf = async (input, options) =>
  (await toArray((await openRecording(input, options)).rawMessages())).map((m) => [m.topic, m.logTime, [...m.data]]);

describe("between formats", () => {
  test.each([
    ["a.mcap", "none"],
    ["a.mcap", "lz4"],
    ["a.mcap", "zstd"],
    ["a.bag", "lz4"],
  ])("bag to %s (%s) leaves the bytes alone", async (name, compression) => {
    const bag = await written("a.bag");
    const { bytes, losses, messages } = await converted(bag, name, { compression });
    expect([await rawOf(bytes), losses, messages]).toEqual([await rawOf(bag), [], 8]);
  });

  test("bag → ROS 2 MCAP → bag gives back every byte", async () => {
    const bag = await written("a.bag");
    const mcap = (await converted(bag, "a.mcap", { profile: "ros2", strict: true })).bytes;
    expect((await openRecording(mcap)).topics.map((topic) => topic.type)).toEqual([
      "std_msgs/msg/String",
      "sensor_msgs/msg/PointCloud2",
    ]);
    expect(await cloudsOf(mcap)).toEqual(CLOUDS);
    expect(await rawOf((await converted(mcap, "a.bag", { strict: true })).bytes)).toEqual(await rawOf(bag));
  });

  test("bag → rosbag2 folder → PCD files → bag gives back every cloud", async () => {
    const path = scratch();
    await convert(await written("a.bag"), path("drive"), { to: "rosbag2" });
    await convert(path("drive"), path("frames/"));
    const frames = readdirSync(path("frames")).map((name) => path(`frames/${name}`));
    expect(await cloudsOf((await converted(frames, "a.bag")).bytes)).toEqual(CLOUDS);
  });

  test("a topic that the output cannot hold is a loss", async () => {
    const channel = { topic: "/status", type: "Status", encoding: "protobuf", metadata: {} };
    const mcap = await written("a.mcap", [{ channel, logTime: 1n, data: Uint8Array.of(8, 1) }, ENTRIES[0]]);
    const { losses, messages } = await converted(mcap, "a.bag");
    expect([losses, messages]).toEqual([[{ kind: "topic", message: expect.stringContaining('"/status"') }], 1]);
    await expect(converted(mcap, "a.bag", { strict: true })).rejects.toThrow(refusal("lossy", /status/));
  });

  test("several recordings merge by log time", async () => {
    const halves = await Promise.all(
      [0, 1].map((half) =>
        written(
          "a.bag",
          ENTRIES.filter((_, i) => i % 2 === half),
        ),
      ),
    );
    expect(await rawOf((await converted(halves, "a.bag")).bytes)).toEqual(await rawOf(await written("a.bag")));
  });

  test("edits change the clouds and copy the rest", async () => {
    const { bytes } = await converted(await written("a.bag"), "a.bag", { fields: ["x"] });
    expect((await rawOf(bytes)).map(([topic]) => topic)).toEqual(ENTRIES.map((entry) => entry.topic));
    expect((await cloudsOf(bytes)).map((cloud) => [cloud.pointStep, ...column(cloud, "x")])[3]).toEqual([4, 3, 3.5]);
  });
});

test.each([
  [{ start: at(1), end: at(2) }],
  [{ start: "1700000000.1", end: "1700000000.25" }],
  [{ start: "+0.1", end: "0.2" }],
  [{ start: "2023-11-14T22:13:20.1Z", end: "2023-11-14T23:13:20.2+01:00" }],
])("times select messages: %o", async (range) => {
  const { bytes } = await converted(await written("a.bag"), "a.mcap", { ...range, topic: "/points" });
  expect((await rawOf(bytes)).map(([, time]) => time)).toEqual([at(1), at(2)]);
});

test("cloud files without stamp and frame get them from rate and frameId", async () => {
  const plain = encodePcd(fromColumns({ x: Float32Array.of(1) }));
  const { bytes } = await converted([plain, plain, encodePcd(CLOUDS[0]), plain], "a.mcap", {
    rate: 4,
    frameId: "base",
  });
  expect((await cloudsOf(bytes)).map((cloud) => [cloud.stamp, cloud.frameId])).toEqual([
    [0n, "base"],
    [250_000_000n, "base"],
    [T0, "lidar"],
    [T0 + 250_000_000n, "base"],
  ]);
});

test("one topic that cannot be decoded does not stop the others", async () => {
  const channel = { topic: "/odd", type: "acme/msg/Odd", encoding: "cdr", metadata: {} };
  const odd = [1n, 2n].map((logTime) => ({ channel, logTime, data: Uint8Array.of(0, 1, 0, 0, 7) }));
  const warnings = [];
  const recording = await openRecording(await written("a.mcap", [...odd, ENTRIES[1]]), {
    onWarning: (w) => warnings.push(w),
  });
  expect((await toArray(recording.messages())).map((m) => m.message)).toEqual([{ data: "note 0" }]);
  expect(warnings).toEqual([{ code: "undecodable", message: expect.stringContaining("acme/msg/Odd") }]);
  await expect(toArray(recording.messages({ topic: "/odd" }))).rejects.toThrow(refusal("unsupported", /acme/));
});

describe("a recording that is cut anywhere", () => {
  // Large enough for several chunks in every format.
  const entries = Array.from({ length: 24 }, (_, i) => ({
    topic: "/points",
    cloud: cloudOf(Array(20_000).fill(i), { stamp: at(i) }),
  }));
  const digest = async (input, options) =>
    (await toArray((await openRecording(input, options)).clouds({ topic: "/points" }))).map((c) => [
      c.stamp,
      c.width,
      column(c, "x").at(-1),
    ]);

  test.each([
    ["a.bag", "none"],
    ["a.bag", "lz4"],
    ["a.mcap", "none"],
    ["a.mcap", "lz4"],
    ["a.mcap", "zstd"],
  ])(
    "%s (%s) gives a prefix and a warning or a clear error, and converting repairs it",
    { tags: "slow" },
    async (name, compression) => {
      const bytes = await written(name, entries, { compression });
      const whole = await digest(bytes);
      let repaired = 0;
      const cuts = fc.oneof(fc.nat(bytes.length - 1), fc.noBias(fc.nat(bytes.length - 1)));
      await fc.assert(
        fc.asyncProperty(cuts, async (length) => {
          const warnings = [];
          const found = await digest(bytes.subarray(0, length), { onWarning: (w) => warnings.push(w) }).catch(
            (error) => error,
          );
          if (!Array.isArray(found)) return void expect(found.name).toBe("PointfieldError");
          expect(found).toEqual(whole.slice(0, found.length));
          expect(warnings).not.toEqual([]);
          const { topics } = await openRecording(bytes.subarray(0, length));
          const repairing = converted(bytes.subarray(0, length), name);
          if (topics.every(({ count }) => count === 0))
            return void (await expect(repairing).rejects.toThrow(/no message to write/));
          const repair = await repairing;
          expect(await digest(repair.bytes, { onWarning: (w) => expect.fail(w.message) })).toEqual(found);
          repaired++;
        }),
        { numRuns: 20 },
      );
      expect(repaired).toBeGreaterThan(5);
    },
  );
});

const READ_BAG = `
import sys, json, rosbag
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import String
with rosbag.Bag(sys.argv[1], "a") as bag:
    bag.write("/appended", String("last"), rosbag.bag.rospy.Time(1800000000))
sums = [PointCloud2._md5sum, String._md5sum]
print(json.dumps([
    [m.topic, str(m.timestamp.to_nsec()), list(m.message.data) if m.topic == "/points" else m.message.data,
     m.message._md5sum in sums, m.connection_header.get("latching", b"0") == b"1"]
    for m in rosbag.Bag(sys.argv[1]).read_messages(return_connection_header=True)]))
`;

for (const compression of ["none", "lz4"]) {
  testWithPython("rosbag")(
    `rosbag reads, and appends to, our ${compression} bag that has been through ROS 2`,
    async () => {
      const raw = await toArray((await openRecording(await written("a.bag"))).rawMessages());
      const latched = { ...raw[1].channel, metadata: { ...raw[1].channel.metadata, latching: "1" } };
      const mcap = await written(
        "a.mcap",
        raw.map((m) => (m.topic === "/note" ? { ...m, channel: latched } : m)),
        { profile: "ros2" },
      );
      const path = scratch()("a.bag");
      await convert(mcap, path, { compression });
      expect(python(READ_BAG, path)).toEqual([
        ...ENTRIES.map(({ topic, cloud, message, logTime }) => [
          topic,
          String(logTime ?? cloud.stamp),
          cloud ? [...cloud.data] : message.data,
          true,
          !cloud,
        ]),
        ["/appended", "1800000000000000000", "last", true, false],
      ]);
    },
  );
}

test("@mcap/core's indexed reader reads what the command line writes", async () => {
  const path = scratch();
  writeFileSync(path("a.bag"), await written("a.bag"));
  expect(pointfield("convert", path("a.bag"), path("a.mcap"), "--compression", "none").stdout).toMatch(
    /^wrote 8 messages/,
  );
  const bytes = readFileSync(path("a.mcap"));
  const readable = {
    size: async () => BigInt(bytes.length),
    read: async (at, n) => bytes.subarray(Number(at), Number(at + n)),
  };
  const reader = await McapIndexedReader.Initialize({ readable });
  const messages = await toArray(reader.readMessages({ validateCrcs: true }));
  expect(reader.header.profile).toBe("ros1");
  expect(messages.map((m) => [reader.channelsById.get(m.channelId).topic, m.logTime, [...m.data]])).toEqual(
    await rawOf(path("a.bag")),
  );
});

test("shards numbered from 0 or from 1 extract each message once", { tags: "slow" }, async () => {
  const path = scratch();
  writeFileSync(path("a.bag"), await written("a.bag"));
  for (const first of [0, 1]) {
    const outputs = [0, 1, 2].map(
      (i) => pointfield("convert", path("a.bag"), path(`${first}/`), "--shard", `${first + i}/3`).stdout,
    );
    expect(outputs.map((line) => Number(/(\d+) files?/.exec(line)[1])).sort()).toEqual([1, 1, 2]);
    expect(readdirSync(path(`${first}`))).toEqual([0, 1, 2, 3].map((i) => `points_00000${i}.pcd`));
  }
});
