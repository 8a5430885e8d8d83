import type { SchemaElement } from "hyparquet-writer";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import type { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { concatBytes } from "../../src/bytes/allocate.js";

// The package's own column writer takes each value as a JavaScript number, which is slow and alters a signalling
// NaN. So pages are filled here, and the package writes their headers, their compression and the footer.

/** The footer's entry for a row group. */
export type RowGroup = Parameters<typeof writeMetadata>[1]["row_groups"][number];

/** The footer's entry for one column of a row group. */
export type ChunkMetadata = NonNullable<RowGroup["columns"][number]["meta_data"]>;

/** One column of a row group, before compression. */
export interface ColumnChunk {
  path: string[];
  type: Required<SchemaElement>["type"];
  /** Nulls count too. */
  count: number;
  /** The levels, then the values or their places in the dictionary. */
  page: Uint8Array[];
  dictionary?: { count: number; bytes: Uint8Array };
  statistics: ChunkMetadata["statistics"] & { nan_count?: bigint };
}

/** So many times one value. */
export type ValueRun = readonly [length: number, value: number];

/** Runs in Parquet's run-length encoding, with values of `size` bytes. */
export function encodeRuns(runs: Iterable<ValueRun>, size: number): Uint8Array {
  const writer = new ByteWriter();
  for (const [length, value] of runs) {
    writer.appendVarInt(2 * length);
    for (let byte = 0; byte < size; byte++) writer.appendUint8((value >>> (8 * byte)) & 0xff);
  }
  return writer.getBytes();
}

/** Bytes after their length, as levels and strings are stored. */
export function sized(bytes: Uint8Array): Uint8Array {
  const writer = new ByteWriter(bytes.length + 4);
  writer.appendUint32(bytes.length);
  writer.appendBytes(bytes);
  return writer.getBytes();
}

/** The bytes of a chunk that starts at `position`, and what the footer says of it. */
export function encodeChunk(
  { path, type, count, page, dictionary, statistics }: ColumnChunk,
  position: number,
  compresses: boolean,
): { pieces: Uint8Array[]; metadata: ChunkMetadata } {
  const pieces: Uint8Array[] = [];
  let [stored, plain] = [0, 0];
  type Header = Omit<Parameters<typeof writePageHeader>[1], `${string}_page_size`>;
  function addPage(header: Header, bytes: Uint8Array): void {
    const body = compresses ? snappyCompress(bytes) : bytes;
    const head = new ByteWriter();
    writePageHeader(head, { ...header, uncompressed_page_size: bytes.length, compressed_page_size: body.length });
    pieces.push(head.getBytes(), body);
    stored += head.offset + body.length;
    plain += head.offset + bytes.length;
  }
  if (dictionary) {
    const header = { num_values: dictionary.count, encoding: "PLAIN" } as const;
    addPage({ type: "DICTIONARY_PAGE", dictionary_page_header: header }, dictionary.bytes);
  }
  const dataOffset = position + stored;
  const encoding = dictionary ? "RLE_DICTIONARY" : "PLAIN";
  const levels = { definition_level_encoding: "RLE", repetition_level_encoding: "RLE" } as const;
  addPage({ type: "DATA_PAGE", data_page_header: { num_values: count, encoding, ...levels } }, concatBytes(page));
  const metadata: ChunkMetadata = {
    type,
    encodings: dictionary ? ["PLAIN", "RLE", encoding] : ["PLAIN", "RLE"],
    path_in_schema: path,
    codec: compresses ? "SNAPPY" : "UNCOMPRESSED",
    num_values: BigInt(count),
    total_compressed_size: BigInt(stored),
    total_uncompressed_size: BigInt(plain),
    data_page_offset: BigInt(dataOffset),
    dictionary_page_offset: dictionary && BigInt(position),
    statistics,
  };
  return { pieces, metadata };
}
