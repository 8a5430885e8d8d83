import { allocateUnfilled, dataViewOf } from "../bytes/allocate.js";
import type { Feed } from "../bytes/feed.js";
import { type ScanRows, scanRegularRows } from "../bytes/scan-rows.js";
import type { TextCursor } from "../bytes/text-cursor.js";
import { sizeOf } from "../datatype.js";
import { counted, fail } from "../errors.js";
import type { Field } from "../field.js";
import { planRows, valueCount } from "./row-plan.js";

/** Rows that have been read, back to back. */
export interface Rows {
  count: number;
  data: Uint8Array;
}

/** Yields what it has read, and `undefined` where it pauses for its feed. */
export type Batches<T> = Generator<T | undefined, void, undefined>;

/** How many rows a header promises, and what it calls one of them. */
export interface Expected {
  count: number;
  noun: string;
}

/** Refuses a file that ends after `found` rows. */
export function failCutShort(found: number, { count, noun }: Expected, where = ""): never {
  return fail(
    "truncated",
    `the file is cut short${where}: it holds ${found} of the ${counted(count, noun)} it declares`,
  );
}

/** Refuses binary data that an editor has saved as text. */
export function checkBinary(feed: Feed): void {
  if (feed.wasTranscoded) fail("bad-data", "the file was saved as UTF-16 text, which destroys its binary data");
}

/** Rows of `step` bytes, as views of the input. */
export function* readBinaryRows(feed: Feed, step: number, expected: Expected): Batches<Rows> {
  checkBinary(feed);
  if (feed.remaining < expected.count * step) {
    failCutShort(Math.floor(feed.remaining / step), expected, ` at byte ${feed.size}`);
  }
  for (let left = expected.count; left > 0; ) {
    yield* feed.fill(step);
    const count = step === 0 ? left : Math.min(left, Math.floor(feed.bytes.length / step));
    yield { count, data: feed.take(count * step) };
    left -= count;
  }
}

/** Lines of text as little-endian rows of `step` bytes. The values of a field at a negative offset are skipped. */
export function* readTextRows(
  cursor: TextCursor,
  fields: readonly Field[],
  step: number,
  expected: Expected,
): Batches<Rows> {
  if (valueCount(fields) === 0) return yield { count: expected.count, data: new Uint8Array(0) };
  for (let done = 0; done < expected.count; ) {
    if (!(yield* cursor.seekRow())) failCutShort(done, expected);
    const rows = readWindow(cursor, fields, step, expected.count - done, scanRegularRows);
    done += rows.count;
    yield rows;
  }
}

/** `readTextRows`, or a quicker reader with the same results. */
export type ReadTextRows = typeof readTextRows;

/** Up to `most` rows of the cursor's window, which has one at least. */
export function readWindow(
  cursor: TextCursor,
  fields: readonly Field[],
  step: number,
  most: number,
  scanRows: ScanRows,
): Rows {
  // A value takes two bytes at least, so the text at hand bounds what is allocated, whatever the header claims.
  const fitting = Math.floor(cursor.available / (2 * valueCount(fields)));
  const room = Math.min(most, fitting + 1);
  const data = allocateUnfilled(fitting > 0 ? room * step : Math.min(step, 4 * cursor.available + 8));
  const target = dataViewOf(data);
  const plan = fitting > 0 && fields.every((field) => field.offset >= 0) && planRows(fields, step);
  let row = 0;
  while (row < room && cursor.startRow()) {
    if (plan) {
      const scan = cursor.startScan();
      const count = scanRows(scan, plan, target, row, room) - row;
      cursor.endScan(scan, count);
      row += count;
      if (count > 0) continue;
    }
    for (const { name, offset, datatype, count } of fields) {
      for (let i = 0; i < count; i++) {
        if (offset < 0) cursor.skipValue();
        else cursor.readValue(datatype, target, row * step + offset + i * sizeOf(datatype), name);
      }
    }
    cursor.endRow();
    row++;
  }
  return { count: row, data: data.subarray(0, row * step) };
}

/** Changes each batch, and passes pauses on. */
export function* mapBatches<From, To>(batches: Batches<From>, change: (batch: From) => To): Batches<To> {
  for (const batch of batches) yield batch === undefined ? undefined : change(batch);
}
