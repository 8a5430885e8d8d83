import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { convert, memorySink, writeRecording } from "../../../index.js";
import { unorderedMessages } from "../../support/grammars.js";
import { run, testWith } from "../../support/tools.js";
import { sampleMessages, theirFile } from "./files.js";
import { readMcap, readRecords } from "./grammar.js";

const channelOf = (topic) => ({
  topic,
  type: "Blob",
  encoding: "json",
  definition: { encoding: "jsonschema", data: Buffer.from("{}") },
  metadata: { key: `é${topic}` },
});
const messages = unorderedMessages(channelOf("/a"), channelOf("/b")).map((message, i) => ({
  ...message,
  sequence: 2 ** 32 - 1 - i,
  publishTime: 2n ** 64n - 1n - BigInt(i),
}));
const at = (seconds) => BigInt(seconds) * 1_000_000_001n;
const placeOf = (first, last = first) => ({ offset: first.at, length: last.to - first.at });

async function written(write) {
  const sink = memorySink("a.mcap");
  await write(sink);
  const file = Buffer.from(sink.bytes());
  const records = readMcap(file);
  return { file, records, all: (op) => records.filter((record) => record.op === op) };
}
const { file, records, all } = await written((sink) => writeRecording(sink, messages, { compression: "none" }));
const summary = records.filter((record) => record.at > all("data end")[0].at);

test("schemas and channels stand before the chunks, and again in the summary", () => {
  const declared = ["schema", "channel", "channel"];
  const chunk = ["chunk", "message index", "message index"];
  const listed = [...declared, "statistics", "chunk index", "chunk index", ...Array(4).fill("summary offset")];
  expect(records.map(({ op }) => op)).toEqual([
    "header",
    ...declared,
    ...chunk,
    ...chunk,
    "data end",
    ...listed,
    "footer",
  ]);
  expect(records[0].library).toBe("pointfield");
  for (const part of [records.slice(1, 4), summary.slice(0, 3)]) {
    expect(part).toMatchObject([
      { id: 1, name: "Blob", encoding: "jsonschema", data: "{}" },
      { id: 1, schemaId: 1, topic: "/a", encoding: "json", metadata: { key: "é/a" } },
      { id: 2, schemaId: 1, topic: "/b", encoding: "json", metadata: { key: "é/b" } },
    ]);
  }
});

test("chunks hold the messages in the order given", () => {
  const stored = all("chunk").flatMap(({ data }) => readRecords(data));
  const envelope = ({ sequence, logTime, publishTime }) => [sequence, logTime, publishTime];
  expect(stored.map((each, i) => [each.channelId, envelope(each), each.data.equals(messages[i].data)])).toEqual(
    messages.map((each) => [each.channel.topic === "/a" ? 1 : 2, envelope(each), true]),
  );
});

test("each message index is sorted by time, and points to its messages", () => {
  expect(all("message index").map(({ channelId, entries }) => [channelId, entries.map((e) => e.logTime)])).toEqual([
    [1, [1, 2, 3, 5].map(at)],
    [2, [at(4)]],
    [2, [at(9)]],
    [1, [7, 8].map(at)],
  ]);
  for (const { at: position, channelId, entries } of all("message index")) {
    const inner = readRecords(all("chunk").findLast((chunk) => chunk.at < position).data);
    for (const { logTime, offset } of entries) {
      expect(inner.find((record) => record.at === offset)).toMatchObject({ channelId, logTime });
    }
  }
});

test("the chunk indexes and statistics agree with the chunks", () => {
  const spans = [
    { start: at(1), end: at(5) },
    { start: at(7), end: at(9) },
  ];
  for (const [i, chunk] of all("chunk").entries()) {
    const indexes = all("message index").slice(2 * i, 2 * i + 2);
    const common = { ...spans[i], compression: "", size: chunk.data.length, dataSize: chunk.data.length };
    expect(chunk).toMatchObject(common);
    expect(all("chunk index")[i]).toMatchObject({
      ...common,
      ...placeOf(chunk),
      indexOffsets: Object.fromEntries(indexes.map((index) => [index.channelId, index.at])),
      indexLength: placeOf(...indexes).length,
    });
  }
  const totals = { messages: 8, schemas: 1, channels: 2, attachments: 0, metadata: 0, chunks: 2 };
  expect(all("statistics")).toMatchObject([{ ...totals, start: at(1), end: at(9), counts: { 1: 6, 2: 2 } }]);
});

test("the footer and the summary offsets point to their records", () => {
  expect(records.at(-1)).toMatchObject({ summaryStart: summary[0].at, offsetsStart: all("summary offset")[0].at });
  expect(all("summary offset")).toMatchObject([
    { opcode: 3, ...placeOf(summary[0]) },
    { opcode: 4, ...placeOf(summary[1], summary[2]) },
    { opcode: 11, ...placeOf(summary[3]) },
    { opcode: 8, ...placeOf(summary[4], summary[5]) },
  ]);
});

// A reader takes a checksum of 0 for none, so no reader would miss these.
test("the chunks, the data section and the summary have their checksums", () => {
  const [end, footer] = [all("data end")[0], records.at(-1)];
  const covered = [
    ...all("chunk").map(({ data }) => data),
    file.subarray(0, end.at),
    file.subarray(end.to, footer.to - 4),
  ];
  expect([...all("chunk"), end, footer].map(({ crc }) => crc)).toEqual(covered.map((bytes) => crc32(bytes)));
});

for (const compression of ["lz4", "zstd"]) {
  testWith(compression)("a compressed chunk has the size and checksum of its plain records", async () => {
    const packed = await written((sink) => writeRecording(sink, messages, { compression }));
    for (const [i, { data, size, crc }] of all("chunk").entries()) {
      const chunk = packed.all("chunk")[i];
      expect([chunk.compression, chunk.size, chunk.crc]).toEqual([compression, size, crc]);
      expect(data.equals(run(compression, ["-d"], chunk.data))).toBe(true);
      const index = { ...placeOf(chunk), compression, size, dataSize: chunk.data.length };
      expect(packed.all("chunk index")[i]).toMatchObject(index);
    }
  });
}

test("attachments and metadata are copied, listed and counted", async () => {
  const input = await theirFile(sampleMessages(2, 3));
  const copy = await written((sink) => convert(input, sink));
  const [[attachment], [metadata]] = [copy.all("attachment"), copy.all("metadata")];
  const described = { name: "map", mediaType: "text/plain", logTime: 1n, createTime: 2n, dataSize: 2 };
  expect(attachment).toMatchObject({ ...described, data: Buffer.from("hi") });
  expect(metadata).toMatchObject({ name: "robot", metadata: { id: "7" } });
  expect(copy.all("attachment index")).toMatchObject([{ ...described, ...placeOf(attachment) }]);
  expect(copy.all("metadata index")).toMatchObject([{ name: "robot", ...placeOf(metadata) }]);
  expect(copy.all("statistics")).toMatchObject([{ attachments: 1, metadata: 1 }]);
  const [end] = copy.all("data end");
  expect(end.crc).toBe(crc32(copy.file.subarray(0, end.at)));
});
