import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { fail } from "../../src/errors.js";
import { FIRST_MODERN_FORMAT } from "../las/attributes.js";
import type { LasHeader } from "../las/header.js";
import { payloadOf } from "../las/vlr.js";
import { IntegerReader } from "./integers.js";

/** Points that were compressed together. */
export interface LazChunk {
  start: number;
  size: number;
  count: number;
}

const READABLE_FORMATS = [0, 1, 2, 3, 6, 7, 8];
const AT = { compressor: 0, chunkSize: 12, itemCount: 32, items: 34 };
const ITEM_BYTES = 6;
const VARIABLE = 0xffff_ffff;
const TO_LAS = "decompress it with laszip or PDAL first";

/** The points in each chunk, once it is known that laz-perf can read the file. */
function chunkSizeOf({ records, format, recordLength }: LasHeader): number {
  const record = records.find(({ user, id }) => user === "laszip encoded" && id === 22204);
  const view = dataViewOf(
    payloadOf(record ?? fail("bad-header", "the points are compressed, but no LASzip record says how")),
  );
  const items = view.byteLength >= AT.items ? view.getUint16(AT.itemCount, true) : 0;
  if (items === 0 || view.byteLength < AT.items + items * ITEM_BYTES)
    fail("bad-header", "the LASzip record is cut short");
  if (!READABLE_FORMATS.includes(format)) {
    fail("unsupported", `LAZ with waveforms (point format ${format}) cannot be read; ${TO_LAS}`);
  }
  // Compressor and item version happen to have the same numbers.
  const expected = format >= FIRST_MODERN_FORMAT ? 3 : 2;
  const compressor = view.getUint16(AT.compressor, true);
  let length = 0;
  for (let at = AT.items; at < AT.items + items * ITEM_BYTES; at += ITEM_BYTES) {
    const version = view.getUint16(at + 4, true);
    if (compressor !== expected || version !== expected) {
      fail("unsupported", `LASzip compressor ${compressor} with items of version ${version} cannot be read; ${TO_LAS}`);
    }
    length += view.getUint16(at + 2, true);
  }
  if (length !== recordLength)
    fail("bad-header", `LASzip's records have ${length} bytes, the header's ${recordLength}`);
  // LASzip takes 0 for varying sizes too, and lascopcindex has written it.
  return view.getUint32(AT.chunkSize, true) || VARIABLE;
}

function* readOffset(feed: Feed, at: number): Reading<number> {
  feed.seek(at);
  yield* feed.fill(8);
  return Number(dataViewOf(feed.bytes).getBigInt64(0, true));
}

/** The chunks that hold points, from the table that follows them. */
export function* readChunkTable(feed: Feed, las: LasHeader): Reading<LazChunk[]> {
  const chunkSize = chunkSizeOf(las);
  const cutShort = (): never =>
    fail("truncated", `the file is cut short at byte ${feed.size}, before its chunk table ends`);
  let start = las.pointStart + 8;
  if (start > feed.size) cutShort();
  let tableStart = yield* readOffset(feed, las.pointStart);
  // A writer that cannot seek puts the offset last.
  if (tableStart === -1) tableStart = yield* readOffset(feed, feed.size - 8);
  if (tableStart < start) fail("truncated", "there is no chunk table, as when the writer was stopped before the end");
  if (tableStart + 8 > feed.size) cutShort();
  feed.seek(tableStart);
  yield* feed.fill(8);
  const entries = dataViewOf(feed.take(8)).getUint32(4, true);
  const damaged = (problem: string): never => fail("corrupt", `the chunk table at byte ${tableStart} ${problem}`);
  if (entries > tableStart - start) damaged(`cannot have ${entries} entries`);
  yield* feed.fill(16 * (entries + 1));
  const integers = new IntegerReader(feed.bytes);
  const chunks: LazChunk[] = [];
  let points = 0;
  for (let i = 0; i < entries; i++) {
    const count = chunkSize === VARIABLE ? integers.next(0) : Math.min(chunkSize, las.count - points);
    const size = integers.next(1);
    if (integers.isOverrun) cutShort();
    if (start + size > tableStart || (count > 0 && size < las.recordLength)) damaged(`gives chunk ${i} ${size} bytes`);
    if (count > 0) chunks.push({ start, size, count });
    start += size;
    points += count;
  }
  return points === las.count ? chunks : damaged(`has ${points} points, the header ${las.count}`);
}
