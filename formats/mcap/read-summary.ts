import { ByteReader } from "../../src/bytes/byte-reader.js";
import { readRange, type Source } from "../../src/bytes/source.js";
import { hasMagic } from "../../src/bytes/text.js";
import type { Channel } from "../../src/codec/container.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { checkAborted, fail } from "../../src/errors.js";
import type { Threads } from "../../src/pool/threads.js";
import { Channels } from "./channels.js";
import { chunkMessages } from "./chunk.js";
import { verifyCrc32 } from "./crc32.js";
import { chunkOf, extraPart, type McapSection } from "./part.js";
import { MAGIC, Op, RECORD_HEAD, readEntries, readRecord, readSize, recordsOf } from "./record.js";

/** What a file's summary tells. Every kind of record in it is optional. */
export interface Summary {
  channels: Channels;
  /** In the order of the file. They need not cover the data section. */
  parts: McapSection[];
  /** Where the summary starts. */
  start: number;
  /** What the statistics count. */
  totals?: { messages: number; channels: number; extras: number };
  /** How many attachments and metadata records it indexes. */
  extras: number;
}

const FOOTER = RECORD_HEAD + 20 + MAGIC.length;
/** The summary's checksum and the magic, which that checksum does not cover. */
const UNCHECKED = 4 + MAGIC.length;
/** Enough for the whole summary of most files. */
const TAIL = 2 ** 16;
const MESSAGE_INDEX_HEAD = RECORD_HEAD + 6;
const MESSAGE_INDEX_ENTRY = 16;

/** The summary, or undefined where the footer says that there is none. */
export async function readSummary(source: Source, options: RecordingOptions): Promise<Summary | undefined> {
  const tailStart = Math.max(source.size - TAIL, 0);
  const tail = await readRange(source, tailStart, source.size - tailStart, "the footer");
  if (tail.length < MAGIC.length + FOOTER || !hasMagic(tail, MAGIC, tail.length - MAGIC.length)) {
    fail("truncated", "it has no footer");
  }
  const { op, content: footer } = readRecord(new ByteReader(tail.subarray(-FOOTER)));
  if (op !== Op.FOOTER) fail("bad-data", `its last record is of kind ${op}, not a footer`);
  const start = readSize(footer, "the footer");
  if (start === 0) return undefined;
  if (start < MAGIC.length || start > source.size - FOOTER) fail("bad-data", `its footer points to byte ${start}`);
  footer.uint64("the footer");
  const bytes =
    start >= tailStart
      ? tail.subarray(start - tailStart)
      : await readRange(source, start, source.size - start, "the summary");
  verifyCrc32(bytes.subarray(0, -UNCHECKED), footer.uint32("the footer"), "the summary's");
  return parseSummary(source, start, bytes.subarray(0, -FOOTER), options);
}

async function parseSummary(
  source: Source,
  start: number,
  bytes: Uint8Array,
  options: RecordingOptions,
): Promise<Summary> {
  const records = [...recordsOf(bytes)];
  const all = (op: number): ByteReader[] => records.filter((record) => record.op === op).map(({ content }) => content);
  const channels = new Channels();
  for (const content of all(Op.SCHEMA)) channels.addSchema(content);
  for (const content of all(Op.CHANNEL)) channels.addChannel(content);

  const parts = [
    ...all(Op.ATTACHMENT_INDEX).map((content) => indexedExtra(source, Op.ATTACHMENT, content)),
    ...all(Op.METADATA_INDEX).map((content) => indexedExtra(source, Op.METADATA, content)),
  ];
  const extras = parts.length;
  let declaresAll = true;
  const chunks: McapSection[] = [];
  for (const content of all(Op.CHUNK_INDEX)) {
    checkAborted(options.signal);
    const part = await indexedChunk(source, content, channels, options);
    if (part === "undeclared") declaresAll = false;
    else if (part) chunks.push(part);
  }
  // A missing channel may be declared in any chunk, so none can be passed over.
  const ordered = parts.concat(declaresAll ? chunks : []).sort((a, b) => a.start - b.start);
  for (const [i, part] of ordered.entries()) {
    if (part.start >= MAGIC.length && part.start < part.end && part.end <= (ordered[i + 1]?.start ?? start)) continue;
    fail("bad-data", `its summary lists an impossible record at byte ${part.start}`);
  }
  const first = ordered.find(({ chunk }) => chunk?.counts.size);
  if (first) await checkTimes(source, first);
  return { channels, parts: ordered, start, totals: all(Op.STATISTICS).map(readTotals)[0], extras };
}

// Early Rust and Python writers took a log time of zero for none, so a clock from zero has its first chunk misdated.
async function checkTimes(source: Source, { start, end, chunk }: McapSection): Promise<void> {
  if (!chunk) return;
  const what = "a message index";
  const indexesStart = start + chunk.size;
  for (const { op, content } of recordsOf(await readRange(source, indexesStart, end - indexesStart, what))) {
    if (op !== Op.MESSAGE_INDEX) continue;
    content.uint16(what);
    const entries = readEntries(content, what, (entry) => ({ time: entry.uint64(what), at: entry.uint64(what) }));
    if (entries.every(({ time }) => time >= chunk.start && time <= chunk.end)) continue;
    fail("bad-data", `it misstates the times of ${chunk.place}`);
  }
}

function readTotals(content: ByteReader): Summary["totals"] {
  const what = "the statistics";
  const messages = readSize(content, what);
  content.uint16(what);
  return { messages, channels: content.uint32(what), extras: content.uint32(what) + content.uint32(what) };
}

function indexedExtra(source: Source, op: number, content: ByteReader): McapSection {
  const what = "an index record";
  const start = readSize(content, what);
  const end = start + readSize(content, what);
  if (op === Op.ATTACHMENT) content.bytes(24, "an attachment's times and size");
  return extraPart(source, { start, end }, op, content.sizedText(what));
}

// Gives nothing for a chunk without message indexes, whose messages can only be counted by reading it.
async function indexedChunk(
  source: Source,
  content: ByteReader,
  channels: Channels,
  { limits }: RecordingOptions,
): Promise<McapSection | "undeclared" | undefined> {
  const what = "a chunk's index";
  const times = { start: content.uint64(what), end: content.uint64(what) };
  const start = readSize(content, what);
  const chunkEnd = start + readSize(content, what);
  const indexes = readEntries(content, what, (map) => ({ id: map.uint16(what), at: readSize(map, what) }));
  const end = chunkEnd + readSize(content, what);
  indexes.sort((a, b) => a.at - b.at);
  if (indexes[0]?.at !== chunkEnd) return undefined;

  // The length of a message index tells how many entries it has, unless its writer added fields.
  let sizes = indexes.map(({ id, at }, i) => ({ id, size: (indexes[i + 1]?.at ?? end) - at - MESSAGE_INDEX_HEAD }));
  if (sizes.some(({ size }) => size < 0 || size % MESSAGE_INDEX_ENTRY !== 0)) {
    sizes = [...recordsOf(await readRange(source, chunkEnd, end - chunkEnd, what))]
      .filter(({ op }) => op === Op.MESSAGE_INDEX)
      .map((index) => ({ id: index.content.uint16(what), size: index.content.sizedBytes(what).length }));
  }
  const counts = new Map<Channel, number>();
  for (const { id, size } of sizes.filter((index) => index.size > 0)) {
    const channel = channels.find(id);
    if (!channel) return "undeclared";
    counts.set(channel, Math.ceil(size / MESSAGE_INDEX_ENTRY));
  }
  if (times.start > times.end && counts.size > 0) fail("bad-data", "it lists a chunk that ends before it starts");
  const decode = (bytes: Uint8Array, threads?: Threads): ReturnType<typeof chunkMessages> =>
    chunkMessages(bytes, channels, limits, { source, threads });
  return { start, end, chunk: chunkOf(source, { start, end: chunkEnd }, { ...times, counts }, decode) };
}
