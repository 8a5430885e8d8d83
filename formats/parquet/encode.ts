import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { encodeText } from "../../src/bytes/text.js";
import { type Cloud, type CloudHeader, pointCount, rowOf } from "../../src/cloud.js";
import type { TableEncoder } from "../../src/codec/format.js";
import type { Encoding } from "../../src/codec/options.js";
import type { Origin } from "../../src/codec/origin.js";
import { arrayOver } from "../../src/datatype.js";
import { fieldSize, packedLayout, valueType } from "../../src/field.js";
import { pack, rowsToColumns } from "../../src/kernels/repack.js";
import type { ReportLoss } from "../../src/report.js";
import { type ColumnChunk, encodeChunk, type RowGroup } from "./chunk.js";
import { fieldChunk, fieldSchema } from "./field-columns.js";
import { type CloudRows, originChunk, originColumns, originSchema } from "./origin-columns.js";

const MAGIC = "PAR1";
// Each column of a row group is one page. This many doubles are the 1 MiB that readers expect of one.
const GROUP_ROWS = 1 << 17;
const GROUP_BYTES = 1 << 25;

/** Writes a row for each point, and holds no more than one row group. */
export function createParquetEncoder(
  header: CloudHeader,
  columns: Origin,
  encoding: Encoding,
  report: ReportLoss,
): TableEncoder {
  const layout = packedLayout(header.fields);
  const { fields, pointStep } = layout;
  const labels = originColumns(columns, fields);
  const groupRows = Math.min(GROUP_ROWS, Math.ceil(GROUP_BYTES / pointStep));
  const groups: RowGroup[] = [];
  let waiting: (Cloud & CloudRows)[] = [];
  let rows = 0;
  let position = MAGIC.length;

  function* chunks(): Generator<ColumnChunk> {
    const values = rowsToColumns(waiting, layout, rows);
    for (const field of fields) {
      const bytes = values.slice(field.offset * rows, (field.offset + fieldSize(field)) * rows);
      yield fieldChunk(field, arrayOver(bytes, valueType(field)));
    }
    for (const label of labels) yield originChunk(label, waiting);
  }

  function* flush(): Generator<Uint8Array> {
    const group: RowGroup = { columns: [], total_byte_size: 0n, num_rows: BigInt(rows) };
    for (const chunk of chunks()) {
      const { pieces, metadata } = encodeChunk(chunk, position, encoding === "binary_compressed");
      group.columns.push({ meta_data: metadata, file_offset: BigInt(position) });
      group.total_byte_size += metadata.total_uncompressed_size;
      position += Number(metadata.total_compressed_size);
      yield* pieces;
    }
    groups.push(group);
    [waiting, rows] = [[], 0];
  }

  return {
    head: () => encodeText(MAGIC),

    *body(batch, origin) {
      const points = pointCount(batch);
      if (fields.length === 0) {
        if (points > 0) report({ kind: "shape", message: "parquet has no place for points without fields" });
        return;
      }
      const packed = pack(batch);
      for (let done = 0; done < points; ) {
        const count = Math.min(points - done, groupRows - rows);
        const data = packed.data.subarray(done * pointStep, (done + count) * pointStep);
        waiting.push({ ...rowOf(packed, count, data), origin });
        rows += count;
        done += count;
        if (rows === groupRows) yield* flush();
      }
    },

    *tail() {
      if (rows > 0) yield* flush();
      const root = { name: "points", num_children: fields.length + labels.length };
      const footer = new ByteWriter();
      writeMetadata(footer, {
        version: 1,
        created_by: "pointfield",
        schema: [root, ...fields.flatMap(fieldSchema), ...labels.map(originSchema)],
        num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
        row_groups: groups,
        metadata_length: 0,
      });
      yield* [footer.getBytes(), encodeText(MAGIC)];
    },
  };
}
