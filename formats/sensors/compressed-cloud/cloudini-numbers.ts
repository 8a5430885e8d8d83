import { ByteReader } from "../../../src/bytes/byte-reader.js";
import { fail } from "../../../src/errors.js";

/** A 64-bit integer as two signed halves. A `bigint` for each value would take most of the time. */
export interface Halves {
  low: number;
  high: number;
}

const LONGEST_VARINT = 10;

/** Adds `step` to `sum`, wrapping around as the encoder does. */
export function addHalves(sum: Halves, step: Halves): void {
  const low = (sum.low + step.low) | 0;
  sum.high = (sum.high + step.high + (low >>> 0 < step.low >>> 0 ? 1 : 0)) | 0;
  sum.low = low;
}

/** Stores as many of an integer's low bytes as a field has. */
export function storeHalves(output: DataView, at: number, size: number, { low, high }: Halves): void {
  if (size === 1) output.setInt8(at, low);
  else if (size === 2) output.setInt16(at, low, true);
  else output.setInt32(at, low, true);
  if (size === 8) output.setInt32(at + 4, high, true);
}

/** Reads the numbers of a Cloudini chunk. Each is left in `low` and `high`. */
export class NumberReader extends ByteReader implements Halves {
  low = 0;
  high = 0;
  /** The byte that `bits` is taking apart, and how much is left of it. */
  #spare = 0;
  #spareBits = 0;

  /** A little-endian value of 1, 2, 4 or 8 bytes. */
  raw(size: number): void {
    const { view } = this;
    const at = this.skip(size, "a value");
    this.low = size === 1 ? view.getInt8(at) : size === 2 ? view.getInt16(at, true) : view.getInt32(at, true);
    this.high = size === 8 ? view.getInt32(at + 4, true) : 0;
  }

  /** An unsigned LEB128 number. */
  varint(): void {
    const { whole } = this;
    let { at } = this;
    let low = 0;
    let high = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      if (at === whole.length) fail("truncated", `the values end at byte ${at}, before the last point`);
      if (shift === 7 * LONGEST_VARINT) fail("corrupt", `the number at byte ${this.at} has more than 64 bits`);
      byte = whole[at++];
      if (shift < 32) low |= (byte & 0x7f) << shift;
      // The fifth byte has bits of both halves.
      if (shift >= 28) high |= shift === 28 ? (byte & 0x7f) >> 4 : (byte & 0x7f) << (shift - 32);
    }
    this.at = at;
    this.low = low;
    this.high = high;
  }

  /** A difference: one more than its zigzag code. It gives false for 0, which stands for NaN. */
  differenceOrNaN(): boolean {
    this.varint();
    if ((this.low | this.high) === 0) return false;
    const high = this.low === 0 ? (this.high - 1) | 0 : this.high;
    const low = (this.low - 1) | 0;
    const sign = -(low & 1);
    this.low = ((low >>> 1) | (high << 31)) ^ sign;
    this.high = (high >>> 1) ^ sign;
    return true;
  }

  /** A difference between integers. */
  difference(): void {
    if (!this.differenceOrNaN()) fail("corrupt", `an integer is marked as NaN before byte ${this.at}`);
  }

  /** Makes the next `bits` start on a byte of their own. */
  startBits(): void {
    this.#spareBits = 0;
  }

  /** Returns up to 32 bits, which are stored lowest first. */
  bits(count: number): number {
    let value = 0;
    for (let done = 0; done < count; ) {
      if (this.#spareBits === 0) {
        this.#spare = this.uint8("a value");
        this.#spareBits = 8;
      }
      const taken = Math.min(count - done, this.#spareBits);
      value |= (this.#spare & ((1 << taken) - 1)) << done;
      this.#spare >>= taken;
      this.#spareBits -= taken;
      done += taken;
    }
    return value;
  }
}
