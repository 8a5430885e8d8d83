import fc from "fast-check";
import { expect, test } from "vitest";
import {
  column,
  convert,
  decodePointCloud2,
  encodePointCloud2,
  memorySink,
  openRecording,
  writeRecording,
} from "../../../../index.js";
import { isLatched, qosFor } from "../../../../src/ros/qos.js";
import { cloudOf } from "../../../support/bags.js";
import { refusal, toArray } from "../../../support/tools.js";

const CONTAINERS = [
  { format: "bag", profile: "ros1" },
  { format: "mcap", profile: "ros1" },
  { format: "mcap", profile: "ros2" },
  { format: "rosbag2", profile: "ros2" },
];
const EDITS = [
  {},
  { dropNan: true },
  { fields: ["x", "y", "z"] },
  { float32: true },
  { asClouds: true },
  { frame: "lidar" },
  { operations: [{ op: "pass", field: "x", min: 0 }] },
  { edit: (cloud) => cloud },
];
const START = 1_700_000_000_000_000_000n;
const timeOf = (tick) => START + BigInt(tick) * 1000n;

/** What a writer wrote, as an input. */
async function written(format, write) {
  const files = [];
  async function writeFile(name, fill) {
    const sink = memorySink(name);
    const result = await fill(sink);
    const bytes = sink.bytes();
    files.push({ name, size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) });
    return result;
  }
  const result = await (format === "rosbag2" ? write({ name: "a", writeFile }) : writeFile(`a.${format}`, write));
  return { ...result, input: format === "rosbag2" ? { name: "a", files } : files[0] };
}

const anyPublisher = fc.record({ topic: fc.constantFrom("/points", "/scan", "/note"), isLatched: fc.boolean() });
const anyMessage = fc.record({
  publisher: fc.nat(),
  tick: fc.nat(12),
  delay: fc.nat(1),
  sequence: fc.nat(2),
  seq: fc.nat(2),
});
const anySelection = fc.record(
  {
    start: fc.nat(8).map(timeOf),
    end: fc.integer({ min: 8, max: 12 }).map(timeOf),
    every: fc.integer({ min: 1, max: 3 }),
    shard: fc
      .tuple(fc.nat(), fc.integer({ min: 1, max: 3 }))
      .map(([index, count]) => ({ index: index % count, count })),
  },
  { requiredKeys: [] },
);

/** The n-th message of a topic carries n, so that it can be found again. */
function valueFor(topic, n, seq, profile) {
  const header = {
    ...(profile === "ros1" ? { seq, stamp: { sec: n, nsec: 0 } } : { stamp: { sec: n, nanosec: 0 } }),
    frame_id: "lidar",
  };
  if (topic === "/note") return { type: "sensor_msgs/Temperature", message: { header, temperature: n, variance: 0 } };
  if (topic === "/scan") {
    const angles = {
      angle_min: 0,
      angle_max: 0,
      angle_increment: 1,
      time_increment: 0,
      scan_time: 0,
      range_min: 0,
      range_max: 999,
    };
    return { type: "sensor_msgs/LaserScan", message: { header, ...angles, ranges: [n], intensities: [] } };
  }
  const { data, ...layout } = cloudOf([n, Number.NaN]);
  const shape = {
    height: 1,
    width: 2,
    fields: layout.fields,
    is_bigendian: false,
    point_step: layout.pointStep,
    row_step: layout.rowStep,
  };
  return { type: "sensor_msgs/PointCloud2", message: { header, ...shape, data, is_dense: false } };
}

async function record(publishers, messages, { format, profile }) {
  const plain = messages.map(({ publisher, tick, seq }, n) => {
    const { topic } = publishers[publisher % publishers.length];
    return { topic, logTime: BigInt(n + 1), tick, ...valueFor(topic, n, seq, profile) };
  });
  const { input } = await written("mcap", (sink) => writeRecording(sink, plain, { profile, compression: "none" }));
  const channels = [];
  const entries = (await toArray((await openRecording(input)).rawMessages())).map(({ channel, data }, n) => {
    const { tick, delay, sequence } = messages[n];
    const place = messages[n].publisher % publishers.length;
    const latching = publishers[place].isLatched ? { latching: "1" } : {};
    const own = profile === "ros1" ? latching : { offered_qos_profiles: qosFor(latching) };
    channels[place] ??= { ...channel, metadata: { ...channel.metadata, ...own, callerid: `/node${place}` } };
    return { channel: channels[place], data, logTime: timeOf(tick), publishTime: timeOf(tick - delay), sequence };
  });
  return (await written(format, (output) => writeRecording(output, entries, { format, profile }))).input;
}

async function factsOf(input, query) {
  return (await toArray((await openRecording(input)).messages(query))).map(
    ({ topic, channel, logTime, message, data, ...rest }) => ({
      n: message.header.stamp.sec,
      topic,
      logTime,
      publishTime: rest.publishTime ?? logTime,
      sequence: rest.sequence ?? 0,
      seq: message.header.seq ?? 0,
      frame: message.header.frame_id,
      value:
        message.temperature ??
        message.ranges?.[0] ??
        column(decodePointCloud2(data, { wire: channel.encoding }), "x")[0],
      caller: channel.metadata.callerid,
      isLatched: isLatched(channel.metadata),
    }),
  );
}

test("between any containers, under any selection and edit, all else is equal or a reported loss", {
  tags: "slow",
}, async () => {
  const anyContainer = fc.constantFrom(...CONTAINERS);
  const anyEdits = fc.subarray(EDITS, { maxLength: 3 }).map((list) => Object.assign({}, ...list));
  const seen = { carried: 0, lost: 0, edited: 0 };
  const property = fc.asyncProperty(
    fc
      .array(anyPublisher, { minLength: 1, maxLength: 4 })
      .map((list) => [{ topic: "/points", isLatched: false }, ...list]),
    fc.array(anyMessage, { minLength: 4, maxLength: 16 }).map((list) => [{ ...list[0], publisher: 0 }, ...list]),
    anyContainer,
    anyContainer,
    anySelection,
    anyEdits,
    async (publishers, messages, from, to, selection, edits) => {
      const input = await record(publishers, messages, from);
      const [all, selected] = [await factsOf(input), await factsOf(input, selection)];
      fc.pre(selected.length > 0);
      const options = { ...selection, ...edits, to: to.format, profile: to.profile };
      const { losses, points, input: output } = await written(to.format, (sink) => convert(input, sink, options));
      const found = await factsOf(output);
      const reports = (pattern) => losses.some(({ message }) => pattern.test(message));
      const latchedTopics = all.filter((each) => each.isLatched).map(({ topic }) => topic);

      for (const own of found) {
        const original = all.find(({ n }) => n === own.n);
        const expected = { ...original };
        if (own.logTime !== original.logTime) {
          seen.carried++;
          expect(latchedTopics).toContain(own.topic);
          expect(own.logTime).toBeGreaterThan(original.logTime);
          expected.logTime = own.logTime;
          if (original.publishTime === original.logTime) expected.publishTime = own.logTime;
        }
        if (reports(/when it was published/)) expected.publishTime = own.logTime;
        if (reports(/sequence numbers/)) expected.sequence = 0;
        if (reports(new RegExp(`${own.topic}.*seq is dropped`))) expected.seq = 0;
        if (to.profile === "ros2" && reports(new RegExp(`publishers of "${own.topic}" are joined`))) {
          expected.caller = undefined;
          expected.isLatched = latchedTopics.includes(own.topic);
        }
        expect(own).toEqual(expected);
      }
      // Only a latched topic has more than was selected, or another shard's share of its messages.
      const streams = (list) => list.filter(({ topic }) => !latchedTopics.includes(topic)).map(({ n }) => n);
      expect(streams(found)).toEqual(streams(selected));
      if (!selection.shard) expect(found.map(({ n }) => n)).toEqual(expect.arrayContaining(selected.map(({ n }) => n)));
      expect(new Set(found.map(({ n }) => n)).size).toBe(found.length);
      seen.lost += Math.sign(losses.length);
      seen.edited += Math.sign(points);
    },
  );
  await fc.assert(property, { numRuns: 300 });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(20);
});

const FIX = { topic: "/note", type: "std_msgs/Float64MultiArray", logTime: 5n, publishTime: 4n, sequence: 3 };
const fixOf = (...data) => ({ layout: { dim: [], data_offset: 0 }, data: Float64Array.from(data) });
const mcapOf = async (entries, options) =>
  (await written("mcap", (sink) => writeRecording(sink, entries, options))).input;
const messagesOf = async (input) => toArray((await openRecording(input)).messages());

test.for([
  ["nothing", (entry) => entry, {}],
  ["a copy of the message", (entry) => ({ ...entry, message: fixOf(0) }), { message: fixOf(0) }],
  ["the message in place", (entry) => Object.assign(entry.message, { data: [9] }) && entry, { message: fixOf(9) }],
  ["an element in place", (entry) => entry.message.data.fill(7, 1) && entry, { message: fixOf(1, 7) }],
  ["a clone's message", (entry) => ({ ...structuredClone(entry), message: fixOf(0) }), { message: fixOf(0) }],
  ["only the bytes", (entry, other) => ({ ...entry, data: other.data }), { message: fixOf(3) }],
  [
    "the bytes and the time",
    (entry, other) => ({ ...entry, data: other.data, logTime: 9n }),
    { message: fixOf(3), logTime: 9n },
  ],
  ["the bytes in place", (entry) => entry.data.fill(0, -8) && entry, { message: fixOf(1, 0) }],
  ["the channel in place", (entry) => Object.assign(entry.channel, { topic: "/new" }) && entry, { topic: "/new" }],
  [
    "the channel for a stranger",
    (entry) => ({ ...entry, channel: { ...structuredClone(entry.channel), topic: "/new" } }),
    { topic: "/new" },
  ],
  ["the message for another's", (entry, other) => ({ ...entry, message: other.message }), { message: fixOf(3) }],
  ["the type", (entry) => ({ ...entry, type: "std_msgs/Bool", message: { data: true } }), { message: { data: true } }],
  ["the topic", (entry) => ({ ...entry, topic: "/new" }), { topic: "/new" }],
  ["the topic in place", (entry) => Object.assign(entry, { topic: "/new" }), { topic: "/new" }],
  ["a clone's topic", (entry) => ({ ...structuredClone(entry), topic: "/new" }), { topic: "/new" }],
  [
    "only the channel's topic",
    (entry) => ({ ...entry, channel: { ...entry.channel, topic: "/new" } }),
    { topic: "/new" },
  ],
])("writeRecording writes a change of %s, on either wire", async ([, change, expected]) => {
  for (const [from, to] of [
    ["ros1", "ros1"],
    ["ros2", "ros2"],
    ["ros1", "ros2"],
  ]) {
    const entries = [
      { ...FIX, message: fixOf(1, 2) },
      { ...FIX, logTime: 6n, message: fixOf(3) },
    ];
    const [entry, other] = await messagesOf(await mcapOf(entries, { profile: from }));
    const [result] = await messagesOf(await mcapOf([change(entry, other)], { profile: to }));
    expect(result).toMatchObject({
      topic: "/note",
      message: fixOf(1, 2),
      logTime: 5n,
      publishTime: 4n,
      sequence: 3,
      ...expected,
    });
  }
});

test("an unchanged message keeps its very bytes, and a wrong one is named", async () => {
  const [entry] = await messagesOf(await mcapOf([{ ...FIX, type: "std_msgs/Bool", message: { data: true } }]));
  const [padded] = await messagesOf(
    await mcapOf([{ channel: entry.channel, logTime: 5n, data: Uint8Array.of(...entry.data, 0, 0, 0) }]),
  );
  expect((await messagesOf(await mcapOf([padded])))[0].data).toEqual(padded.data);
  await expect(mcapOf([{ ...entry, message: { data: 2 } }])).rejects.toThrow(
    refusal("bad-argument", /"\/note" at 0\.000000005: message\.data must be true or false/),
  );
});

test("a changed JSON message keeps what JSON.stringify would not", async () => {
  const channel = { topic: "/a", type: "a", encoding: "json", metadata: {} };
  const data = new TextEncoder().encode('{ "id": 12345678901234567890, "x": NaN, "name": "secret" }');
  const [entry] = await messagesOf(await mcapOf([{ channel, logTime: 1n, data }]));
  expect((await messagesOf(await mcapOf([entry])))[0].data).toEqual(data);
  entry.message.name = "";
  expect((await messagesOf(await mcapOf([entry])))[0].message).toEqual({
    id: 12345678901234567890n,
    x: Number.NaN,
    name: "",
  });
});

test("a cloud wins over the bytes that it came with, which give it their seq", async () => {
  const [entry] = await messagesOf(
    await mcapOf([{ topic: "/points", logTime: 1n, ...valueFor("/points", 1, 41, "ros1") }], { profile: "ros1" }),
  );
  const [result] = await messagesOf(await mcapOf([{ ...entry, cloud: cloudOf([8]) }]));
  expect(result.message.header.seq).toBe(41);
  expect(result.data.subarray(4)).toEqual(encodePointCloud2(cloudOf([8]), { wire: "ros1" }).subarray(4));
});
