import { fail } from "../../../src/errors.js";

/** Whether this magic number starts a frame to pass over, whose size follows. LZ4 and zstd share these numbers. */
export function isSkippableFrame(magic: number): boolean {
  return magic >>> 4 === 0x184d2a5;
}

/** The unsigned little-endian integer that these bytes spell. */
export function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}

/** A position in compressed data, which refuses to pass the end. */
export class Reader {
  readonly format: string;
  readonly bytes: Uint8Array;
  at = 0;

  constructor(format: string, bytes: Uint8Array) {
    this.format = format;
    this.bytes = bytes;
  }

  get done(): boolean {
    return this.at === this.bytes.length;
  }

  /** The next bytes. `what` names them, should they be missing. */
  take(size: number, what: string): Uint8Array {
    const { format, bytes, at } = this;
    if (size > bytes.length - at) {
      fail("truncated", `${format} data ends at byte ${bytes.length}, inside the ${what} at byte ${at}`);
    }
    this.at += size;
    return bytes.subarray(at, this.at);
  }

  /** The next bytes, as an unsigned little-endian integer. */
  uint(size: number, what: string): number {
    return littleEndian(this.take(size, what));
  }
}
