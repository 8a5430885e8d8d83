import type { Feed, Reading } from "../../src/bytes/feed.js";
import { headerOf, rowOf } from "../../src/cloud.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import type { DecodeOptions, Encoding } from "../../src/codec/options.js";
import { Datatype } from "../../src/datatype.js";
import { counted, fail } from "../../src/errors.js";
import { packedLayout } from "../../src/field.js";
import { type Batches, mapBatches, type Rows, readBinaryRows } from "../../src/kernels/read-rows.js";
import type { Warn } from "../../src/report.js";
import { colourOffset, coordinatesOn, fieldType } from "./attributes.js";
import { withShownColours } from "./colour.js";
import { attributesOf } from "./extra-bytes.js";
import { extrasOf } from "./extras.js";
import { type LasHeader, readHeader } from "./header.js";
import { isCompressed } from "./signature.js";
import { createUnpacker } from "./unpack.js";

/** Reads a LAS header, and leaves the points for `body`. */
export function* openLas(feed: Feed, options: DecodeOptions): Reading<OpenedCloud> {
  const las = yield* readHeader(feed, options);
  if (isCompressed(las.block)) fail("unsupported", "the points are compressed: the format is laz, not las");
  return openUncompressed(feed, las, options.onWarning);
}

/** The cloud of a file whose records are stored as they are. */
export function openUncompressed(feed: Feed, declared: LasHeader, warn: Warn | undefined): OpenedCloud {
  const las = { ...declared, count: checkCount(declared, warn) };
  function* readRecords(count: number): Batches<Rows> {
    feed.seek(las.pointStart);
    yield* readBinaryRows(feed, las.recordLength, { count, noun: "point" });
  }
  return cloudOfRecords(las, "binary", readRecords, warn);
}

function checkCount({ count, recordLength, pointStart, pointEnd }: LasHeader, warn: Warn | undefined): number {
  const room = (pointEnd - pointStart) / recordLength;
  const held = counted(Math.floor(room), "point");
  if (room < count) fail("truncated", `the file is cut short at byte ${pointEnd}: it holds ${held} of ${count}`);
  // Writers fill in the count last.
  if (count === 0 && room >= 1) {
    warn?.({ code: "unindexed", message: `the header declares no points, but ${held} follow it and are read` });
    return Math.floor(room);
  }
  if (room >= count + 1) {
    warn?.({ code: "trailing-data", message: `the file has room for ${held}; the ${count} it declares are read` });
  }
  return count;
}

/** The cloud of a file. `readRecords` gives its `count` records. */
export function cloudOfRecords(
  las: LasHeader,
  encoding: Encoding,
  readRecords: (count: number) => Batches<Rows>,
  warn: Warn | undefined,
): OpenedCloud {
  const { standard, extra } = attributesOf(las, warn);
  const attributes = [...coordinatesOn(las.grid), ...standard, ...extra];
  const colourAt = extra.some(({ name }) => name === "rgb") ? undefined : colourOffset(las.format);
  const members = attributes.map((attribute) => ({ ...attribute, datatype: fieldType(attribute) }));
  const rgb = colourAt === undefined ? [] : [{ name: "rgb", datatype: Datatype.FLOAT32, count: 1 }];
  const { fields, pointStep } = packedLayout([...members, ...rgb]);
  const bare = headerOf({ fields, pointStep }, { width: las.count, height: 1 });
  const unpack = createUnpacker(attributes, las.recordLength, bare);
  const batches = mapBatches(readRecords(las.count), (records) => rowOf(bare, records.count, unpack(records)));
  const red = fields[attributes.findIndex(({ offset }) => offset === colourAt)];
  const body = red ? withShownColours(batches, red.offset, warn) : batches;
  return { header: { ...bare, extras: extrasOf(las) }, encoding, body };
}
