import { allocate, dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { decodeText, encodeText } from "../../src/bytes/text.js";
import { fail } from "../../src/errors.js";
import { checkLimit, type Limits } from "../../src/limits.js";
import type { Warn } from "../../src/report.js";

/** A variable-length record. An extended one follows the points. */
export interface Vlr {
  user: string;
  id: number;
  isExtended: boolean;
  /** The whole record, with its own header. */
  bytes: Uint8Array;
}

const VLR_HEADER = 54;
const EVLR_HEADER = 60;
const [USER_AT, ID_AT, LENGTH_AT] = [2, 18, 20];

/** Text that is padded with NUL to `size` bytes. */
export function paddedText(bytes: Uint8Array, at: number, size: number): string {
  const end = bytes.subarray(at, at + size).indexOf(0);
  return decodeText(bytes, at, at + (end < 0 ? size : end));
}

function recordOf(bytes: Uint8Array, isExtended: boolean): Vlr {
  return { user: paddedText(bytes, USER_AT, 16), id: dataViewOf(bytes).getUint16(ID_AT, true), isExtended, bytes };
}

/** What a record holds. */
export function payloadOf({ bytes, isExtended }: Vlr): Uint8Array {
  return bytes.subarray(isExtended ? EVLR_HEADER : VLR_HEADER);
}

/** A new record, of up to 65,535 bytes. */
export function createRecord(user: string, id: number, payload: Uint8Array): Vlr {
  const bytes = allocate(VLR_HEADER + payload.length);
  bytes.set(encodeText(user), USER_AT);
  dataViewOf(bytes).setUint16(ID_AT, id, true);
  dataViewOf(bytes).setUint16(LENGTH_AT, payload.length, true);
  bytes.set(payload, VLR_HEADER);
  return recordOf(bytes, false);
}

/** The records in the bytes before the points, and what is left over. */
export function splitRecords(
  head: Uint8Array,
  start: number,
  count: number,
  warn: Warn | undefined,
): { records: Vlr[]; gap: Uint8Array } {
  const records: Vlr[] = [];
  let at = start;
  while (records.length < count && at + VLR_HEADER <= head.length) {
    const end = at + VLR_HEADER + dataViewOf(head).getUint16(at + LENGTH_AT, true);
    if (end > head.length) break;
    records.push(recordOf(head.subarray(at, end), false));
    at = end;
  }
  if (records.length < count) {
    const message = `only ${records.length} of the ${count} variable-length records fit before the points`;
    warn?.({ code: "damaged", message });
  }
  return { records, gap: head.subarray(at) };
}

/** The records that follow the points. */
export function* readExtendedRecords(feed: Feed, start: number, count: number, limits?: Limits): Reading<Vlr[]> {
  const records: Vlr[] = [];
  const cutShort = (): never =>
    fail("truncated", `the file is cut short at byte ${feed.size}, before extended record ${records.length + 1} ends`);
  for (let at = start; records.length < count; at = feed.position) {
    if (at + EVLR_HEADER > feed.size) cutShort();
    feed.seek(at);
    yield* feed.fill(EVLR_HEADER);
    const size = EVLR_HEADER + Number(dataViewOf(feed.bytes).getBigUint64(LENGTH_AT, true));
    if (size > feed.remaining) cutShort();
    checkLimit("maxDecompressedBytes", at + size - start, "the size of the extended records", limits);
    yield* feed.fill(size);
    records.push(recordOf(new Uint8Array(feed.take(size)), true));
  }
  return records;
}
