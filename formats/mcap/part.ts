import { ByteReader } from "../../src/bytes/byte-reader.js";
import { readRange, type Source } from "../../src/bytes/source.js";
import type {
  Chunk,
  ChunkSummary,
  Container,
  ContainerExtra,
  CustomData,
  StoredMessage,
} from "../../src/codec/container.js";
import { fail, quote } from "../../src/errors.js";
import type { Threads } from "../../src/pool/threads.js";
import type { Channels } from "./channels.js";
import { compressionAt } from "./chunk.js";
import { CUSTOM_DATA_RECORD, customDataOfRecord, ROSBAG2_RECORD } from "./custom-data.js";
import { Op, readRecord } from "./record.js";

/** A stretch of the file, from `start` to below `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A stretch of the data section that is accounted for, and what it holds. */
export interface McapSection extends Span {
  readonly chunk?: Chunk;
  readonly extra?: ContainerExtra | CustomData;
}

/** A chunk whose messages `decode` finds in a span's bytes. */
export function chunkOf(
  source: Source,
  { start, end }: Span,
  summary: ChunkSummary,
  decode: (bytes: Uint8Array, threads?: Threads) => StoredMessage[] | Promise<StoredMessage[]>,
  noun = "chunk",
): Chunk {
  const read: Chunk["read"] = async (wanted, { threads } = {}) => {
    const messages = await decode(await readRange(source, start, end - start, `the ${noun}`), threads);
    return messages.filter((message) => wanted.has(message.channel));
  };
  const compression = (): Promise<string> => compressionAt(source, start);
  return { ...summary, place: `the ${noun} at byte ${start}`, size: end - start, compression, read };
}

/** An attachment or a metadata record. Its bytes are the whole record. */
export function extraPart(source: Source, span: Span, op: number, name: string): McapSection {
  const description = `the ${op === Op.METADATA ? "metadata record" : "attachment"} ${quote(name)}`;
  async function read(): Promise<Uint8Array> {
    const bytes = await readRange(source, span.start, span.end - span.start, description);
    const reader = new ByteReader(bytes);
    if (bytes[0] === op && readRecord(reader) && reader.remaining === 0) return bytes;
    return fail("corrupt", `${description} is not at byte ${span.start}, where the index puts it`);
  }
  if (op === Op.METADATA && (name === ROSBAG2_RECORD || name === CUSTOM_DATA_RECORD)) {
    return { ...span, extra: { readPairs: async () => customDataOfRecord(await read()) } };
  }
  return { ...span, extra: { format: "mcap", description, read } };
}

/** The container that these parts make up. */
export function containerOf(channels: Channels, parts: readonly McapSection[]): Container {
  const ordered = parts.toSorted((a, b) => a.start - b.start);
  return {
    channels: channels.all,
    chunks: ordered.flatMap(({ chunk }) => (chunk?.counts.size ? chunk : [])),
    extras: ordered.flatMap(({ extra }) => extra ?? []),
  };
}
