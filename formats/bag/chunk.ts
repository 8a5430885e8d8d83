import { ByteReader } from "../../src/bytes/byte-reader.js";
import type { StoredMessage } from "../../src/codec/container.js";
import { fail, quote } from "../../src/errors.js";
import { checkLimit, type Limits } from "../../src/limits.js";
import { decompress, type Handover } from "../shared/compression/decompress.js";
import type { Connections } from "./connections.js";
import { type BagRecord, Op, readRecord } from "./record.js";

/** The records inside a chunk record. */
async function decompressChunk(
  { header, data }: BagRecord,
  limits: Limits | undefined,
  handover?: Handover,
): Promise<Uint8Array> {
  if (header.op !== Op.CHUNK) fail("corrupt", `expected a chunk record, not one of kind ${header.op}`);
  const compression = header.text("compression");
  if (compression === "none") return data;
  const size = header.uint32("size");
  checkLimit("maxDecompressedBytes", size, "the decompressed size", limits);
  if (compression === "lz4" || compression === "bz2") return decompress(compression, data, size, handover);
  return fail("bad-data", `its compression is ${quote(compression)}; a bag has none, lz4 or bz2`);
}

/** Adds the messages of a chunk to `messages`, so that those before any damage are kept. Learns its connections. */
export function collectMessages(records: Uint8Array, connections: Connections, messages: StoredMessage[]): void {
  for (const reader = new ByteReader(records); reader.remaining > 0; ) {
    const record = readRecord(reader);
    const { header, data } = record;
    const { op } = header;
    if (op === Op.MESSAGE) {
      messages.push({ channel: connections.get(header.uint32("conn")), logTime: header.time("time"), data });
    } else if (op === Op.CONNECTION) connections.add(record);
    else fail("bad-data", `a chunk holds a record of kind ${op}, before its byte ${reader.at}`);
  }
}

/** The messages of a chunk record. With a `handover`, the record is used up. */
export async function chunkMessages(
  record: BagRecord,
  connections: Connections,
  limits: Limits | undefined,
  handover?: Handover,
): Promise<StoredMessage[]> {
  const messages: StoredMessage[] = [];
  collectMessages(await decompressChunk(record, limits, handover), connections, messages);
  return messages;
}
