import { fail } from "../errors.js";
import { dataViewOf } from "./allocate.js";
import { decodeText } from "./text.js";

/** Reads binary values one after another, and refuses to pass the end. Each `what` names its value for that error. */
export class ByteReader {
  at = 0;
  littleEndian = true;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = dataViewOf(bytes);
  }

  get remaining(): number {
    return this.#bytes.length - this.at;
  }

  uint8(what: string): number {
    return this.#view.getUint8(this.#advance(1, what));
  }

  uint16(what: string): number {
    return this.#view.getUint16(this.#advance(2, what), this.littleEndian);
  }

  uint32(what: string): number {
    return this.#view.getUint32(this.#advance(4, what), this.littleEndian);
  }

  uint64(what: string): bigint {
    return this.#view.getBigUint64(this.#advance(8, what), this.littleEndian);
  }

  /** A view of the next `length` bytes. */
  bytes(length: number, what: string): Uint8Array {
    const start = this.#advance(length, what);
    return this.#bytes.subarray(start, start + length);
  }

  /** A view of the bytes after a uint32 that counts them. */
  sizedBytes(what: string): Uint8Array {
    return this.bytes(this.uint32(what), what);
  }

  /** The text after a uint32 that counts its bytes, without a closing NUL if it is `terminated`. */
  sizedText(what: string, terminated = false): string {
    const start = this.#advance(this.uint32(what), what);
    const hasNul = terminated && this.at > start && this.#bytes[this.at - 1] === 0;
    return decodeText(this.#bytes, start, hasNul ? this.at - 1 : this.at);
  }

  #advance(length: number, what: string): number {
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
