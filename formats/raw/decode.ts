import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { hasMagic } from "../../src/bytes/text.js";
import { headerOf, rowOf } from "../../src/cloud.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import { counted, fail, printable } from "../../src/errors.js";
import { mapBatches, readBinaryRows } from "../../src/kernels/read-rows.js";
import type { ColumnReaderOptions } from "../shared/column-options.js";
import { recordLayout } from "./layout.js";

const NUSCENES = "five floats, as nuScenes writes, are `columns` x,y,z,intensity,ring";
const NUSCENES_STEP = 20;
const TELLING_POINTS = 16;
const INSPECTED_POINTS = 256;

/** Checks that the file is whole records, and leaves them for `body` as views of the input. */
export function* openRaw(feed: Feed, { columns }: ColumnReaderOptions): Reading<OpenedCloud> {
  const layout = recordLayout(columns);
  const { pointStep, fields } = layout;
  if (!columns) yield* refuseLookalikes(feed);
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

// Other files end in .bin too, and their size may fit KITTI's layout by chance.
function* refuseLookalikes(feed: Feed): Reading<void> {
  yield* feed.fill(INSPECTED_POINTS * NUSCENES_STEP);
  if (hasMagic(feed.bytes, "CCB2")) fail("unsupported", "this is CloudCompare's own format; export it as PLY or LAS");
  const points = Math.min(INSPECTED_POINTS, feed.size / NUSCENES_STEP);
  if (feed.size % NUSCENES_STEP !== 0 || points < TELLING_POINTS) return;
  const view = dataViewOf(feed.bytes);
  const isWhole = (place: number): boolean =>
    Array.from({ length: points }, (_, i) => view.getFloat32(i * NUSCENES_STEP + 4 * place, true)).every(
      Number.isInteger,
    );
  if (!isWhole(4) || isWhole(0)) return;
  fail("bad-data", `every fifth value is a whole number, so this is not KITTI's x,y,z,intensity: ${NUSCENES}`);
}
