import { ByteReader } from "../../src/bytes/byte-reader.js";
import { readRange, type Source } from "../../src/bytes/source.js";
import type { Channel, Chunk, ChunkSummary, Container } from "../../src/codec/container.js";
import type { JobContext } from "../../src/codec/job-context.js";
import { fail } from "../../src/errors.js";
import type { Limits } from "../../src/limits.js";
import { chunkMessages } from "./chunk.js";
import { Connections } from "./connections.js";
import { type BagRecord, Op, type RecordHeader, readRecord, readRecordHead } from "./record.js";

/** A bag's contents, from the connection and chunk-info records at its end. */
export async function readIndex(
  source: Source,
  bagHeader: RecordHeader,
  limits: Limits | undefined,
): Promise<Container> {
  const indexStart = bagHeader.uint64("index_pos");
  if (indexStart === 0) fail("truncated", "its header points to no index");
  if (indexStart > source.size) fail("truncated", `its index would start at byte ${indexStart}, past its end`);
  const reader = new ByteReader(await readRange(source, indexStart, source.size - indexStart, "the index"));
  const connections = new Connections();
  const infos: BagRecord[] = [];
  for (let left = bagHeader.uint32("conn_count") + bagHeader.uint32("chunk_count"); left > 0; left--) {
    const record = readRecord(reader);
    if (record.header.op === Op.CONNECTION) connections.add(record);
    else if (record.header.op === Op.CHUNK_INFO) infos.push(record);
    else fail("bad-data", `its index holds a record of kind ${record.header.op}`);
  }
  if (reader.remaining > 0 && reader.bytes(reader.remaining, "the rest").some((byte) => byte !== 0)) {
    fail("bad-data", "its index has more records than its header counts");
  }

  const placed = infos.map((info) => ({ position: info.header.uint64("chunk_pos"), ...summaryOf(info, connections) }));
  placed.sort((a, b) => a.position - b.position);
  const chunks = placed.map(({ position, ...summary }, i): Chunk => {
    // A chunk and the index records after it reach up to the next chunk, so one read gets it.
    const size = (placed[i + 1]?.position ?? indexStart) - position;
    if (size <= 0) fail("bad-data", `its index lists an impossible chunk at byte ${position}`);
    async function read(wanted: ReadonlySet<Channel>, { threads }: JobContext = {}): ReturnType<Chunk["read"]> {
      const record = readRecord(new ByteReader(await readRange(source, position, size, "the chunk")));
      return (await chunkMessages(record, connections, limits, { source, threads })).filter((message) =>
        wanted.has(message.channel),
      );
    }
    const compression = async (): Promise<string> =>
      (await readRecordHead(source, position, limits)).header.text("compression");
    return { ...summary, place: `the chunk at byte ${position}`, size, compression, read };
  });
  return { channels: connections.all, chunks: chunks.filter((chunk) => chunk.counts.size > 0) };
}

function summaryOf({ header, data }: BagRecord, connections: Connections): ChunkSummary {
  const reader = new ByteReader(data);
  const counts = new Map<Channel, number>();
  for (let left = header.uint32("count"); left > 0; left--) {
    const channel = connections.get(reader.uint32("a chunk's connection"));
    const count = reader.uint32("a chunk's message count");
    if (count > 0) counts.set(channel, count);
  }
  const [start, end] = [header.time("start_time"), header.time("end_time")];
  if (start > end && counts.size > 0) fail("bad-data", "its index lists a chunk that ends before it starts");
  return { start, end, counts };
}
