import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { rosbag2 } from "../../../formats/rosbag2/format.js";
import { memorySink } from "../../../src/bytes/sink.js";
import { isLatched, qosFor } from "../../../src/ros/qos.js";
import { python, scratch, testWithPython } from "../../support/tools.js";
import { read } from "./support.js";

const JAZZY =
  "- history: keep_last\n  reliability: best_effort\n  durability: transient_local\n  liveliness: automatic";
const ODD_NAME = '/a: "b"\n  - c #\u0085\u007f é';

async function written() {
  const definition = { encoding: "ros2msg", data: new TextEncoder().encode("int8 a") };
  const channel = (topic, metadata) => ({ topic, type: "p/msg/A", encoding: "cdr", definition, metadata });
  const channels = [channel(ODD_NAME, { latching: "1" }), channel("no", { offered_qos_profiles: JAZZY })];
  async function* messages() {
    yield { channel: channels[0], logTime: 1700000000000000001n, data: Uint8Array.of(0, 1) };
    yield { channel: channel("/late", {}), logTime: 1700000000000000008n, data: Uint8Array.of(0, 2) };
  }
  const files = {};
  async function writeFile(name, write) {
    const sink = memorySink(name);
    await write(sink);
    files[name] = sink.bytes();
  }
  const contents = { channels, messages: messages(), extras: [] };
  await rosbag2.writer.write({ name: "out/drive/", writeFile }, contents, { compression: "zstd", profile: "ros2" });
  return files;
}

test("a written folder reads back, with QoS as numbers in its channels", async () => {
  const files = await written();
  expect(Object.keys(files)).toEqual(["drive_0.mcap", "metadata.yaml"]);
  const { lines, warnings, channels } = await read(files);
  expect(lines).toEqual([`${ODD_NAME}|1700000000000000001|0001`, "/late|1700000000000000008|0002"]);
  expect(warnings).toEqual([]);
  expect(channels.map(({ metadata }) => parse(metadata.offered_qos_profiles))).toMatchObject([
    [{ reliability: 1, durability: 1, deadline: { sec: 9223372036 } }],
    [{ history: 1, reliability: 2, durability: 1, liveliness: 1 }],
    null,
  ]);
});

testWithPython("yaml")("another YAML parser finds the keys of version 5, and names as text", async () => {
  const path = scratch()("metadata.yaml");
  writeFileSync(path, (await written())["metadata.yaml"]);
  const script = `import json, sys, yaml
print(json.dumps(yaml.safe_load(open(sys.argv[1], "rb"))).replace("1700000000000000001", '"exact"'))`;
  const span = { starting_time: { nanoseconds_since_epoch: "exact" }, duration: { nanoseconds: 7 }, message_count: 2 };
  const topic = (name, message_count) => ({
    topic_metadata: { name, type: "p/msg/A", serialization_format: "cdr", offered_qos_profiles: expect.any(String) },
    message_count,
  });
  expect(python(script, path).rosbag2_bagfile_information).toEqual({
    version: 5,
    storage_identifier: "mcap",
    ...span,
    topics_with_message_count: [topic(ODD_NAME, 1), topic("no", 0), topic("/late", 1)],
    compression_format: "",
    compression_mode: "",
    relative_file_paths: ["drive_0.mcap"],
    files: [{ path: "drive_0.mcap", ...span }],
  });
});

test("latching is told in either convention", () => {
  const qos = (text) => ({ offered_qos_profiles: text });
  for (const metadata of [{ latching: "1" }, qos(JAZZY), qos(qosFor({ latching: "1" }))]) {
    expect(isLatched(metadata)).toBe(true);
  }
  for (const metadata of [{}, { latching: "0" }, qos("- durability: 1\n- durability: volatile")]) {
    expect(isLatched(metadata)).toBe(false);
  }
  expect([qosFor({ latching: "1", ...qos(JAZZY) }), qosFor({})]).toEqual([JAZZY, ""]);
});
