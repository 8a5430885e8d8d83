import { fail } from "../../../src/errors.js";
import type { Pages } from "./pages.js";

/** What a column holds: an integer is a bigint, and a blob is a view. */
export type SqlValue = null | bigint | number | string | Uint8Array;

/** Reads SQLite's integers of one to nine bytes. */
export class Varints {
  at: number;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array, at: number) {
    this.#bytes = bytes;
    this.at = at;
  }

  /** NaN where the bytes end first. */
  next(): number {
    const start = this.at;
    let value = 0;
    for (let i = 0; i < 7; i++) {
      const byte = this.#bytes[this.at++];
      if (byte < 0x80) return value * 0x80 + byte;
      value = value * 0x80 + (byte - 0x80);
    }
    this.at = start;
    return this.#nextLong();
  }

  #nextLong(): number {
    let value = 0n;
    for (let i = 0; this.at < this.#bytes.length; i++) {
      const byte = this.#bytes[this.at++];
      value = i === 8 ? (value << 8n) | BigInt(byte) : (value << 7n) | BigInt(byte & 0x7f);
      if (i === 8 || byte < 0x80) return Number(BigInt.asIntN(64, value));
    }
    return Number.NaN;
  }
}

/** The sizes of the serial types below those of blobs and text. Two are reserved. */
const FIXED_SIZES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, Number.NaN, Number.NaN];
const Serial = { NULL: 0, FLOAT: 7, ZERO: 8, ONE: 9, BLOB: 12 } as const;
const scratch = new DataView(new ArrayBuffer(8));

/** A row of a table. A long one has only its first bytes at hand, until `Overflow` completes it. */
export class Row {
  readonly id: number;
  /** The bytes of its whole record. */
  readonly size: number;
  /** The page on which its record goes on; 0 where all is at hand. */
  readonly overflowPage: number;
  readonly #pages: Pages;
  // A range and not a view, which would cost more than the rest of a scan.
  readonly #bytes: Uint8Array;
  readonly #start: number;
  readonly #end: number;

  constructor(pages: Pages, id: number, size: number, bytes: Uint8Array, start: number, end: number, next: number) {
    this.#pages = pages;
    this.id = id;
    this.size = size;
    this.#bytes = bytes;
    this.#start = start;
    this.#end = end;
    this.overflowPage = next;
  }

  /** The bytes of its record that are at hand. */
  get local(): Uint8Array {
    return this.#bytes.subarray(this.#start, this.#end);
  }

  /** A column's value: null where the row has no such column, undefined where it is not at hand. */
  value(column: number): SqlValue | undefined {
    const header = new Varints(this.#bytes, this.#start);
    const headerEnd = this.#start + header.next();
    if (headerEnd > this.#end && headerEnd <= this.#start + this.size) return undefined;
    let end = headerEnd;
    let serial: number = Serial.NULL;
    let from = 0;
    let to = 0;
    for (let i = 0; header.at < Math.min(headerEnd, this.#end); i++) {
      const type = header.next();
      const start = end;
      end += type < Serial.BLOB ? FIXED_SIZES[type] : Math.floor((type - Serial.BLOB) / 2);
      if (i !== column) continue;
      serial = type;
      from = start;
      to = end;
    }
    if (header.at !== headerEnd || end !== this.#start + this.size) {
      fail("corrupt", `the columns of row ${this.id} do not add up to its ${this.size} bytes`);
    }
    return to > this.#end ? undefined : this.#decode(serial, from, to);
  }

  #decode(serial: number, from: number, to: number): SqlValue {
    const bytes = this.#bytes;
    if (serial >= Serial.BLOB) {
      return serial % 2 ? this.#pages.decodeText(bytes.subarray(from, to)) : bytes.subarray(from, to);
    }
    if (serial === Serial.NULL) return null;
    if (serial >= Serial.ZERO) return serial === Serial.ONE ? 1n : 0n;
    const sign = bytes[from] < 0x80 ? 0 : 0xff;
    for (let i = 0, at = to - 8; i < 8; i++, at++) scratch.setUint8(i, at < from ? sign : bytes[at]);
    return serial === Serial.FLOAT ? scratch.getFloat64(0) : scratch.getBigInt64(0);
  }
}
