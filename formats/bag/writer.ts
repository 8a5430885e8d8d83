import { concatBytes } from "../../src/bytes/allocate.js";
import { ByteWriter } from "../../src/bytes/byte-writer.js";
import { Appender, rewritable, type Sink } from "../../src/bytes/sink.js";
import { encodeText } from "../../src/bytes/text.js";
import {
  type Channel,
  type Contents,
  type StoredMessage,
  summarize,
  type WriterOptions,
} from "../../src/codec/container.js";
import type { Compression } from "../../src/codec/options.js";
import { compareTimes } from "../../src/stamp.js";
import { ChunkCompressor } from "../shared/compression/compress.js";
import { writeMessages } from "../shared/write-messages.js";
import { Op } from "./record.js";
import { encodePairs, type Pairs, positionBytes, record, recordHead, timeBytes } from "./write-record.js";

// These are rosbag's own sizes. It rewrites the header in place when it appends, so that must be as long as its own.
const CHUNK_BYTES = 768 * 1024;
const BAG_HEADER_BYTES = 4096;
// Upper bounds of what an open chunk still adds: its head and summary, and the index of each channel and message.
const AROUND_CHUNK_BYTES = 512;
const CHANNEL_INDEX_BYTES = 64;
const ENTRY_BYTES = 12;

interface IndexEntry {
  channel: Channel;
  logTime: bigint;
  offset: number;
}

/** A chunk that takes no more messages, without its records. */
interface SealedChunk {
  readonly entries: readonly IndexEntry[];
  readonly size: number;
}

/** Writes an indexed ROS 1 bag. Each channel brings its definition, and its `md5sum` in its metadata. */
export function writeBag(output: Sink, contents: Contents, options: WriterOptions): Promise<void> {
  return rewritable(output, async (sink) => {
    const writer = new BagWriter(sink, options);
    for (const channel of contents.channels) writer.idOf(channel);
    await writeMessages(writer, contents, options);
  });
}

class BagWriter {
  readonly #file: Appender;
  readonly #compression: Compression;
  readonly #compressor: ChunkCompressor<SealedChunk>;
  readonly #ids = new Map<Channel, number>();
  /** The channels whose connection record stands in a chunk, where a scan will find it. */
  readonly #announced = new Set<Channel>();
  readonly #chunkInfos: Uint8Array[] = [];
  /** Copies: a message is a view of its own chunk, and those of a sparse topic would keep a whole recording alive. */
  readonly #records = new ByteWriter();
  #entries: IndexEntry[] = [];
  /** Of the records at the file's end, and of the connections that no chunk has yet. */
  #owedBytes = 0;

  constructor(sink: Sink, options: WriterOptions) {
    const { compression, signal } = options;
    this.#compressor = new ChunkCompressor(options, (chunk, stored) => this.#writeChunk(chunk, stored));
    this.#file = new Appender(sink, signal);
    this.#compression = compression;
  }

  idOf(channel: Channel): number {
    if (!this.#ids.has(channel)) {
      this.#ids.set(channel, this.#ids.size);
      this.#owedBytes += 2 * concatBytes(this.#connectionRecord(channel)).length;
    }
    return this.#ids.get(channel) as number;
  }

  /** The most that the file would take if it were finished now. */
  get mostBytes(): number {
    const indexes = this.#ids.size * CHANNEL_INDEX_BYTES + this.#entries.length * ENTRY_BYTES;
    const open = this.#records.length + AROUND_CHUNK_BYTES + indexes;
    return (this.#file.position || BAG_HEADER_BYTES) + open + this.#owedBytes;
  }

  async write({ channel, logTime, data }: StoredMessage): Promise<void> {
    if (!this.#announced.has(channel)) {
      const connection = concatBytes(this.#connectionRecord(channel));
      this.#add([connection]);
      this.#owedBytes -= connection.length;
    }
    this.#announced.add(channel);
    this.#entries.push({ channel, logTime, offset: this.#records.length });
    this.#add(record(Op.MESSAGE, { conn: this.idOf(channel), time: timeBytes(logTime) }, data));
    if (this.#records.length >= CHUNK_BYTES) await this.#flush();
  }

  /** Resolves to the file's size. */
  async finish(): Promise<number> {
    await this.#flush();
    await this.#compressor.finish();
    const indexStart = this.#file.position;
    const connections = [...this.#ids.keys()].flatMap((channel) => this.#connectionRecord(channel));
    await this.#file.append([concatBytes([...connections, ...this.#chunkInfos])]);
    await this.#file.replaceHead(bagHeader(indexStart, this.#ids.size, this.#chunkInfos.length));
    return this.#file.position;
  }

  #add(pieces: readonly Uint8Array[]): void {
    for (const piece of pieces) this.#records.bytes(piece);
  }

  #connectionRecord(channel: Channel): Uint8Array[] {
    const { topic, type, definition, metadata } = channel;
    // MCAP spells it "true" or "false", and rosbag knows only "1" and "0".
    const isWord = metadata.latching === "true" || metadata.latching === "false";
    const latching: Pairs = isWord ? { latching: metadata.latching === "true" ? "1" : "0" } : {};
    // A connection must have a sum. This one matches any type.
    const md5sum = metadata.md5sum || "*";
    const pairs = encodePairs({
      ...metadata,
      ...latching,
      md5sum,
      topic,
      type,
      message_definition: definition?.data ?? "",
    });
    return record(Op.CONNECTION, { conn: this.idOf(channel), topic }, pairs);
  }

  async #flush(): Promise<void> {
    if (this.#file.position === 0) await this.#file.append([bagHeader(0, 0, 0)]);
    if (this.#entries.length === 0) return;
    await this.#compressor.add({ entries: this.#entries, size: this.#records.length }, this.#records.finish());
    this.#entries = [];
    this.#records.length = 0;
  }

  async #writeChunk({ entries, size }: SealedChunk, data: Uint8Array): Promise<void> {
    const { start, end, counts } = summarize(entries);
    const totals = new ByteWriter();
    for (const [channel, count] of counts) totals.uint32(this.idOf(channel)).uint32(count);
    const times = { start_time: timeBytes(start), end_time: timeBytes(end) };
    const info = { ver: 1, chunk_pos: positionBytes(this.#file.position), ...times, count: counts.size };
    const chunkInfo = concatBytes(record(Op.CHUNK_INFO, info, totals.finish()));
    this.#chunkInfos.push(chunkInfo);
    this.#owedBytes += chunkInfo.length;

    const indexes = concatBytes([...counts.keys()].flatMap((channel) => this.#indexRecord(channel, entries)));
    await this.#file.append([...record(Op.CHUNK, { compression: this.#compression, size }, data), indexes]);
  }

  #indexRecord(channel: Channel, all: readonly IndexEntry[]): Uint8Array[] {
    const entries = all.filter((entry) => entry.channel === channel);
    entries.sort((a, b) => compareTimes(a.logTime, b.logTime));
    const data = new ByteWriter();
    for (const { logTime, offset } of entries) data.bytes(timeBytes(logTime)).uint32(offset);
    return record(Op.INDEX, { ver: 1, conn: this.idOf(channel), count: entries.length }, data.finish());
  }
}

function bagHeader(indexStart: number, connections: number, chunks: number): Uint8Array {
  const pairs = { index_pos: positionBytes(indexStart), conn_count: connections, chunk_count: chunks };
  const padding = " ".repeat(BAG_HEADER_BYTES + 8 - recordHead(Op.BAG_HEADER, pairs, 0).length);
  return concatBytes([encodeText("#ROSBAG V2.0\n"), ...record(Op.BAG_HEADER, pairs, encodeText(padding))]);
}
