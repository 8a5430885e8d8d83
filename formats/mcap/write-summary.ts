import { McapRecordBuilder, type McapTypes } from "@mcap/core";
import { dataViewOf } from "../../src/bytes/allocate.js";
import { compareTimes } from "../../src/stamp.js";
import { crc32 } from "./crc32.js";
import { MAGIC, Op } from "./record.js";

/** What a summary lists. */
export interface SummaryContents {
  schemas: McapTypes.Schema[];
  channels: McapTypes.Channel[];
  chunks: McapTypes.ChunkIndex[];
  attachments: McapTypes.AttachmentIndex[];
  metadata: McapTypes.MetadataIndex[];
  /** The messages of each channel. */
  counts: Map<number, bigint>;
}

/** All that follows the data section: the summary, its offsets, the footer and the magic. */
export function encodeSummary(listing: SummaryContents, summaryStart: bigint): Uint8Array {
  const builder = new McapRecordBuilder();
  const position = (): bigint => summaryStart + BigInt(builder.length);
  const offsets: McapTypes.SummaryOffset[] = [];
  function group<Item>(groupOpcode: number, items: Item[], write: (item: Item) => void): void {
    const groupStart = position();
    for (const item of items) write.call(builder, item);
    if (items.length > 0) offsets.push({ groupOpcode, groupStart, groupLength: position() - groupStart });
  }
  group(Op.SCHEMA, listing.schemas, builder.writeSchema);
  group(Op.CHANNEL, listing.channels, builder.writeChannel);
  group(Op.STATISTICS, [statisticsOf(listing)], builder.writeStatistics);
  group(Op.CHUNK_INDEX, listing.chunks, builder.writeChunkIndex);
  group(Op.ATTACHMENT_INDEX, listing.attachments, builder.writeAttachmentIndex);
  group(Op.METADATA_INDEX, listing.metadata, builder.writeMetadataIndex);
  const summaryOffsetStart = position();
  for (const offset of offsets) builder.writeSummaryOffset(offset);
  builder.writeFooter({ summaryStart, summaryOffsetStart, summaryCrc: 0 });
  builder.writeMagic();

  const bytes = builder.buffer;
  const crcAt = bytes.length - MAGIC.length - 4;
  dataViewOf(bytes).setUint32(crcAt, crc32(bytes.subarray(0, crcAt)), true);
  return bytes;
}

function statisticsOf({
  schemas,
  channels,
  chunks,
  attachments,
  metadata,
  counts,
}: SummaryContents): McapTypes.Statistics {
  const times = chunks.flatMap((chunk) => [chunk.messageStartTime, chunk.messageEndTime]).sort(compareTimes);
  return {
    messageCount: [...counts.values()].reduce((sum, count) => sum + count, 0n),
    schemaCount: schemas.length,
    channelCount: channels.length,
    attachmentCount: attachments.length,
    metadataCount: metadata.length,
    chunkCount: chunks.length,
    messageStartTime: times.at(0) ?? 0n,
    messageEndTime: times.at(-1) ?? 0n,
    channelMessageCounts: counts,
  };
}
