import { dataViewOf } from "../../src/bytes/allocate.js";
import { ByteWriter } from "../../src/bytes/byte-writer.js";
import type { Feed } from "../../src/bytes/feed.js";
import type { TextCursor } from "../../src/bytes/text-cursor.js";
import { Datatype, sizeOf } from "../../src/datatype.js";
import { fail, quote } from "../../src/errors.js";
import { type Batches, checkBinary, type Expected, failCutShort, type Rows } from "../../src/kernels/read-rows.js";
import { isList, type Property } from "./types.js";

// Rows with lists differ in size, so unlike a cloud's they are walked one by one.

/** Sees `count` values of a property at a byte offset. A list is seen twice: its length, then its items. */
export type Visit = (property: Property, datatype: Datatype, at: number, count: number) => void;

function readLength(view: DataView, at: number, datatype: Datatype, littleEndian: boolean): number {
  switch (datatype) {
    case Datatype.UINT8:
    case Datatype.BOOL:
      return view.getUint8(at);
    case Datatype.INT8:
      return view.getInt8(at);
    case Datatype.UINT16:
      return view.getUint16(at, littleEndian);
    case Datatype.INT16:
      return view.getInt16(at, littleEndian);
    case Datatype.UINT32:
      return view.getUint32(at, littleEndian);
    case Datatype.INT32:
      return view.getInt32(at, littleEndian);
    case Datatype.FLOAT32:
      return view.getFloat32(at, littleEndian);
    case Datatype.FLOAT64:
      return view.getFloat64(at, littleEndian);
    default:
      return Number(view.getBigInt64(at, littleEndian));
  }
}

/** Where the row at `at` ends: past the view's end if it is not whole, and NaN if a list's length is no length. */
export function walkRow(
  view: DataView,
  at: number,
  properties: readonly Property[],
  littleEndian: boolean,
  visit?: Visit,
): number {
  for (const property of properties) {
    const { datatype, lengthType } = property;
    let count = 1;
    if (lengthType) {
      if (at + sizeOf(lengthType) > view.byteLength) return at + sizeOf(lengthType);
      count = readLength(view, at, lengthType, littleEndian);
      if (!Number.isInteger(count) || count < 0) return Number.NaN;
      visit?.(property, lengthType, at, 1);
      at += sizeOf(lengthType);
    }
    visit?.(property, datatype, at, count);
    at += count * sizeOf(datatype);
  }
  return at;
}

/** A visit that appends what it sees to a writer, reversing each value's bytes if `swap`. */
export function copying(source: DataView, swap: boolean, writerFor: (property: Property) => ByteWriter): Visit {
  return (property, datatype, at, count) => {
    const writer = writerFor(property);
    const size = sizeOf(datatype);
    const start = writer.extend(size * count);
    const { view } = writer;
    const mirror = swap ? size - 1 : 0;
    for (let i = 0; i < size * count; i++) view.setUint8(start + i, source.getUint8(at + (i ^ mirror)));
  };
}

/** Little-endian rows. Where they were asked to be split, `data` has the scalars and `lists` the lists. */
export interface ListRows extends Rows {
  lists: Uint8Array;
}

class RowCollector {
  readonly #data = new ByteWriter();
  readonly #lists = new ByteWriter();
  readonly #split: boolean;

  constructor(split: boolean) {
    this.#split = split;
  }

  readonly writerFor = (property: Property): ByteWriter => (this.#split && isList(property) ? this.#lists : this.#data);

  finish(count: number): ListRows {
    return { count, data: this.#data.finish(), lists: this.#lists.finish() };
  }
}

/** Reads binary rows that may hold lists. */
export function* readBinaryListRows(
  feed: Feed,
  properties: readonly Property[],
  expected: Expected,
  littleEndian: boolean,
  split: boolean,
): Batches<ListRows> {
  checkBinary(feed);
  for (let done = 0; done < expected.count; ) {
    const view = dataViewOf(feed.bytes);
    const rows = new RowCollector(split);
    const copy = littleEndian && !split ? undefined : copying(view, !littleEndian, rows.writerFor);
    let [count, at, end] = [0, 0, 0];
    for (; done + count < expected.count; count++, at = end) {
      end = walkRow(view, at, properties, littleEndian);
      if (!(end <= view.byteLength)) break;
      if (copy) walkRow(view, at, properties, littleEndian, copy);
    }
    done += count;
    if (Number.isNaN(end)) {
      fail(
        "bad-data",
        `${expected.noun} ${done} at byte ${feed.position + at} has a list of negative or broken length`,
      );
    }
    if (end > feed.remaining) failCutShort(done, expected, ` at byte ${feed.size}`);
    const data = feed.take(at);
    if (count > 0) yield copy ? rows.finish(count) : { ...rows.finish(count), data };
    yield* feed.fill(end - at);
  }
}

/** Reads lines of text that may hold lists. */
export function* readTextListRows(
  cursor: TextCursor,
  properties: readonly Property[],
  expected: Expected,
  split: boolean,
): Batches<ListRows> {
  for (let done = 0; done < expected.count; ) {
    if (!(yield* cursor.seekRow())) failCutShort(done, expected);
    const rows = new RowCollector(split);
    let count = 0;
    for (; done + count < expected.count && cursor.startRow(); count++) {
      for (const property of properties) readTextProperty(cursor, property, rows.writerFor(property));
      cursor.endRow();
    }
    done += count;
    yield rows.finish(count);
  }
}

function readTextProperty(cursor: TextCursor, { name, datatype, lengthType }: Property, writer: ByteWriter): void {
  const read = (type: Datatype): number => {
    const at = writer.extend(sizeOf(type));
    cursor.readValue(type, writer.view, at, name);
    return at;
  };
  let count = 1;
  if (lengthType) {
    const at = read(lengthType);
    count = readLength(writer.view, at, lengthType, true);
    if (!Number.isInteger(count) || count < 0) cursor.refuse(`gives list ${quote(name)} the length ${count}`);
  }
  for (let i = 0; i < count; i++) read(datatype);
}
