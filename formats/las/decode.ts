import { allocateUnfilled, dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { type Cloud, headerOf, rowOf } from "../../src/cloud.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import type { DecodeOptions, Encoding } from "../../src/codec/options.js";
import { Datatype, sizeOf } from "../../src/datatype.js";
import { counted, fail } from "../../src/errors.js";
import { fieldSize, packedLayout } from "../../src/field.js";
import { copyRuns, type Run } from "../../src/kernels/copy.js";
import { type Batches, mapBatches, type Rows, readBinaryRows } from "../../src/kernels/read-rows.js";
import type { Warn } from "../../src/report.js";
import { type Attribute, colourOffset, coordinatesOn, fieldType } from "./attributes.js";
import { withShownColours } from "./colour.js";
import { attributesOf } from "./extra-bytes.js";
import { extrasOf } from "./extras.js";
import { type LasHeader, readHeader } from "./header.js";
import { isCompressed } from "./signature.js";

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

// Attributes are unpacked one by one, and a block stays in cache meanwhile.
const BLOCK_POINTS = 512;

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
  const runs = attributes.flatMap((attribute, i): Run[] => {
    if (attribute.bits || attribute.scalings) return [];
    const steps = { fromStep: las.recordLength, toStep: pointStep };
    return [{ from: attribute.offset, to: fields[i].offset, ...steps, size: fieldSize(attribute), swap: 1 }];
  });

  function toBatch({ count, data: records }: Rows): Cloud {
    const data = allocateUnfilled(count * pointStep);
    copyRuns(records, data, runs, count);
    const [input, output] = [dataViewOf(records), dataViewOf(data)];
    for (let first = 0; first < count; first += BLOCK_POINTS) {
      const block = { first, end: Math.min(count, first + BLOCK_POINTS), fromStep: las.recordLength, pointStep };
      for (const [i, attribute] of attributes.entries()) unpack(input, attribute, output, fields[i].offset, block);
    }
    return rowOf(bare, count, data);
  }

  const batches = mapBatches(readRecords(las.count), toBatch);
  const red = fields[attributes.findIndex(({ offset }) => offset === colourAt)];
  const body = red ? withShownColours(batches, red.offset, warn) : batches;
  return { header: { ...bare, extras: extrasOf(las) }, encoding, body };
}

interface Block {
  first: number;
  end: number;
  fromStep: number;
  pointStep: number;
}

function unpack(input: DataView, attribute: Attribute, output: DataView, to: number, block: Block): void {
  const { offset: from, datatype, bits, scalings = [] } = attribute;
  const { first, end, fromStep, pointStep } = block;
  if (bits) {
    const { shift, mask } = bits;
    for (let i = first; i < end; i++) {
      output.setUint8(to + i * pointStep, (input.getUint8(from + i * fromStep) >> shift) & mask);
    }
  }
  for (let element = 0; element < scalings.length; element++) {
    const { scale, offset } = scalings[element];
    const start = from + element * sizeOf(datatype);
    for (let i = first; i < end; i++) {
      const stored = readInteger(input, start + i * fromStep, datatype);
      output.setFloat64(to + 8 * element + i * pointStep, stored * scale + offset, true);
    }
  }
}

function readInteger(view: DataView, at: number, datatype: Datatype): number {
  if (datatype === Datatype.INT32) return view.getInt32(at, true);
  if (datatype === Datatype.INT16) return view.getInt16(at, true);
  if (datatype === Datatype.UINT16) return view.getUint16(at, true);
  if (datatype === Datatype.UINT32) return view.getUint32(at, true);
  return datatype === Datatype.INT8 ? view.getInt8(at) : view.getUint8(at);
}
