import { allocate, dataViewOf } from "./allocate.js";
import { encodeText } from "./text.js";

/** Writes binary values one after another, into memory that grows as needed. */
export class ByteWriter {
  length = 0;
  littleEndian = true;
  #bytes: Uint8Array<ArrayBuffer>;
  #view: DataView;

  constructor(capacity = 256) {
    this.#bytes = allocate(capacity);
    this.#view = dataViewOf(this.#bytes);
  }

  /** The memory behind the writer. It may be replaced by any later write. */
  get view(): DataView {
    return this.#view;
  }

  /** Adds `length` bytes for the caller to fill through `view`, and returns where they start. */
  extend(length: number): number {
    const start = this.length;
    this.length += length;
    if (this.length > this.#bytes.length) {
      const written = this.#bytes;
      this.#bytes = allocate(Math.max(this.length, 2 * written.length));
      this.#bytes.set(written);
      this.#view = dataViewOf(this.#bytes);
    }
    return start;
  }

  uint8(value: number): this {
    const at = this.extend(1);
    this.#view.setUint8(at, value);
    return this;
  }

  uint16(value: number): this {
    const at = this.extend(2);
    this.#view.setUint16(at, value, this.littleEndian);
    return this;
  }

  uint32(value: number): this {
    const at = this.extend(4);
    this.#view.setUint32(at, value, this.littleEndian);
    return this;
  }

  uint64(value: bigint | number): this {
    const at = this.extend(8);
    this.#view.setBigUint64(at, BigInt(value), this.littleEndian);
    return this;
  }

  bytes(bytes: Uint8Array): this {
    const at = this.extend(bytes.length);
    this.#bytes.set(bytes, at);
    return this;
  }

  /** Bytes or text, after a uint32 that counts the bytes. */
  sized(content: Uint8Array | string): this {
    const bytes = typeof content === "string" ? encodeText(content) : content;
    return this.uint32(bytes.length).bytes(bytes);
  }

  /** A view of what has been written. */
  finish(): Uint8Array<ArrayBuffer> {
    return this.#bytes.subarray(0, this.length);
  }
}
