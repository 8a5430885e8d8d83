import { McapWriter, TempBuffer } from "@mcap/core";
import { expect, test } from "vitest";
import { writeMcap } from "../../../../formats/mcap/writer.js";
import { convert, memorySink, writeRecording } from "../../../../index.js";
import { readMcap } from "../../../formats/mcap/grammar.js";

async function split(input, options) {
  const [sinks, warnings] = [[], []];
  const folder = { writeFile: (name, write) => write(sinks[sinks.push(memorySink(name)) - 1]) };
  await convert(input, folder, { to: "mcap", compression: "none", ...options, onWarning: (w) => warnings.push(w) });
  const files = sinks.map((sink) => Buffer.from(sink.bytes()));
  const all = (op) => files.map((file) => readMcap(file).filter((record) => record.op === op));
  return { files, warnings, all, counts: all("statistics").map(([{ messages }]) => messages) };
}

/** A message of each size, a second apart. */
function messagesOf(sizes, encoding = "json") {
  const channel = { topic: "/a", type: "pkg/Unknown", encoding, metadata: {} };
  return sizes.map((size, i) => ({ channel, logTime: BigInt(i + 1) * 10n ** 9n, data: new Uint8Array(size) }));
}

async function recordingOf(sizes, encoding) {
  const sink = memorySink("a.mcap");
  await writeRecording(sink, messagesOf(sizes, encoding), { compression: "none" });
  return sink.bytes();
}

test("every part has the custom data, and only the first any other metadata", async () => {
  const writable = new TempBuffer();
  const writer = new McapWriter({ writable });
  await writer.start({ profile: "", library: "" });
  const channelId = await writer.registerChannel({
    topic: "/a",
    schemaId: 0,
    messageEncoding: "json",
    metadata: new Map(),
  });
  for (const name of ["robot", "rosbag2_custom_data"])
    await writer.addMetadata({ name, metadata: new Map([["id", "7"]]) });
  for (const logTime of [0n, 10n ** 9n]) {
    await writer.addMessage({ channelId, sequence: 0, logTime, publishTime: logTime, data: Uint8Array.of(49) });
  }
  await writer.end();
  const { all } = await split(writable.get(), { splitDuration: 1 });
  const pairs = all("metadata").map((part) => Object.fromEntries(part.map(({ name, metadata }) => [name, metadata])));
  const custom = { rosbag2_custom_data: { id: "7" } };
  expect(pairs).toEqual([{ ...custom, robot: { id: "7" } }, custom]);
});

test("a warning about a channel is given once, however many parts have it", async () => {
  const { counts, warnings } = await split(await recordingOf([4, 4, 4], "ros1"), { splitDuration: 1 });
  expect(counts).toEqual([1, 1, 1]);
  expect(warnings.map(({ code }) => code)).toEqual(["undecodable"]);
});

test("a part of exactly `splitSize` gets no warning, and one of a byte more does", async () => {
  const input = await recordingOf([5000]);
  const [{ length }] = (await split(input, { splitSize: 1e6 })).files;
  expect((await split(input, { splitSize: length })).warnings).toEqual([]);
  expect((await split(input, { splitSize: length - 1 })).warnings).toMatchObject([
    { message: expect.stringContaining(`has ${length} bytes, more than`) },
  ]);
});

test("a message joins a part where it fits exactly, with the 1024 bytes that are kept for its records", async () => {
  const [messages, sizes] = [messagesOf([5000]), []];
  const contents = { channels: [messages[0].channel], messages, extras: [] };
  await writeMcap(memorySink(), contents, { compression: "none", onSize: (size) => sizes.push(size) });
  // The last size is the file's own, and the one before it is what the writer foresaw.
  const [input, splitSize] = [await recordingOf([5000, 3000]), sizes.at(-2) + 3000 + 1024];
  expect((await split(input, { splitSize })).counts).toEqual([2]);
  expect((await split(input, { splitSize: splitSize - 1 })).counts).toEqual([1, 1]);
});
