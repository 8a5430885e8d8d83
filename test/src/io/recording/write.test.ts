import { expect, test } from "vitest";
import { memorySink, openRecording, writeRecording } from "../../../../index.js";
import { Ros2Channels } from "../../../../src/io/recording/ros2-channels.js";
import { RECORDING_WRITE_OPTIONS } from "../../../../src/io/recording/write.js";
import { cloudOf } from "../../../support/bags.js";
import { refusal, toArray } from "../../../support/tools.js";

const definition = { encoding: "ros1msg", data: Buffer.from("uint16 data") };
const channel = { topic: "/a", type: "std_msgs/UInt16", encoding: "ros1", definition, metadata: {} };
const entry = { channel, logTime: 1n, data: Uint8Array.of(7, 0) };

test.each([
  ["a.pcap", entry, {}, /pcap can be read, but not written/],
  ["a.bag", entry, { format: "rosbag2" }, /written as a folder/],
  ["a.bag", null, {}, /an entry is an object, not null/],
  ["a.bag", { cloud: cloudOf([1]) }, {}, /needs a topic, and a cloud or a message/],
  ["a.bag", { ...entry, channel: { ...channel, topic: "" } }, {}, /each entry needs a topic$/],
  ["a.bag", { ...entry, logTime: 1 }, {}, /logTime must be a bigint/],
])("writing %s is refused: %#", async (name, given, options, message) => {
  await expect(writeRecording(memorySink(name), [given], options)).rejects.toThrow(refusal("bad-argument", message));
});

test("a message that is too short to translate is an error, or is skipped with a warning", async () => {
  const entries = [{ ...entry, logTime: 2n, data: Uint8Array.of(7) }, entry];
  const place = /the message of "\/a" at 0.000000002/;
  await expect(writeRecording(memorySink("a.mcap"), entries, { profile: "ros2" })).rejects.toThrow(place);

  const [sink, warnings] = [memorySink("a.mcap"), []];
  const onWarning = ({ message }) => warnings.push(message);
  await writeRecording(sink, entries, { profile: "ros2", compression: "none", skipDamaged: true, onWarning });
  expect(warnings).toEqual([expect.stringMatching(place)]);
  expect(await toArray((await openRecording(sink.bytes())).messages())).toMatchObject([{ message: { data: 7 } }]);
});

test.each(Object.entries(RECORDING_WRITE_OPTIONS))("MCAP takes each choice of %s", async (name, { choices }) => {
  for (const choice of choices) {
    const sink = memorySink("a.mcap");
    await writeRecording(sink, [entry], { compression: "none", [name]: choice });
    expect(await toArray((await openRecording(sink.bytes())).messages())).toMatchObject([{ message: { data: 7 } }]);
  }
});

test.each([
  [{ latching: "1" }, { latching: "0" }, ["latching: all are latched"]],
  [{ topic_type_hash: "RIHS01_00" }, {}, []],
])("publishers with %j and %j are joined under the first", async (first, second, lost) => {
  const publishers = [first, second].map((metadata) => ({ ...channel, metadata }));
  const losses = new Set();
  const joined = new Ros2Channels(publishers, ({ message }) => losses.add(message.replace(/.* their own /, "")));
  expect((await joined.of(publishers[1])).metadata).toMatchObject(first);
  expect([...losses]).toEqual(lost);
});
