import { allocate, concatBytes, dataViewOf } from "../../src/bytes/allocate.js";
import { encodeText } from "../../src/bytes/text.js";
import { fail } from "../../src/errors.js";
import { AXES, FIRST_MODERN_FORMAT, POINT_FORMATS, type Scaling } from "./attributes.js";
import type { LasOrigin } from "./extras.js";
import { AT, HEADER_SIZES } from "./header.js";
import type { LasPlan } from "./plan.js";

/** What the header says of the points that were written. */
export interface Totals {
  count: number;
  /** Indexed by return number. */
  returns: Float64Array;
  /** The least and greatest stored value of each axis. */
  extremes: [number, number][];
}

const LAST_FORMAT_OF_1_2 = 3;
const WKT_FLAG = 16;
const WAVEFORMS_ID = 65535;
const [LEGACY_RETURNS, RETURNS] = [5, 15];

/** A header block for points that come from no LAS file: version 1.2 where that will do, as all programs read it. */
export function newBlock({ format, recordLength }: LasPlan, mayBeHuge: boolean): Uint8Array {
  const isPlain = format <= LAST_FORMAT_OF_1_2 && recordLength === POINT_FORMATS[format].length;
  const minor = isPlain && !mayBeHuge ? 2 : 4;
  const block = allocate(HEADER_SIZES[minor]);
  block.set(encodeText("LASF"));
  block.set([1, minor], AT.major);
  block.set(encodeText("OTHER"), AT.system);
  block.set(encodeText("pointfield"), AT.software);
  if (format >= FIRST_MODERN_FORMAT) block[AT.encoding] = WKT_FLAG;
  return block;
}

/** All that precedes the points. Its length does not depend on the totals. */
export function writeHeader(
  { block, gap }: Pick<LasOrigin, "block" | "gap">,
  { format, recordLength, records }: LasPlan,
  grid: readonly Scaling[],
  { count, returns, extremes }: Totals,
): Uint8Array {
  const leading = records.filter((record) => !record.isExtended);
  const head = new Uint8Array(concatBytes([block, ...leading.map((record) => record.bytes), gap]));
  const view = dataViewOf(head);
  const minor = head[AT.minor];
  const setLong = (at: number, value: number): void => view.setBigUint64(at, BigInt(value), true);
  if (minor < 4 && count >= 2 ** 32) fail("out-of-range", `LAS 1.${minor} cannot count ${count} points`);

  view.setUint16(AT.headerSize, block.length, true);
  view.setUint32(AT.pointStart, head.length, true);
  view.setUint32(AT.vlrCount, leading.length, true);
  view.setUint8(AT.format, format);
  view.setUint16(AT.recordLength, recordLength, true);
  const hasLegacyCounts = minor < 4 || (format < FIRST_MODERN_FORMAT && count < 2 ** 32);
  view.setUint32(AT.legacyCount, hasLegacyCounts ? count : 0, true);
  for (let i = 0; i < LEGACY_RETURNS; i++) {
    view.setUint32(AT.legacyReturns + 4 * i, hasLegacyCounts ? returns[i + 1] : 0, true);
  }
  for (const i of AXES.keys()) {
    const { scale, offset } = grid[i];
    const ends = extremes[i].map((stored) => (count > 0 ? stored * scale + offset : 0));
    view.setFloat64(AT.scales + 8 * i, scale, true);
    view.setFloat64(AT.offsets + 8 * i, offset, true);
    view.setFloat64(AT.bounds + 16 * i, Math.max(...ends), true);
    view.setFloat64(AT.bounds + 16 * i + 8, Math.min(...ends), true);
  }
  if (minor < 3 || block.length < HEADER_SIZES[3]) return head;

  const trailing = records.filter((record) => record.isExtended);
  const pointEnd = head.length + count * recordLength;
  let at = pointEnd;
  setLong(AT.waveformStart, 0);
  for (const { id, bytes } of trailing) {
    if (id === WAVEFORMS_ID || minor === 3) setLong(AT.waveformStart, at);
    at += bytes.length;
  }
  if (minor < 4) return head;

  setLong(AT.evlrStart, trailing.length > 0 ? pointEnd : 0);
  view.setUint32(AT.evlrCount, trailing.length, true);
  setLong(AT.count, count);
  for (let i = 0; i < RETURNS; i++) setLong(AT.returns + 8 * i, returns[i + 1]);
  return head;
}
