import { concatBytes } from "../../src/bytes/allocate.js";
import { ByteReader } from "../../src/bytes/byte-reader.js";
import { readUpTo, type Source } from "../../src/bytes/source.js";
import type { StoredMessage } from "../../src/codec/container.js";
import { isDamage } from "../../src/codec/damage.js";
import { fail, quote } from "../../src/errors.js";
import { checkLimit, type Limits, limitOf } from "../../src/limits.js";
import { decompress, type Handover } from "../shared/compression/decompress.js";
import { salvageLz4 } from "../shared/compression/lz4.js";
import { decompressZstdStream } from "../shared/compression/zstd.js";
import type { Channels } from "./channels.js";
import { crc32, verifyCrc32 } from "./crc32.js";
import { MESSAGE_HEAD, Op, RECORD_HEAD, readRecord, readSize } from "./record.js";

interface ChunkHead {
  size: number;
  crc: number;
  compression: string;
  storedSize: number;
}

function readChunkHead(content: ByteReader): ChunkHead {
  content.bytes(16, "a chunk's times");
  return {
    size: readSize(content, "a chunk's size"),
    crc: content.uint32("a chunk's checksum"),
    compression: content.sizedText("a chunk's compression"),
    storedSize: readSize(content, "a chunk's compressed size"),
  };
}

const LONGEST_HEAD = 128;

/** The compression of the record at a position. Only a chunk has any. */
export async function compressionAt(source: Source, position: number): Promise<string> {
  const bytes = await readUpTo(source, position, LONGEST_HEAD);
  return (bytes[0] === Op.CHUNK && readChunkHead(new ByteReader(bytes.subarray(RECORD_HEAD))).compression) || "none";
}

async function expand(
  stored: Uint8Array,
  head: ChunkHead,
  limits: Limits | undefined,
  handover?: Handover,
): Promise<Uint8Array> {
  const { compression, size } = head;
  if (compression === "" || compression === "none") {
    return stored.length === size ? stored : fail("corrupt", `it holds ${stored.length} bytes, but declares ${size}`);
  }
  checkLimit("maxDecompressedBytes", size, "the decompressed size", limits);
  if (compression === "lz4" || compression === "zstd") return decompress(compression, stored, size, handover);
  return fail("bad-data", `its compression is ${quote(compression)}; MCAP has none, lz4 or zstd`);
}

/** The messages among records, added to `messages` so that those before any damage are kept. Learns the channels. */
export function collectMessages(
  records: Uint8Array,
  channels: Channels,
  messages: StoredMessage[] = [],
): StoredMessage[] {
  for (const reader = new ByteReader(records); reader.remaining > 0; ) {
    const op = reader.uint8("a record");
    const length = readSize(reader, "a record");
    // A reader for each message would cost more than reading it. Only a damaged one needs that, for its error.
    if (op === Op.MESSAGE && length >= MESSAGE_HEAD && length <= reader.remaining) {
      messages.push(channels.readMessage(reader, length));
      continue;
    }
    const content = new ByteReader(reader.bytes(length, "a record"));
    if (op === Op.MESSAGE) messages.push(channels.readMessage(content));
    else if (op === Op.SCHEMA) channels.addSchema(content);
    else if (op === Op.CHANNEL) channels.addChannel(content);
    else if (op <= Op.DATA_END) fail("bad-data", `a chunk holds a record of kind ${op}`);
  }
  return messages;
}

/** The messages of a whole chunk record, once its checksum is verified. With a `handover`, the record is used up. */
export async function chunkMessages(
  record: Uint8Array,
  channels: Channels,
  limits: Limits | undefined,
  handover?: Handover,
): Promise<StoredMessage[]> {
  const { op, content } = readRecord(new ByteReader(record));
  if (op !== Op.CHUNK) fail("corrupt", `expected a chunk record, not one of kind ${op}`);
  const head = readChunkHead(content);
  const records = await expand(content.bytes(head.storedSize, "a chunk's data"), head, limits, handover);
  verifyCrc32(records, head.crc, "its");
  return collectMessages(records, channels);
}

/** Whether a chunk record has a checksum, and agrees with it. */
export async function isVerifiedChunk(record: Uint8Array, limits: Limits | undefined): Promise<boolean> {
  try {
    const content = new ByteReader(record.subarray(RECORD_HEAD));
    const head = readChunkHead(content);
    return head.crc !== 0 && crc32(await expand(content.bytes(head.storedSize, "its data"), head, limits)) === head.crc;
  } catch (error) {
    if (isDamage(error)) return false;
    throw error;
  }
}

/** The whole messages of a chunk record that was cut short or never closed. */
export async function salvageMessages(
  cutOff: Uint8Array,
  channels: Channels,
  limits: Limits | undefined,
): Promise<StoredMessage[]> {
  const messages: StoredMessage[] = [];
  const most = limitOf("maxDecompressedBytes", limits);
  try {
    const content = new ByteReader(cutOff.subarray(RECORD_HEAD));
    const { compression, storedSize, crc } = readChunkHead(content);
    const stored = content.bytes(Math.min(storedSize || Infinity, content.remaining), "a chunk's data");
    let records = stored;
    if (compression === "lz4") records = salvageLz4(stored, most);
    else if (compression === "zstd") records = await salvageZstd(stored, most);
    else if (compression !== "" && compression !== "none") return messages;
    if (stored.length === storedSize) verifyCrc32(records, crc, "its");
    collectMessages(records, channels, messages);
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  return messages;
}

async function salvageZstd(cutOff: Uint8Array, maxSize: number): Promise<Uint8Array> {
  async function* pieces(): AsyncGenerator<Uint8Array> {
    yield cutOff;
  }
  const blocks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const block of decompressZstdStream(pieces())) {
      size += block.length;
      if (size > maxSize) break;
      blocks.push(block);
    }
  } catch (error) {
    if (!isDamage(error) || error.code !== "truncated") throw error;
  }
  return concatBytes(blocks);
}
