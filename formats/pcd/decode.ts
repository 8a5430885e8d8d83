import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { TextCursor } from "../../src/bytes/text-cursor.js";
import { type Cloud, type CloudHeader, headerOf, metadataOf, pointCount, rowOf } from "../../src/cloud.js";
import { withDistinctNames } from "../../src/codec/column-names.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import { decodeWith } from "../../src/codec/in-memory.js";
import type { DecodeOptions, ReaderOptions } from "../../src/codec/options.js";
import { counted, fail, located } from "../../src/errors.js";
import { type Field, fieldSize, type Layout } from "../../src/field.js";
import {
  type Batches,
  checkBinary,
  mapBatches,
  type Rows,
  readBinaryRows,
  readTextRows,
} from "../../src/kernels/read-rows.js";
import { columnsToRows } from "../../src/kernels/repack.js";
import { checkLimit } from "../../src/limits.js";
import { decompressLzfPlainly } from "../shared/compression/lzf-plain.js";
import { canStore, ignoreNote, type Notes, readNotes } from "../shared/notes.js";
import { checkTrailingBytes, expectEndOfText } from "../shared/trailing.js";
import { type PcdColumn, type PcdHeader, parsePcdHeader } from "./parse-header.js";

// The loops that take the time. These need no WebAssembly, which keeps a bundle of `decodePcd` small.
const PLAIN_KERNELS = { readTextRows, decompressLzf: decompressLzfPlainly };
type PcdKernels = typeof PLAIN_KERNELS;

/** Reads a PCD file in any encoding. With `DATA binary`, the cloud's `data` is a view of `bytes`. */
export function decodePcd(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): Cloud {
  return decodeWith(openPcd, bytes, options);
}

/** Reads a PCD header, and leaves the points for `body`. */
export function* openPcd(feed: Feed, options: ReaderOptions, kernels = PLAIN_KERNELS): Reading<OpenedCloud> {
  const pcd = yield* parsePcdHeader(feed, options);
  const notes = readNotes(pcd.comments, options.onWarning);
  if (pcd.viewpoint && notes.metadata.isPlaced) ignoreNote("station", "there is a VIEWPOINT", options.onWarning);
  // Only binary rows keep their padding, so that they need no copy.
  const stored = layOut(pcd.columns, pcd.encoding === "binary");
  const fields = withDistinctNames(stored.fields.filter(isData), options.onWarning);
  const header: CloudHeader = {
    ...headerOf({ fields: applyFieldNotes(fields, notes, options), pointStep: stored.pointStep }, pcd),
    ...metadataOf({ ...notes.metadata, ...(pcd.viewpoint && { viewpoint: pcd.viewpoint, isPlaced: undefined }) }),
    isDense: notes.isDense,
  };
  const body = mapBatches(readRows(feed, pcd, stored, options, kernels), ({ count, data }) =>
    rowOf(header, count, data),
  );
  return { header, encoding: pcd.encoding, body };
}

function isData(field: Field): boolean {
  return field.offset >= 0;
}

// Padding gets the offset -1.
function layOut(columns: readonly PcdColumn[], withPadding: boolean): Layout {
  let pointStep = 0;
  const fields = columns.map(({ name, datatype, size, count }): Field => {
    const offset = name === "_" ? -1 : pointStep;
    if (withPadding || offset >= 0) pointStep += size * count;
    return { name, offset, datatype, count };
  });
  if (pointStep >= 2 ** 32) fail("bad-header", `SIZE and COUNT add up to a point of ${pointStep} bytes`);
  return { fields, pointStep };
}

function applyFieldNotes(stored: readonly Field[], notes: Notes, { onWarning }: DecodeOptions): Field[] {
  const fields = [...stored];
  const places = new Map(stored.map((field, i) => [field.name, i]));
  for (const note of notes.fields) {
    const { name, datatype, count, columns } = note;
    const place = places.get(columns.join(" ")) ?? -1;
    const column = stored[place];
    const isFree = (places.get(name) ?? place) === place;
    if (column && isFree && canStore(column.datatype, note) && fieldSize(column) === fieldSize(note)) {
      fields[place] = { name, offset: column.offset, datatype, count };
      places.set(name, place);
    } else ignoreNote(`field ${name}`, "FIELDS does not agree with it", onWarning);
  }
  return fields;
}

function* readRows(
  feed: Feed,
  pcd: PcdHeader,
  stored: Layout,
  options: ReaderOptions,
  kernels: PcdKernels,
): Batches<Rows> {
  const expected = { count: pointCount(pcd), noun: "point" };
  if (pcd.encoding === "ascii") {
    const cursor = new TextCursor(feed, pcd.lastLine + 1);
    yield* kernels.readTextRows(cursor, stored.fields, stored.pointStep, expected);
    return yield* expectEndOfText(cursor, counted(expected.count, "point"), options.onWarning);
  }
  if (pcd.encoding === "binary") yield* readBinaryRows(feed, stored.pointStep, expected);
  else if (expected.count > 0) yield* readCompressedRows(feed, pcd, stored, options, kernels);
  yield* checkTrailingBytes(feed, pcd.encoding === "binary" ? expected.count : 0, options.onWarning);
}

const SIZES_LENGTH = 8;

function* readCompressedRows(
  feed: Feed,
  pcd: PcdHeader,
  stored: Layout,
  options: ReaderOptions,
  kernels: PcdKernels,
): Batches<Rows> {
  const { limits, batchBytes = Infinity } = options;
  checkBinary(feed);
  const count = pointCount(pcd);
  const sizes = dataViewOf(yield* takeWhole(feed, SIZES_LENGTH));
  const size = sizes.getUint32(4, true);
  // PCL leaves padding out of compressed data, but a writer that lists it in the header may keep it in.
  const padded = layOut(pcd.columns, true);
  const layout = size === count * padded.pointStep ? padded : stored;
  if (size !== count * layout.pointStep) {
    const needed = `${counted(count, "point")} of ${stored.pointStep} bytes need ${count * stored.pointStep}`;
    fail("bad-header", `the compressed data at byte ${feed.position} expands to ${size} bytes, but ${needed}`);
  }
  checkLimit("maxDecompressedBytes", size, "the decompressed size", limits);
  const start = feed.position;
  const compressed = yield* takeWhole(feed, sizes.getUint32(0, true));
  let columns: Uint8Array;
  try {
    columns = kernels.decompressLzf(compressed, size);
  } catch (error) {
    throw located(error, `the compressed data at byte ${start}`);
  }
  const rows = { ...stored, fields: stored.fields.filter(isData) };
  const most = Math.min(count, Math.max(1, Math.floor(batchBytes / rows.pointStep)));
  for (let first = 0; first < count; first += most) {
    const starts = layout.fields.filter(isData).map((field) => field.offset * count + first * fieldSize(field));
    const points = Math.min(most, count - first);
    yield { count: points, data: columnsToRows(columns, starts, rows, points) };
  }
}

function* takeWhole(feed: Feed, length: number): Reading<Uint8Array> {
  if (length > feed.remaining) {
    const needs = `the compressed data needs ${length} bytes at byte ${feed.position}`;
    fail("truncated", `the file is cut short: ${needs}, but only ${feed.remaining} follow`);
  }
  yield* feed.fill(length);
  return feed.take(length);
}
