import { fail } from "../errors.js";
import { dataViewOf } from "./allocate.js";
import { decodeText } from "./text.js";

/** Reads binary values one after another, and refuses to pass the end. Each `what` names its value for that error. */
export class ByteReader {
  at = 0;
  littleEndian = true;
  /** All the bytes, both as an array and as a view. */
  readonly whole: Uint8Array;
  readonly view: DataView;

  constructor(bytes: Uint8Array) {
    this.whole = bytes;
    this.view = dataViewOf(bytes);
  }

  get remaining(): number {
    return this.whole.length - this.at;
  }

  uint8(what: string): number {
    return this.view.getUint8(this.skip(1, what));
  }

  uint16(what: string): number {
    return this.view.getUint16(this.skip(2, what), this.littleEndian);
  }

  uint32(what: string): number {
    return this.view.getUint32(this.skip(4, what), this.littleEndian);
  }

  uint64(what: string): bigint {
    return this.view.getBigUint64(this.skip(8, what), this.littleEndian);
  }

  /** A view of the next `length` bytes. */
  bytes(length: number, what: string): Uint8Array {
    const start = this.skip(length, what);
    return this.whole.subarray(start, start + length);
  }

  /** A view of the bytes after a uint32 that counts them. */
  sizedBytes(what: string): Uint8Array {
    return this.bytes(this.uint32(what), what);
  }

  /** The text after a uint32 that counts its bytes, without a closing NUL if it is `terminated`. */
  sizedText(what: string, terminated = false): string {
    const start = this.skip(this.uint32(what), what);
    const hasNul = terminated && this.at > start && this.whole[this.at - 1] === 0;
    return decodeText(this.whole, start, hasNul ? this.at - 1 : this.at);
  }

  /** Passes over `length` bytes, and returns where they start. */
  skip(length: number, what: string): number {
    const start = this.at;
    if (length > this.remaining) {
      fail(
        "truncated",
        `${what} needs ${length} bytes at byte ${start}, but only ${Math.max(this.remaining, 0)} follow`,
      );
    }
    this.at += length;
    return start;
  }
}
