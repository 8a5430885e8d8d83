import { crc32 as zlibCrc32 } from "node:zlib";
import { McapIndexedReader, McapRecordBuilder, TempBuffer } from "@mcap/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { crc32, portableCrc32 } from "../../../formats/mcap/crc32.js";
import { openMcap } from "../../../formats/mcap/open.js";
import { compressLz4 } from "../../../formats/shared/compression/lz4.js";
import { compressZstd } from "../../../formats/shared/compression/zstd.js";
import { digest, readAll, sampleMessages, text, theirFile } from "./files.js";

const messages = sampleMessages(20, 30);
const SWITCHES = [
  "useStatistics",
  "useSummaryOffsets",
  "useChunks",
  "repeatSchemas",
  "repeatChannels",
  "useAttachmentIndex",
  "useMetadataIndex",
  "useMessageIndex",
  "useChunkIndex",
];

test("reads what @mcap/core writes under every combination of its options", async () => {
  for (let bits = 0; bits < 2 ** SWITCHES.length; bits++) {
    const options = Object.fromEntries(SWITCHES.map((name, i) => [name, !((bits >> i) & 1)]));
    const read = await readAll(await theirFile(messages, options));
    expect(digest(read.messages), JSON.stringify(options)).toEqual(digest(messages));
    const extras = read.container.extras.map((extra) => extra.description ?? extra.readPairs());
    expect(await Promise.all(extras)).toEqual(['the attachment "map"', 'the metadata record "robot"', new Map()]);
    expect(read.container.channels.find(({ topic }) => topic === "/a")).toMatchObject({
      type: "T",
      encoding: "json",
      definition: { encoding: "jsonschema", data: text("{}") },
      metadata: { key: "/a" },
    });
    if (options.useStatistics) expect(read.warnings).toEqual([]);
  }
}, 30_000);

test("opens a file of many chunks in four reads", async () => {
  const bytes = await theirFile(sampleMessages(2000, 1), { chunkSize: 1 });
  let reads = 0;
  function read(at, length) {
    reads++;
    return bytes.subarray(at, at + length);
  }
  expect((await openMcap({ size: bytes.length, read }, {})).chunks.length).toBeGreaterThanOrEqual(2000);
  expect(reads).toBe(4);
});

test.each([{}, { useChunkIndex: false }])("names a corrupt chunk, or skips it: %o", async (options) => {
  const bytes = await theirFile(messages, options);
  bytes[Buffer.from(bytes).indexOf(messages[10].data) + 3] ^= 1;
  await expect(readAll(bytes)).rejects.toThrow(/the chunk at byte \d+: its checksum/);
  const read = await readAll(bytes, { skipDamaged: true });
  expect(read.warnings.map(({ code }) => code)).toEqual(["damaged"]);
  expect(digest(read.messages)).not.toContain(digest(messages)[10]);
  expect(digest(messages)).toEqual(expect.arrayContaining(digest(read.messages)));
  expect(read.messages.length).toBeGreaterThan(14);
});

test("verifies the data checksum where there are no chunks", async () => {
  const bytes = await theirFile(messages, { useChunks: false });
  bytes[Buffer.from(bytes).indexOf(messages[10].data) + 3] ^= 1;
  await expect(readAll(bytes)).rejects.toThrow(/the data section: its checksum/);
});

test("scans a file whose summary is broken", async () => {
  const bytes = await theirFile(messages);
  bytes[bytes.length - 300] ^= 1;
  const read = await readAll(bytes);
  expect(digest(read.messages)).toEqual(digest(messages));
  expect(read.warnings).toEqual([{ code: "unindexed", message: expect.stringContaining("the summary's checksum") }]);
});

test.each([true, false])("a cut at any byte keeps every whole message (chunks: %s)", async (useChunks) => {
  const bytes = await theirFile(messages.slice(0, 8), { useChunks });
  const ends = messages.slice(0, 8).map(({ data }) => Buffer.from(bytes).indexOf(data) + data.length);
  for (let cut = 0; cut < 8; cut++) await expect(readAll(bytes.subarray(0, cut))).rejects.toThrow(/ends after/);
  for (let cut = 8; cut < bytes.length; cut++) {
    const read = await readAll(bytes.subarray(0, cut));
    expect(digest(read.messages)).toEqual(digest(messages.slice(0, ends.filter((end) => end <= cut).length)));
    expect(read.warnings.map(({ code }) => code)).toEqual(["truncated"]);
  }
});

// Rust's writer streams a chunk, and fills in its sizes and checksum when it closes it.
test.each([0, 0xff].flatMap((filler) => ["", "lz4", "zstd"].map((compression) => [filler, compression])))(
  "salvages a chunk whose sizes are still bytes of %i (%j)",
  async (filler, compression) => {
    const compress = { "": (bytes) => bytes, lz4: compressLz4, zstd: compressZstd }[compression];
    const bytes = await theirFile(messages.slice(0, 8), { chunkSize: 10_000 });
    const [index] = (await McapIndexedReader.Initialize({ readable: new TempBuffer(bytes) })).chunkIndexes;
    const [start, end] = [index.chunkStartOffset, index.chunkStartOffset + index.chunkLength].map(Number);
    const records = bytes.subarray(end - Number(index.uncompressedSize), end);
    const open = (length) => Buffer.alloc(length, filler);
    const name = [Uint8Array.of(compression.length, 0, 0, 0), text(compression)];
    const head = [bytes.subarray(0, start + 1), open(8), Buffer.alloc(16), open(12), ...name, open(8)];
    const read = await readAll(Buffer.concat([...head, await compress(records)]));
    expect(digest(read.messages)).toEqual(digest(messages.slice(0, 8)));
    expect(read.warnings.map(({ code }) => code)).toEqual(["truncated"]);
  },
);

test("reads a file whose writer took a log time of zero for none", async () => {
  const fromZero = messages.map((message, i) => ({ ...message, logTime: BigInt(i % 8) }));
  const bytes = await theirFile(fromZero, { chunkSize: 400 });
  const theirs = await McapIndexedReader.Initialize({ readable: new TempBuffer(bytes) });
  const view = new DataView(bytes.buffer);
  for (let at = Number(theirs.footer.summaryStart); bytes[at] !== 2; at += 9 + view.getUint32(at + 1, true)) {
    if (bytes[at] === 8 && view.getBigUint64(at + 9, true) === 0n) view.setBigUint64(at + 9, 1n, true);
  }
  view.setUint32(bytes.length - 12, 0);
  const read = await readAll(bytes);
  expect(digest(read.messages)).toEqual(digest(fromZero.toSorted((a, b) => Number(a.logTime - b.logTime))));
  expect(read.warnings).toEqual([{ code: "unindexed", message: expect.stringContaining("misstates the times") }]);
});

test("reads chunks that lie past 4 GiB", async () => {
  const bytes = await theirFile(messages);
  const theirs = await McapIndexedReader.Initialize({ readable: new TempBuffer(bytes) });
  const shift = 5n << 30n;
  const { summaryStart } = theirs.footer;
  const summary = new McapRecordBuilder();
  for (const schema of theirs.schemasById.values()) summary.writeSchema(schema);
  for (const channel of theirs.channelsById.values()) summary.writeChannel(channel);
  summary.writeStatistics({ ...theirs.statistics, attachmentCount: 0, metadataCount: 0 });
  for (const index of theirs.chunkIndexes) {
    const messageIndexOffsets = new Map([...index.messageIndexOffsets].map(([id, at]) => [id, at + shift]));
    summary.writeChunkIndex({ ...index, chunkStartOffset: index.chunkStartOffset + shift, messageIndexOffsets });
  }
  summary.writeFooter({ summaryStart: summaryStart + shift, summaryOffsetStart: 0n, summaryCrc: 0 });
  summary.writeMagic();
  const far = Buffer.concat([bytes.subarray(0, Number(summaryStart)), summary.buffer]);
  const byteAt = (at) => (at < 8 ? bytes[at] : (far[at - Number(shift)] ?? 0));
  const read = (at, length) => Uint8Array.from({ length }, (_, i) => byteAt(at + i));
  const result = await readAll({ size: Number(shift) + far.length, read });
  expect(digest(result.messages)).toEqual(digest(messages));
  expect(result.warnings).toEqual([]);
});

test("both CRCs agree with zlib, also in pieces", () => {
  const property = fc.property(
    fc.uint8Array({ minLength: 1, maxLength: 200, size: "max" }),
    fc.nat(200),
    (bytes, at) => {
      for (const crc of [crc32, portableCrc32]) {
        expect(crc(bytes.subarray(at), crc(bytes.subarray(0, at), 0))).toBe(zlibCrc32(bytes));
      }
    },
  );
  fc.assert(property, { seed: 1 });
});
