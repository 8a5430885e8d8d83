import { McapRecordBuilder, type McapTypes } from "@mcap/core";
import { ByteReader } from "../../src/bytes/byte-reader.js";
import { ByteWriter } from "../../src/bytes/byte-writer.js";
import { Appender, type Sink } from "../../src/bytes/sink.js";
import { decodeText } from "../../src/bytes/text.js";
import type { Channel, Contents, StoredMessage, WriterOptions } from "../../src/codec/container.js";
import type { Compression } from "../../src/codec/options.js";
import { fail } from "../../src/errors.js";
import { compareTimes, formatStamp } from "../../src/stamp.js";
import { ChunkCompressor } from "../shared/compression/compress.js";
import { writeMessages } from "../shared/write-messages.js";
import { crc32 } from "./crc32.js";
import { CUSTOM_DATA_RECORD } from "./custom-data.js";
import { MESSAGE_HEAD, Op, readRecord } from "./record.js";
import { encodeSummary, type SummaryContents } from "./write-summary.js";

const CHUNK_BYTES = 2 ** 20;
const MOST_CHANNELS = 2 ** 16 - 1;
// Upper bounds of what is written later: the file's last records with an open chunk's head, a chunk's or an extra's
// entry in the summary, all that a chunk's indexes say of a channel, and a message's entry in them.
const ENDING_BYTES = 1024;
const LISTED_BYTES = 128;
const CHANNEL_INDEX_BYTES = 40;
const ENTRY_BYTES = 16;

/** Writes a chunked, fully indexed MCAP file with statistics and checksums. It never goes back in the sink. */
export async function writeMcap(sink: Sink, contents: Contents, options: WriterOptions): Promise<void> {
  const writer = new McapWriter(sink, options);
  for (const channel of contents.channels) writer.idOf(channel);
  for (const extra of contents.extras) await writer.writeExtra(await extra.read());
  if (contents.customData?.size) await writer.writeExtra(customDataRecord(contents.customData));
  await writeMessages(writer, contents, options);
}

type IndexEntries = Map<number, [logTime: bigint, offset: bigint][]>;

/** A chunk that takes no more messages, without its records. */
interface SealedChunk {
  /** The schemas and channels that came since the chunk before. */
  readonly declarations: Uint8Array;
  readonly entries: IndexEntries;
  readonly size: number;
  readonly crc: number;
}

class McapWriter {
  readonly #file: Appender;
  readonly #compression: Compression;
  readonly #compressor: ChunkCompressor<SealedChunk>;
  /** Small records that wait for the next write. */
  readonly #pending = new McapRecordBuilder();
  /** Schemas and channels stand before their first chunk and not in it, so as to outlast its damage. */
  readonly #declarations = new McapRecordBuilder();
  readonly #channelIds = new Map<Channel, number>();
  readonly #schemaIds = new Map<string, number>();
  readonly #listing: SummaryContents = {
    schemas: [],
    channels: [],
    chunks: [],
    attachments: [],
    metadata: [],
    counts: new Map(),
  };
  readonly #records = new ByteWriter();
  #entries: IndexEntries = new Map();
  #crc = 0;
  /** At least what the summary will take for all that is listed so far. */
  #summaryBytes = 0;
  #openMessages = 0;

  constructor(sink: Sink, options: WriterOptions) {
    const { compression, profile, signal } = options;
    this.#compressor = new ChunkCompressor(options, (chunk, stored) => this.#writeChunk(chunk, stored));
    this.#file = new Appender(sink, signal);
    this.#compression = compression;
    this.#pending.writeMagic();
    this.#pending.writeHeader({ profile: profile ?? "", library: "pointfield" });
  }

  idOf(channel: Channel): number {
    const known = this.#channelIds.get(channel);
    if (known !== undefined) return known;
    const id = this.#channelIds.size + 1;
    if (id > MOST_CHANNELS) fail("limit", `an MCAP file holds at most ${MOST_CHANNELS} channels`);
    const before = this.#declarations.length;
    const { topic, encoding: messageEncoding } = channel;
    const metadata = new Map(Object.entries(channel.metadata));
    const record = { id, schemaId: this.#schemaIdOf(channel), topic, messageEncoding, metadata };
    this.#channelIds.set(channel, id);
    this.#listing.channels.push(record);
    this.#listing.counts.set(id, 0n);
    this.#declarations.writeChannel(record);
    this.#summaryBytes += this.#declarations.length - before + CHANNEL_INDEX_BYTES;
    return id;
  }

  /** The most that the file would take if it were finished now. */
  get mostBytes(): number {
    const open = this.#records.length + this.#openMessages * ENTRY_BYTES;
    return (
      this.#file.position + this.#pending.length + this.#declarations.length + open + this.#summaryBytes + ENDING_BYTES
    );
  }

  /** Copies an attachment or metadata record, with its own checksum. */
  async writeExtra(record: Uint8Array): Promise<void> {
    await this.#append(this.#takeDeclarations());
    const place = { offset: this.#position, length: BigInt(record.length) };
    const { op, content } = readRecord(new ByteReader(record));
    if (op === Op.METADATA) this.#listing.metadata.push({ ...place, name: content.sizedText("a metadata record") });
    else {
      const what = "an attachment";
      const times = { logTime: content.uint64(what), createTime: content.uint64(what) };
      const names = { name: content.sizedText(what), mediaType: content.sizedText(what) };
      this.#listing.attachments.push({ ...place, ...times, ...names, dataSize: content.uint64(what) });
    }
    // The summary repeats its names.
    this.#summaryBytes += LISTED_BYTES + Math.min(record.length, ENDING_BYTES);
    await this.#append(record);
  }

  async write({ channel, logTime, publishTime = logTime, sequence = 0, data }: StoredMessage): Promise<void> {
    const id = this.idOf(channel);
    const entry: [bigint, bigint] = [checkTime(logTime), BigInt(this.#records.length)];
    if (!this.#entries.get(id)?.push(entry)) this.#entries.set(id, [entry]);
    this.#openMessages++;
    this.#records.uint8(Op.MESSAGE).uint64(MESSAGE_HEAD + data.length);
    this.#records.uint16(id).uint32(sequence).uint64(logTime).uint64(checkTime(publishTime)).bytes(data);
    if (this.#records.length >= CHUNK_BYTES) await this.#flush();
  }

  /** Resolves to the file's size. */
  async finish(): Promise<number> {
    await this.#flush();
    await this.#compressor.finish();
    await this.#append(this.#takeDeclarations());
    this.#pending.writeDataEnd({ dataSectionCrc: this.#crc });
    await this.#file.append([this.#pending.buffer, encodeSummary(this.#listing, this.#position)]);
    return this.#file.position;
  }

  get #position(): bigint {
    return BigInt(this.#file.position + this.#pending.length);
  }

  #schemaIdOf({ type: name, definition }: Channel): number {
    if (name === "" && !definition) return 0;
    const { encoding, data } = definition ?? { encoding: "", data: new Uint8Array(0) };
    const key = JSON.stringify([name, encoding, decodeText(data)]);
    if (!this.#schemaIds.has(key)) {
      const schema = { id: this.#schemaIds.size + 1, name, encoding, data };
      this.#schemaIds.set(key, schema.id);
      this.#listing.schemas.push(schema);
      this.#declarations.writeSchema(schema);
    }
    return this.#schemaIds.get(key) as number;
  }

  async #append(...pieces: Uint8Array[]): Promise<void> {
    const all = [this.#pending.buffer, ...pieces];
    for (const piece of all) this.#crc = crc32(piece, this.#crc);
    await this.#file.append(all);
    this.#pending.reset();
  }

  #takeDeclarations(): Uint8Array {
    const records = this.#declarations.buffer.slice();
    this.#declarations.reset();
    return records;
  }

  async #flush(): Promise<void> {
    if (this.#entries.size === 0) return;
    const records = this.#records.finish();
    const chunk = {
      declarations: this.#takeDeclarations(),
      entries: this.#entries,
      size: records.length,
      crc: crc32(records),
    };
    await this.#compressor.add(chunk, records);
    this.#openMessages = 0;
    this.#entries = new Map();
    this.#records.length = 0;
  }

  async #writeChunk({ declarations, entries: byChannel, size, crc }: SealedChunk, stored: Uint8Array): Promise<void> {
    const lists = [...byChannel.values()].map((entries) => entries.sort(([a], [b]) => compareTimes(a, b)));
    const times = lists.flatMap((entries) => [entries[0][0], entries[entries.length - 1][0]]).sort(compareTimes);
    const [messageStartTime, messageEndTime] = [times[0], times[times.length - 1]];
    const compression = this.#compression === "none" ? "" : this.#compression;
    const fields = new ByteWriter().uint64(messageStartTime).uint64(messageEndTime).uint64(size);
    fields.uint32(crc).sized(compression).uint64(stored.length);
    const head = new ByteWriter().uint8(Op.CHUNK).uint64(fields.length + stored.length);
    const chunkStartOffset = this.#position + BigInt(declarations.length);
    await this.#append(declarations, head.bytes(fields.finish()).finish(), stored);

    const chunkEnd = this.#position;
    const messageIndexOffsets: McapTypes.ChunkIndex["messageIndexOffsets"] = new Map();
    const { counts, chunks } = this.#listing;
    for (const [channelId, entries] of byChannel) {
      messageIndexOffsets.set(channelId, this.#position);
      this.#pending.writeMessageIndex({ channelId, records: entries });
      counts.set(channelId, (counts.get(channelId) ?? 0n) + BigInt(entries.length));
    }
    chunks.push({
      messageStartTime,
      messageEndTime,
      chunkStartOffset,
      chunkLength: chunkEnd - chunkStartOffset,
      messageIndexOffsets,
      messageIndexLength: this.#position - chunkEnd,
      compression,
      compressedSize: BigInt(stored.length),
      uncompressedSize: BigInt(size),
    });
    this.#summaryBytes += LISTED_BYTES + byChannel.size * CHANNEL_INDEX_BYTES;
  }
}

function customDataRecord(pairs: ReadonlyMap<string, string>): Uint8Array {
  const builder = new McapRecordBuilder();
  builder.writeMetadata({ name: CUSTOM_DATA_RECORD, metadata: new Map(pairs) });
  return builder.buffer;
}

function checkTime(time: bigint): bigint {
  return time === BigInt.asUintN(64, time) ? time : fail("out-of-range", `MCAP has no time ${formatStamp(time)}`);
}
