import { ByteReader } from "../../src/bytes/byte-reader.js";

/** The bytes at both ends of a file. */
export const MAGIC = "\x89MCAP0\r\n";

/** The kinds of record that are read or indexed. Any other is passed over. */
export const Op = {
  HEADER: 1,
  FOOTER: 2,
  SCHEMA: 3,
  CHANNEL: 4,
  MESSAGE: 5,
  CHUNK: 6,
  MESSAGE_INDEX: 7,
  CHUNK_INDEX: 8,
  ATTACHMENT: 9,
  ATTACHMENT_INDEX: 10,
  STATISTICS: 11,
  METADATA: 12,
  METADATA_INDEX: 13,
  DATA_END: 15,
} as const;

/** A record's kind and length. */
export const RECORD_HEAD = 9;

/** A message's channel, sequence and two times. */
export const MESSAGE_HEAD = 22;

/** A record in memory. Its content may go on after the fields that are known. */
export interface McapRecord {
  op: number;
  content: ByteReader;
}

/** A uint64 that is a position, length or count. */
export function readSize(reader: ByteReader, what: string): number {
  return reader.uint32(what) + reader.uint32(what) * 2 ** 32;
}

/** The next record in memory. */
export function readRecord(reader: ByteReader): McapRecord {
  const op = reader.uint8("a record");
  return { op, content: new ByteReader(reader.bytes(readSize(reader, "a record"), "a record")) };
}

/** Every record of these bytes. */
export function* recordsOf(bytes: Uint8Array): Generator<McapRecord> {
  for (const reader = new ByteReader(bytes); reader.remaining > 0; ) yield readRecord(reader);
}

/** The entries of a map, after a uint32 that counts their bytes. */
export function readEntries<Entry>(reader: ByteReader, what: string, read: (entries: ByteReader) => Entry): Entry[] {
  const entries: Entry[] = [];
  for (const inner = new ByteReader(reader.sizedBytes(what)); inner.remaining > 0; ) entries.push(read(inner));
  return entries;
}
