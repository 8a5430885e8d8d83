import type { Feed, Reading } from "../../src/bytes/feed.js";
import { headerOf, rowOf } from "../../src/cloud.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import { counted, fail, printable } from "../../src/errors.js";
import { mapBatches, readBinaryRows } from "../../src/kernels/read-rows.js";
import type { ColumnReaderOptions } from "../shared/column-options.js";
import { recordLayout } from "./layout.js";
import { NUSCENES, NUSCENES_STEP, questionLayout } from "./lookalikes.js";

/** Checks that the file is whole records, and leaves them for `body` as views of the input. */
export function* openRaw(feed: Feed, { columns, onWarning }: ColumnReaderOptions): Reading<OpenedCloud> {
  const layout = recordLayout(columns);
  const { pointStep, fields } = layout;
  if (!columns) yield* questionLayout(feed, onWarning);
  const count = Math.floor(feed.size / pointStep);
  if (feed.size % pointStep !== 0) {
    const record = `${counted(count, "record")} of ${pointStep} bytes (${printable(fields.map((f) => f.name).join(", "))})`;
    const hint = !columns && feed.size % NUSCENES_STEP === 0 ? `; ${NUSCENES}` : "";
    fail(
      "bad-data",
      `its size of ${feed.size} bytes is ${record} and ${feed.size % pointStep} over: it is cut short, or needs another layout in \`columns\`${hint}`,
    );
  }
  const header = headerOf(layout, { width: count, height: 1 });
  const rows = readBinaryRows(feed, pointStep, { count, noun: "point" });
  return { header, encoding: "binary", body: mapBatches(rows, (batch) => rowOf(header, batch.count, batch.data)) };
}
