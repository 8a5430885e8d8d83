import { expect, test } from "vitest";
import { readMetadata } from "../../formats/rosbag2/metadata.js";
import { bytesSource } from "../../src/bytes/source.js";
import { jsonPrinter } from "../../src/ros/messages/print-json.js";
import { channelOf, decode, RULE } from "../src/ros/messages/support.js";
import { refusal } from "../support/tools.js";

const bytesOf = (text) => new TextEncoder().encode(text);
const metadataOf = (text) => readMetadata(bytesSource(bytesOf(text)), undefined);

test.each(["compression_mode", "message_count"])("refuses metadata.yaml whose %s is a map", async (key) => {
  const text = `rosbag2_bagfile_information:\n  relative_file_paths: [a.db3]\n  ${key}: {toString: a}\n`;
  await expect(metadataOf(text)).rejects.toThrow(refusal("bad-header", new RegExp(key)));
});

test("names the first of thousands of errors in metadata.yaml", async () => {
  const text = `a: "b"\n${'     "\n'.repeat(5000)}`;
  await expect(metadataOf(text)).rejects.toThrow(refusal("bad-header", /at line 2, column \d+$/));
});

test("refuses to print JSON that is nested deeper than the stack", async () => {
  const channel = channelOf("json");
  const print = await jsonPrinter(channel, true);
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  expect(print(await decode(channel, bytesOf(nested(400))))).toBe(nested(400));
  const deep = await decode(channel, bytesOf(nested(20000)));
  expect(() => print(deep)).toThrow(refusal("limit", /nested over/));
});

test("limits the nesting of types that are first used near the top", async () => {
  const root = Array.from({ length: 200 }, (_, i) => `T${50 * i} m${i}\n`).join("");
  const chain = Array.from({ length: 10000 }, (_, i) => `${RULE}\nMSG: my_msgs/T${i}\n${i ? `T${i - 1}` : "int8"} a\n`);
  const decoding = decode(channelOf("ros1", root + chain.join("")), new Uint8Array(200));
  await expect(decoding).rejects.toThrow(refusal("unsupported", /nested over 100/));
});
