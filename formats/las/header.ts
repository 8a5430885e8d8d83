import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { hasMagic } from "../../src/bytes/text.js";
import type { DecodeOptions } from "../../src/codec/options.js";
import { fail } from "../../src/errors.js";
import { checkLimit } from "../../src/limits.js";
import { AXES, POINT_FORMATS, type Scaling } from "./attributes.js";
import { readExtendedRecords, splitRecords, type Vlr } from "./vlr.js";

/** Where the members of the public header block lie. */
export const AT = {
  encoding: 6,
  major: 24,
  minor: 25,
  system: 26,
  software: 58,
  headerSize: 94,
  pointStart: 96,
  vlrCount: 100,
  format: 104,
  recordLength: 105,
  legacyCount: 107,
  legacyReturns: 111,
  scales: 131,
  offsets: 155,
  bounds: 179,
  waveformStart: 227,
  evlrStart: 235,
  evlrCount: 243,
  count: 247,
  returns: 255,
} as const;

/** The size of the public header block, by minor version. */
export const HEADER_SIZES: readonly number[] = [227, 227, 227, 235, 375];

/** All of a LAS or LAZ file but its points. */
export interface LasHeader {
  /** The public header block, as stored. */
  block: Uint8Array;
  format: number;
  recordLength: number;
  count: number;
  grid: Scaling[];
  /** The least and greatest value of each axis, as declared. */
  bounds: [number, number][];
  records: Vlr[];
  /** What lies between the last VLR and the first point. */
  gap: Uint8Array;
  pointStart: number;
  /** Where the extended records start, or else the file ends. */
  pointEnd: number;
}

/** Reads the header and the records on both sides of the points. */
export function* readHeader(feed: Feed, options: DecodeOptions): Reading<LasHeader> {
  yield* feed.fill(HEADER_SIZES[0]);
  if (feed.size >= 4 && !hasMagic(feed.bytes, "LASF")) fail("bad-header", 'a LAS or LAZ file starts with "LASF"');
  if (feed.size < HEADER_SIZES[0]) fail("truncated", `the file is cut short at byte ${feed.size}, within its header`);
  const [major, minor] = [feed.bytes[AT.major], feed.bytes[AT.minor]];
  if (major !== 1 || minor > 4) fail("unsupported", `LAS ${major}.${minor} cannot be read; 1.0 to 1.4 can`);
  const headerSize = dataViewOf(feed.bytes).getUint16(AT.headerSize, true);
  const pointStart = dataViewOf(feed.bytes).getUint32(AT.pointStart, true);
  // Some writers of LAS 1.3 leave out its one new member.
  if (headerSize < HEADER_SIZES[minor === 4 ? 4 : 0] || pointStart < headerSize) {
    fail("bad-header", `a LAS 1.${minor} header cannot have ${headerSize} bytes and points from byte ${pointStart}`);
  }
  if (pointStart > feed.size) {
    fail("truncated", `the file is cut short at byte ${feed.size}, before its points start at byte ${pointStart}`);
  }
  checkLimit("maxHeaderBytes", pointStart, "the size of the header", options.limits);
  yield* feed.fill(pointStart);
  const head = new Uint8Array(feed.take(pointStart));
  const view = dataViewOf(head);
  const float = (at: number): number => view.getFloat64(at, true);

  const format = head[AT.format] & 0x3f;
  const recordLength = view.getUint16(AT.recordLength, true);
  const { length } = POINT_FORMATS[format] ?? fail("unsupported", `there is no point format ${format}, only 0 to 10`);
  if (recordLength < length) {
    fail("bad-header", `records of point format ${format} have at least ${length} bytes, not ${recordLength}`);
  }
  const grid = AXES.map((axis, i) => {
    const [scale, offset] = [float(AT.scales + 8 * i), float(AT.offsets + 8 * i)];
    if (scale !== 0 && Number.isFinite(scale * 2 ** 31 + offset)) return { scale, offset };
    return fail("bad-header", `${axis} has the scale ${scale} and the offset ${offset}, which give no coordinates`);
  });

  const { records, gap } = splitRecords(head, headerSize, view.getUint32(AT.vlrCount, true), options.onWarning);
  const [evlrStart, evlrCount] = findExtendedRecords(view, minor, headerSize);
  if (evlrCount > 0 && evlrStart < pointStart) {
    fail("bad-header", `the extended records cannot start at byte ${evlrStart}, before the points`);
  }
  return {
    block: head.subarray(0, headerSize),
    format,
    recordLength,
    count: countOf(view, minor),
    grid,
    bounds: AXES.map((_, i) => [float(AT.bounds + 16 * i + 8), float(AT.bounds + 16 * i)]),
    records: records.concat(yield* readExtendedRecords(feed, evlrStart, evlrCount, options.limits)),
    gap,
    pointStart,
    pointEnd: evlrCount > 0 ? evlrStart : feed.size,
  };
}

const INTERNAL_WAVEFORMS = 2;

function findExtendedRecords(view: DataView, minor: number, headerSize: number): [start: number, count: number] {
  const evlrCount = minor === 4 ? view.getUint32(AT.evlrCount, true) : 0;
  if (evlrCount > 0) return [Number(view.getBigUint64(AT.evlrStart, true)), evlrCount];
  const hasWaveforms = minor >= 3 && headerSize >= HEADER_SIZES[3] && view.getUint8(AT.encoding) & INTERNAL_WAVEFORMS;
  const start = hasWaveforms ? Number(view.getBigUint64(AT.waveformStart, true)) : 0;
  return [start, start > 0 ? 1 : 0];
}

function countOf(view: DataView, minor: number): number {
  const legacy = view.getUint32(AT.legacyCount, true);
  const count = minor === 4 ? Number(view.getBigUint64(AT.count, true)) : 0;
  if (legacy > 0 && count > 0 && count < 2 ** 32 && legacy !== count) {
    fail("bad-header", `the header declares both ${legacy} and ${count} points`);
  }
  return count || legacy;
}
