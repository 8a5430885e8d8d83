import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { McapWriter, TempBuffer } from "@mcap/core";
import { expect, test } from "vitest";
import { convert, openRecording } from "../../../node.js";
import { isLatched } from "../../../src/ros/qos.js";
import { python, scratch, testWithPython, toArray } from "../../support/tools.js";
import { sqlite, testWithSqlite } from "../shared/sqlite/support.js";

const RULE = "=".repeat(80);
const VOLATILE = "- history: 3\n  durability: 2";
const DEFINITIONS = {
  ros2msg: `Point p\n${RULE}\nMSG: old/Point\nint8 x`,
  ros2idl: "module old { module msg { struct Point { int8 x; }; struct Scan { old::msg::Point p; }; }; };",
};

/** An MCAP file as Jazzy records it, with one message. */
async function storage({ encoding = "ros2msg", custom = "~", qos = VOLATILE } = {}) {
  const buffer = new TempBuffer();
  const writer = new McapWriter({ writable: buffer });
  await writer.start({ profile: "ros2", library: "test" });
  const serialized = `version: 9\ncustom_data: ${custom}\nros_distro: jazzy`;
  await writer.addMetadata({ name: "rosbag2", metadata: new Map([["serialized_metadata", serialized]]) });
  const schemaId = await writer.registerSchema({
    name: "old/msg/Scan",
    encoding,
    data: Buffer.from(DEFINITIONS[encoding]),
  });
  const metadata = new Map(qos ? [["offered_qos_profiles", qos]] : []);
  const channelId = await writer.registerChannel({ schemaId, topic: "/scan", messageEncoding: "cdr", metadata });
  await writer.addMessage({ channelId, sequence: 0, logTime: 1n, publishTime: 1n, data: Uint8Array.of(0, 1, 0, 0, 7) });
  await writer.end();
  return buffer.get();
}

function folder(bytes, topic, more = "") {
  const at = scratch();
  mkdirSync(at("run"));
  writeFileSync(at("run/run_0.mcap"), bytes);
  const topics = `topics_with_message_count: [{topic_metadata: {name: /scan, ${topic}}}]`;
  writeFileSync(
    at("run/metadata.yaml"),
    `rosbag2_bagfile_information:\n  relative_file_paths: [run_0.mcap]\n  ${topics}\n  ${more}\n`,
  );
  return at("run");
}

async function opened(path) {
  const warnings = [];
  const recording = await openRecording(path, {
    onWarning: ({ code, message }) => warnings.push(`${code}: ${message}`),
  });
  const [{ channel, message }] = await toArray(recording.messages());
  return { type: channel.type, isLatched: isLatched(channel.metadata), message, warnings };
}

test.each(["ros2msg", "ros2idl"])("the metadata's type wins, and a %s definition follows it", async (encoding) => {
  for (const type of ["new/msg/Scan", "new/msg/Sweep"]) {
    expect(await opened(folder(await storage({ encoding }), `type: ${type}`))).toMatchObject({
      type,
      message: { p: { x: 7 } },
      warnings: [expect.stringMatching(/^ignored: .*"\/scan" the type "new/)],
    });
  }
});

test.each([
  ['"- durability: 1"', true, 1],
  ["[{durability: transient_local}]", true, 1],
  ['""', false, 1],
  ["[{history: unknown, durability: volatile}]", false, 0],
])("the metadata's QoS %s wins, with a warning if it says something else", async (qos, latched, count) => {
  const found = await opened(folder(await storage(), `type: old/Scan, offered_qos_profiles: ${qos}`));
  expect(found).toMatchObject({ type: "old/msg/Scan", isLatched: latched, warnings: { length: count } });
});

const CUSTOM = `import json, sys, yaml
found = yaml.safe_load(open(sys.argv[1], "rb"))["rosbag2_bagfile_information"]
print(json.dumps([found["version"], found.get("custom_data")]))`;

testWithPython("yaml")("custom data is kept as text, also through an MCAP file and in shards", async () => {
  const at = scratch();
  const bare = await storage({ custom: "{vehicle: stale}", qos: "" });
  const input = folder(bare, "type: old/msg/Scan", 'custom_data: {vehicle: "007", no: "a: b\\nc"}');
  await convert(input, at("a.mcap"), { strict: true });
  for (const index of [0, 1])
    await convert(at("a.mcap"), at("b/"), { to: "rosbag2", strict: true, shard: { index, count: 2 } });
  expect(python(CUSTOM, at("b/metadata.yaml"))).toEqual([6, { vehicle: "007", no: "a: b\nc" }]);
  await convert(bare, at("c/"), { to: "rosbag2", strict: true });
  expect(python(CUSTOM, at("c/metadata.yaml"))).toEqual([6, { vehicle: "stale" }]);
  await convert(await storage({ qos: "" }), at("d/"), { to: "rosbag2", strict: true });
  expect(python(CUSTOM, at("d/metadata.yaml"))).toEqual([5, null]);
});

test("custom data that cannot be kept is a loss", async () => {
  const at = scratch();
  const [a, b, broken] = await Promise.all(
    ["{k: a}", "{k: b}", "{k: [a]}"].map((custom) => storage({ custom, qos: "" })),
  );
  const lossesOf = async (input, name) => (await convert(input, at(name))).losses.map(({ message }) => message);
  expect(await lossesOf(a, "a.bag")).toEqual(['bag has no place for the custom data "k"']);
  expect(await lossesOf([a, b], "b.mcap")).toEqual(['the custom data "k" is "a", so "b" is dropped']);
  expect(await lossesOf(broken, "c.mcap")).toEqual([expect.stringMatching(/cannot be read/)]);
});

testWithSqlite("a database gives its custom data, and a service's text for its events", async () => {
  const at = scratch();
  sqlite(
    at("a.db3"),
    `CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
    CREATE TABLE message_definitions(id INTEGER PRIMARY KEY, topic_type TEXT, encoding TEXT, encoded_message_definition TEXT);
    CREATE TABLE metadata(id INTEGER PRIMARY KEY, metadata_version INTEGER, metadata TEXT);
    INSERT INTO topics VALUES (1, '/add/_service_event', 'a/srv/Add_Event');
    INSERT INTO message_definitions VALUES (1, 'a/srv/Add', 'ros2msg', '---' || char(10) || 'int8 total');
    INSERT INTO metadata VALUES (1, 9, 'custom_data: {vehicle: seven}');
    INSERT INTO messages VALUES (1, 1, 1, x'00010000${"00".repeat(44)}0100000009');`,
  );
  await convert(at("a.db3"), at("b/"), { to: "rosbag2", strict: true });
  expect((await opened(at("b"))).message).toMatchObject({ request: [], response: [{ total: 9 }] });
  expect(readFileSync(at("b/metadata.yaml"), "utf8")).toContain('"vehicle": "seven"');
});
