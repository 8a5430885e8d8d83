import { McapIndexedReader, McapStreamReader, TempBuffer } from "@mcap/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { writeMcap } from "../../../formats/mcap/writer.js";
import { decompressLz4 } from "../../../formats/shared/compression/lz4.js";
import { memorySink } from "../../../src/bytes/sink.js";
import { digest, readAll, sampleMessages, text, theirFile } from "./files.js";

const { Zstd } = await import("@hpcc-js/wasm-zstd");
const zstd = await Zstd.load();
const decompressHandlers = {
  lz4: (bytes, size) => decompressLz4(bytes, Number(size)),
  zstd: (bytes) => zstd.decompress(bytes),
};
const messages = sampleMessages(50, 50_000);
const expected = digest(messages);

async function ourFile(list, compression, extras = []) {
  const channelOf = (topic) => ({
    topic,
    type: "T",
    encoding: "cdr",
    definition: { encoding: "ros2msg", data: text("int8 x") },
    metadata: { key: topic },
  });
  const channels = { "/a": channelOf("/a"), "/b": channelOf("/b") };
  async function* stored() {
    for (const message of list) yield { ...message, channel: channels[message.topic] };
  }
  const sink = memorySink();
  const contents = { channels: [channels["/a"], channelOf("/silent")], messages: stored(), extras };
  await writeMcap(sink, contents, { compression, profile: "ros2" });
  return sink.bytes();
}

const theirReader = (bytes) => McapIndexedReader.Initialize({ readable: new TempBuffer(bytes), decompressHandlers });

test.each(["none", "lz4", "zstd"])("@mcap/core reads our %s file", async (compression) => {
  const { container } = await readAll(await theirFile([]));
  const bytes = await ourFile(
    messages.toReversed(),
    compression,
    container.extras.filter(({ format }) => format === "mcap"),
  );
  const reader = await theirReader(bytes);
  const read = [];
  for await (const m of reader.readMessages()) read.push({ ...m, topic: reader.channelsById.get(m.channelId).topic });
  expect(digest(read)).toEqual(expected);
  expect(reader.header.profile).toBe("ros2");
  expect(reader.statistics).toMatchObject({ messageCount: 50n, schemaCount: 1, channelCount: 3, chunkCount: 3 });
  expect(reader.channelsById.get(1).metadata).toEqual(new Map([["key", "/a"]]));
  const extras = [];
  for await (const { name, data } of reader.readAttachments()) extras.push([name, data]);
  for await (const { name, metadata } of reader.readMetadata()) extras.push([name, metadata]);
  expect(extras).toEqual([
    ["map", text("hi")],
    ["robot", new Map([["id", "7"]])],
  ]);

  const stream = new McapStreamReader({ decompressHandlers, validateCrcs: true });
  stream.append(bytes);
  while (stream.nextRecord());
  expect(stream.done()).toBe(true);
  expect(digest((await readAll(bytes)).messages)).toEqual(expected);
});

test.each(["none", "lz4", "zstd"])("a cut %s file gives a prefix and a warning", async (compression) => {
  const bytes = await ourFile(messages, compression);
  const counts = new Set();
  const property = fc.asyncProperty(fc.noBias(fc.integer({ min: 8, max: bytes.length - 1 })), async (cut) => {
    const read = await readAll(bytes.subarray(0, cut));
    expect(digest(read.messages)).toEqual(expected.slice(0, read.messages.length));
    expect(read.warnings.map(({ code }) => code)).toEqual(["truncated"]);
    counts.add(read.messages.length);
  });
  await fc.assert(property, { seed: 3, numRuns: 25, examples: [[bytes.length - 1]] });
  expect(counts).toContain(50);
  // An LZ4 block is as long as a chunk, but the others give messages from within the cut one.
  if (compression !== "lz4") expect(counts.size).toBeGreaterThan(4);
});

test("publish time defaults to log time, and a negative time is refused", async () => {
  const message = { topic: "/a", logTime: 5n, data: text("x") };
  expect((await readAll(await ourFile([message], "none"))).messages).toMatchObject([{ publishTime: 5n, sequence: 0 }]);
  await expect(ourFile([{ ...message, logTime: -1n }], "none")).rejects.toThrow("MCAP has no time -0.000000001");
});

test("a file without messages keeps its channels", async () => {
  const bytes = await ourFile([], "zstd");
  expect((await theirReader(bytes)).channelsById.size).toBe(2);
  expect(await readAll(bytes)).toMatchObject({ messages: [], warnings: [] });
});
