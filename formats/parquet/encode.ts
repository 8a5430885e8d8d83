import { type Cloud, type CloudHeader, pointCount, rowOf } from "../../src/cloud.js";
import type { TableEncoder } from "../../src/codec/format.js";
import type { Encoding } from "../../src/codec/options.js";
import type { Origin } from "../../src/codec/origin.js";
import { arrayOver } from "../../src/datatype.js";
import { fieldSize, packedLayout, valueType } from "../../src/field.js";
import { pack, rowsToColumns } from "../../src/kernels/repack.js";
import type { ReportLoss } from "../../src/report.js";
import type { ColumnChunk } from "./chunk.js";
import { fieldChunk, fieldSchema } from "./field-columns.js";
import { type CloudRows, originChunk, originColumns, originSchema } from "./origin-columns.js";
import { GROUP_ROWS, RowGroups } from "./row-groups.js";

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
  const file = new RowGroups(encoding);
  let waiting: (Cloud & CloudRows)[] = [];
  let rows = 0;

  function* chunks(): Generator<ColumnChunk> {
    const values = rowsToColumns(waiting, layout, rows);
    for (const field of fields) {
      const bytes = values.slice(field.offset * rows, (field.offset + fieldSize(field)) * rows);
      yield fieldChunk(field, arrayOver(bytes, valueType(field)));
    }
    for (const label of labels) yield originChunk(label, waiting);
  }

  function* flush(): Generator<Uint8Array> {
    yield* file.group(rows, chunks());
    [waiting, rows] = [[], 0];
  }

  return {
    head: () => file.head(),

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
      yield* file.footer("points", [...fields.map(fieldSchema), ...labels.map((label) => [originSchema(label)])]);
    },
  };
}
