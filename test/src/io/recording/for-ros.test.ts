import { readFileSync } from "node:fs";
import { parse as parseMsg } from "@foxglove/rosmsg";
import { ros2galactic, ros2humble } from "@foxglove/rosmsg-msgs-common";
import { MessageReader, MessageWriter } from "@foxglove/rosmsg2-serialization";
import { McapStreamReader } from "@mcap/core";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { writeMcap } from "../../../../formats/mcap/writer.js";
import { convert, memorySink, writeRecording } from "../../../../node.js";
import { python, refusal, scratch, testWithPython } from "../../../support/tools.js";
import { channelOf, hex, RULE } from "../../ros/messages/support.js";

const ros1 = (topic, metadata = {}) => channelOf("ros1", "int8 data", "std_msgs/Int8", { topic, metadata });
const ros2 = (text, qos = "") => channelOf("cdr", text, "a/msg/B", { metadata: { offered_qos_profiles: qos } });
const oneEach = (channels, data = (channel) => hex(channel.encoding === "cdr" ? "00010000 05" : "05")) =>
  channels.map((channel, i) => ({ channel, logTime: BigInt(i + 1), data: data(channel) }));

/** An MCAP file with exactly these channels. */
async function inputOf(messages, channels = []) {
  const sink = memorySink("in.mcap");
  await writeMcap(sink, { channels, messages, extras: [] }, { compression: "none" });
  return sink.bytes();
}

/** The channels that @mcap/core finds, each with its schema and messages. */
function channelsIn(path) {
  const reader = new McapStreamReader();
  reader.append(readFileSync(path));
  const [schemas, channels] = [new Map(), new Map()];
  for (let record = reader.nextRecord(); record; record = reader.nextRecord()) {
    const { type, id, topic, metadata, schemaId } = record;
    if (type === "Schema") schemas.set(id, Buffer.from(record.data).toString());
    if (type === "Message") channels.get(record.channelId).messages.push(record);
    if (type === "Channel" && !channels.has(id)) {
      const qos = parse(metadata.get("offered_qos_profiles") ?? "");
      channels.set(id, { topic, metadata, qos, schema: schemas.get(schemaId), messages: [] });
    }
  }
  return [...channels.values()];
}

async function converted(messages, options = {}, idle = []) {
  const [path, warnings] = [scratch()("out.mcap"), []];
  const all = { profile: "ros2", compression: "none", onWarning: (warning) => warnings.push(warning), ...options };
  const { losses } = await convert(await inputOf(messages, idle), path, all);
  return { channels: channelsIn(path), losses: losses.map(({ kind, message }) => `${kind}: ${message}`), warnings };
}

const PUBLISHERS = [ros1("/tf", { callerid: "/a", latching: "0" }), ros1("/tf", { callerid: "/b", latching: "true" })];

test("a topic's publishers share one channel in ROS 2, which stays latched", async () => {
  const { channels, losses } = await converted(oneEach([...PUBLISHERS, ...PUBLISHERS]));
  expect(channels).toMatchObject([{ topic: "/tf", qos: [{ durability: 1 }], messages: { length: 4 } }]);
  expect(channels[0].metadata.has("callerid")).toBe(false);
  expect(losses).toEqual([expect.stringMatching(/"\/tf".*latching/), expect.stringMatching(/"\/tf".*callerid/)]);
  await expect(converted(oneEach(PUBLISHERS), { strict: true })).rejects.toThrow(refusal("lossy", /joined/));
  expect(await converted(oneEach(PUBLISHERS), { profile: "ros1" })).toMatchObject({
    channels: { length: 2 },
    losses: [],
  });
});

test("a latched publisher that comes late latches its topic too", async () => {
  const at = scratch();
  await writeRecording(at("run/"), oneEach(PUBLISHERS), { format: "rosbag2" });
  expect(channelsIn(at("run/run_0.mcap"))).toMatchObject([{ messages: { length: 2 } }]);
  const [listed] = parse(readFileSync(at("run/metadata.yaml"), "utf8")).rosbag2_bagfile_information
    .topics_with_message_count;
  expect([listed.message_count, parse(listed.topic_metadata.offered_qos_profiles)[0].durability]).toEqual([2, 1]);
  await writeRecording(at("a.mcap"), oneEach(PUBLISHERS), { profile: "ros2", compression: "none" });
  expect(channelsIn(at("a.mcap")).map(({ qos }) => qos?.[0].durability)).toEqual([undefined, 1]);
});

test("definitions that differ in comments share a channel, and those of two layouts do not", async () => {
  expect(await converted(oneEach([ros2("int8 a"), ros2("int8 a # new")]))).toMatchObject({
    channels: { length: 1 },
    losses: [],
  });
  const { channels, losses } = await converted(oneEach([ros2("int8 a"), ros2("uint8 a")]));
  expect(channels.map(({ schema }) => schema)).toEqual(["int8 a", "uint8 a"]);
  expect(losses).toEqual([expect.stringMatching(/^topic: .*several definitions/)]);
});

const span = (name) => `${name}: {sec: 9223372036, nsec: 854775807}`;
const jazzy = (reliability) =>
  `- {history: unknown, depth: 0, reliability: ${reliability}, durability: volatile, liveliness: automatic,
    ${["deadline", "lifespan", "liveliness_lease_duration"].map(span)}, avoid_ros_namespace_conventions: false}`;

test("QoS is written as Humble reads it, with each publisher's profile", async () => {
  const both = await converted(oneEach([ros2("int8 a", jazzy("reliable")), ros2("int8 a", jazzy("best_effort"))]));
  const numbered = { ...parse(jazzy(1))[0], history: 3, durability: 2, liveliness: 1 };
  expect([both.channels[0].qos, both.losses]).toEqual([[numbered, { ...numbered, reliability: 2 }], []]);
  for (const [qos, written, change] of [
    [jazzy("best_available"), [numbered], /Humble has no "reliability: best_available"/],
    ["- durability: transient_local", [{ ...numbered, history: 1, depth: 10, durability: 1 }], /default for history/],
    ["a: [", null, /no list of profiles/],
  ]) {
    const { channels, losses } = await converted(oneEach([ros2("int8 a", qos)]));
    expect([channels[0].qos, losses]).toEqual([written, [expect.stringMatching(change)]]);
  }
});

test("a name that ROS 2 forbids is changed and reported, and takes no other's", async () => {
  const names = {
    "/cam/0/left eye": "/cam/n0/left_eye",
    "/a b": "/a_b_2",
    "/a-b": "/a_b_3",
    "/a_b": "/a_b",
    "//c//d/": "/c/d",
    "/é": "/n_",
    "/": "/unnamed",
    [`/${"x".repeat(300)}`]: `/${"x".repeat(246)}`,
    "relative/_action": "relative/_action",
  };
  const messages = oneEach(Object.keys(names).map((topic) => ros1(topic)));
  const { channels, losses } = await converted(messages);
  const inOrder = channels.toSorted((a, b) => Number(a.messages[0].logTime - b.messages[0].logTime));
  expect(inOrder.map(({ topic }) => topic)).toEqual(Object.values(names));
  expect(losses).toEqual(Array(7).fill(expect.stringMatching(/^topic: .* is renamed/)));
  expect((await converted(messages, { profile: "ros1" })).losses).toEqual([]);
});

const MARKERS = channelOf("cdr", undefined, "visualization_msgs/msg/MarkerArray");

/** An array of one blank marker, as that distribution lays it out. */
function markerOf(types) {
  const root = types["visualization_msgs/MarkerArray"];
  return new MessageWriter([root, ...Object.values(types)]).writeMessage({ markers: [{ text: "door" }] });
}

test.each([
  ["Humble", ros2humble],
  ["Galactic", ros2galactic],
])("a %s type without a definition gets the schema that its messages fit", async (_, types) => {
  const data = [hex("00010000 00000000"), markerOf(types), hex("00010000 00000000")];
  const { channels, losses } = await converted(oneEach([MARKERS, MARKERS, MARKERS], () => data.shift()));
  expect([channels.length, losses]).toEqual([1, []]);
  const reader = new MessageReader(parseMsg(channels[0].schema, { ros2: true }));
  const texts = channels[0].messages.map((each) => reader.readMessage(each.data).markers.map(({ text }) => text));
  expect(texts).toEqual([[], ["door"], []]);
});

test("a type's version may stay open, or change", async () => {
  const open = await converted(
    oneEach([MARKERS], () => hex("00010000 00000000")),
    {},
    [{ ...MARKERS, topic: "/idle" }],
  );
  const schema = expect.stringContaining("texture_resource");
  expect(open.channels).toMatchObject([
    { topic: "/t", schema, messages: { length: 1 } },
    { topic: "/idle", schema },
  ]);
  const data = [markerOf(ros2galactic), markerOf(ros2humble)];
  const mixed = await converted(oneEach([MARKERS, MARKERS], () => data.shift()));
  expect(mixed.channels.map((channel) => channel.schema.includes("texture_resource"))).toEqual([false, true]);
  expect(mixed.losses).toEqual([expect.stringMatching(/several definitions/)]);
});

test("a type that is not known is copied with a warning", async () => {
  const { channels, warnings } = await converted(oneEach([ros2(undefined)]), { strict: true });
  expect(channels).toMatchObject([{ messages: { length: 1 } }]);
  expect(warnings).toEqual([{ code: "undecodable", message: expect.stringMatching(/"\/t".*no definition/) }]);
});

testWithPython("rosbag")("rosbag reads a bag whose input had odd definitions and a time of zero", async () => {
  const point = "float64 x\nfloat64 y\nfloat64 z";
  const definitions = [
    "Header header\nPoint point",
    "Header header",
    `Header header\r\nPoint point\r\n===\r\nMSG: geometry_msgs/Point\r\n${point}\r\n${RULE}\r\nMSG: std_msgs/Header\r\nuint32 seq\r\ntime stamp\r\nstring frame_id`,
  ];
  const metadata = { md5sum: "c63aecb41bfdfd6b7e1fac37c7cbe7bf", latching: "false" };
  const data = hex(`${"00".repeat(32)} 000000000000f03f`);
  const path = scratch()("a.bag");
  for (const text of definitions) {
    const channel = channelOf("ros1", text, "geometry_msgs/PointStamped", { metadata });
    const { losses } = await convert(await inputOf([{ channel, logTime: 0n, data }]), path);
    expect(losses).toEqual([{ kind: "stamp", message: expect.stringMatching(/"\/t" at time zero/) }]);
    const script = `import json, sys, rosbag
(_, m, t, header), = rosbag.Bag(sys.argv[1]).read_messages(return_connection_header=True)
print(json.dumps([m.point.z, m._md5sum, t.to_nsec(), header["latching"].decode()]))`;
    expect(python(script, path)).toEqual([1, metadata.md5sum, 1, "0"]);
  }
});
