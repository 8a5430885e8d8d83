import { readRange, readUpTo, type Source } from "../../src/bytes/source.js";
import { type Chunk, type Container, type StoredMessage, summarize } from "../../src/codec/container.js";
import { isDamage, skipOrThrow } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { checkAborted } from "../../src/errors.js";
import { limitOf } from "../../src/limits.js";
import type { Handover } from "../shared/compression/decompress.js";
import { salvageLz4 } from "../shared/compression/lz4.js";
import { ZeroTail } from "../shared/zero-tail.js";
import { chunkMessages, collectMessages } from "./chunk.js";
import { Connections } from "./connections.js";
import { Op, type RecordHead, readRecordHead } from "./record.js";

/** What a scan found, and the byte from which it could use nothing more. */
export interface ScannedBag extends Container {
  readonly lostFrom: number;
}

/** A bag's contents without its index: every whole message from `position` on. */
export async function scanBag(source: Source, position: number, options: RecordingOptions): Promise<ScannedBag> {
  const connections = new Connections();
  const chunks: Chunk[] = [];
  const tail = await ZeroTail.of(source, options.signal);
  while (position < source.size) {
    checkAborted(options.signal);
    options.onProgress?.({ done: position, total: source.size });
    const head = await readKnownHead(source, position, options);
    if (!head) break;
    const { header, dataStart, dataLength } = head;
    const end = dataStart + dataLength;
    // A recorder fills in a chunk's sizes only when it closes the chunk.
    const isClosed = end <= source.size && !(header.op === Op.CHUNK && dataLength === 0);
    const isWhole = isClosed && !(header.op === Op.CHUNK && tail.spoils(end));
    if (header.op === Op.CHUNK) {
      const place = `the chunk at byte ${position}`;
      const load = async (handover?: Handover): Promise<StoredMessage[]> => {
        if (!isWhole)
          return salvageChunk(source, head, isClosed ? tail.start : source.size, tail, connections, options);
        const data = await readRange(source, dataStart, dataLength, "the chunk");
        return chunkMessages({ header, data }, connections, options.limits, handover);
      };
      const messages = await load().catch((error) => skipOrThrow(error, place, "a chunk", options));
      if (messages?.length) {
        const read: Chunk["read"] = async (wanted, { threads } = {}) =>
          (await load({ source, threads })).filter((message) => wanted.has(message.channel));
        const size = (isWhole ? end : source.size) - position;
        chunks.push({ ...summarize(messages), place, size, compression: async () => header.text("compression"), read });
      }
    }
    if (!isWhole && !(await isEmptyChunk(source, head, options))) break;
    position = end;
  }
  return { channels: connections.all, chunks, lostFrom: position };
}

const TOP_LEVEL: readonly number[] = [Op.CHUNK, Op.INDEX, Op.CONNECTION, Op.CHUNK_INFO];

async function readKnownHead(
  source: Source,
  position: number,
  options: RecordingOptions,
): Promise<RecordHead | undefined> {
  try {
    const head = await readRecordHead(source, position, options.limits);
    return TOP_LEVEL.includes(head.header.op) ? head : undefined;
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}

// A chunk of no bytes is either unfinished, or truly empty and followed by another.
async function isEmptyChunk(source: Source, head: RecordHead, options: RecordingOptions): Promise<boolean> {
  return head.dataLength === 0 && (await readKnownHead(source, head.dataStart, options))?.header.op === Op.CHUNK;
}

async function salvageChunk(
  source: Source,
  { header, dataStart }: RecordHead,
  end: number,
  tail: ZeroTail,
  connections: Connections,
  { limits }: RecordingOptions,
): Promise<StoredMessage[]> {
  const most = limitOf("maxDecompressedBytes", limits);
  async function messagesIn(data: Uint8Array): Promise<StoredMessage[]> {
    const messages: StoredMessage[] = [];
    try {
      const compression = header.text("compression");
      if (compression === "none") collectMessages(data, connections, messages);
      if (compression === "lz4") collectMessages(salvageLz4(data, most), connections, messages);
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
    return messages;
  }
  const data = await readUpTo(source, dataStart, Math.max(0, Math.min(most, end - dataStart)));
  return (await tail.salvage(data, dataStart, messagesIn)).messages;
}
