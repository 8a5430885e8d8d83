import type { SchemaElement } from "hyparquet-writer";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { encodeText } from "../../src/bytes/text.js";
import type { Encoding } from "../../src/codec/options.js";
import { type ColumnChunk, encodeChunk, type RowGroup } from "./chunk.js";

const MAGIC = "PAR1";

/** Each column of a row group is one page. This many doubles are the 1 MiB that readers expect of one. */
export const GROUP_ROWS = 1 << 17;

/** Lays a file out: its head, its row groups, and the footer that lists them. */
export class RowGroups {
  readonly #compresses: boolean;
  readonly #groups: RowGroup[] = [];
  #position = MAGIC.length;

  constructor(encoding: Encoding) {
    this.#compresses = encoding === "binary_compressed";
  }

  head(): Uint8Array {
    return encodeText(MAGIC);
  }

  *group(rows: number, chunks: Iterable<ColumnChunk>): Generator<Uint8Array> {
    const group: RowGroup = { columns: [], total_byte_size: 0n, num_rows: BigInt(rows) };
    for (const chunk of chunks) {
      const { pieces, metadata } = encodeChunk(chunk, this.#position, this.#compresses);
      group.columns.push({ meta_data: metadata, file_offset: BigInt(this.#position) });
      group.total_byte_size += metadata.total_uncompressed_size;
      this.#position += Number(metadata.total_compressed_size);
      yield* pieces;
    }
    this.#groups.push(group);
  }

  /** `columns` has each column's part of the schema. */
  footer(name: string, columns: readonly SchemaElement[][]): Uint8Array[] {
    const footer = new ByteWriter();
    writeMetadata(footer, {
      version: 1,
      created_by: "pointfield",
      schema: [{ name, num_children: columns.length }, ...columns.flat()],
      num_rows: this.#groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.#groups,
      metadata_length: 0,
    });
    return [footer.getBytes(), encodeText(MAGIC)];
  }
}
