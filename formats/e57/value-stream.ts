import { allocate, dataViewOf } from "../../src/bytes/allocate.js";
import { fail, quote } from "../../src/errors.js";
import type { RecordMember } from "./document.js";

/** A member's values. Integers that a double holds come as doubles. */
export type Values = Float32Array | Float64Array | BigInt64Array;

// Lets the last value be read as whole words.
const SLACK = 16;
// A word holds this many bits of a value, wherever in a byte it starts.
const WORD_BITS = 25;
const DOUBLE_LIMIT = 2n ** 53n;

/** One member's bits, lowest first. They run on from packet to packet, even within a value. */
export class ValueStream {
  readonly member: RecordMember;
  readonly #pieces: Uint8Array[] = [];
  /** Bits of the first byte that have been taken. */
  #shift = 0;
  #bits = 0;
  #taken = 0;

  constructor(member: RecordMember) {
    this.member = member;
  }

  /** How many values are at hand. Where minimum and maximum are equal, values take no bits. */
  get available(): number {
    return this.member.bits === 0 ? Number.POSITIVE_INFINITY : Math.floor(this.#bits / this.member.bits);
  }

  append(bytes: Uint8Array): void {
    if (bytes.length > 0) this.#pieces.push(bytes);
    this.#bits += 8 * bytes.length;
  }

  /** The next `count` values, scaled. */
  take(count: number): Values {
    const { bits, range, scaling } = this.member;
    const shift = this.#shift;
    const bytes = this.#takeBits(count * bits);
    if (!range) return new (bits === 32 ? Float32Array : Float64Array)(bytes.buffer, 0, count);
    const fitsDouble = bits <= 2 * WORD_BITS && range[0] >= -DOUBLE_LIMIT && range[1] < DOUBLE_LIMIT;
    const view = dataViewOf(bytes);
    const integers = fitsDouble ? this.#unpack(view, shift, count, range) : this.#unpackWide(view, shift, count, range);
    this.#taken += count;
    if (!scaling) return integers;
    const values = integers instanceof Float64Array ? integers : Float64Array.from(integers, Number);
    for (let i = 0; i < count; i++) values[i] = values[i] * scaling.scale + scaling.offset;
    return values;
  }

  #takeBits(length: number): Uint8Array<ArrayBuffer> {
    const end = this.#shift + length;
    const [used, touched] = [Math.floor(end / 8), Math.ceil(end / 8)];
    const bytes = allocate(touched + SLACK);
    for (let at = 0; at < touched; ) {
      const piece = this.#pieces[0];
      bytes.set(piece.subarray(0, touched - at), at);
      if (at + piece.length <= used) this.#pieces.shift();
      else this.#pieces[0] = piece.subarray(used - at);
      at += piece.length;
    }
    this.#shift = end % 8;
    this.#bits -= length;
    return bytes;
  }

  #unpack(view: DataView, shift: number, count: number, range: readonly [bigint, bigint]): Float64Array {
    const { bits } = this.member;
    const [minimum, maximum] = range.map(Number);
    const values = unpackDoubles(view, shift, bits, count, minimum);
    // Only a range that leaves some codes unused can be exceeded.
    if (maximum - minimum >= 2 ** bits - 1) return values;
    for (let i = 0; i < count; i++) if (values[i] > maximum) this.#refuse(values[i], i, maximum);
    return values;
  }

  #unpackWide(view: DataView, shift: number, count: number, range: readonly [bigint, bigint]): BigInt64Array {
    const { bits } = this.member;
    const values = new BigInt64Array(count);
    for (let i = 0, at = shift; i < count; i++, at += bits) {
      const window = view.getBigUint64(at >>> 3, true) | (BigInt(view.getUint8((at >>> 3) + 8)) << 64n);
      const value = range[0] + BigInt.asUintN(bits, window >> BigInt(at & 7));
      if (value > range[1]) this.#refuse(value, i, range[1]);
      values[i] = value;
    }
    return values;
  }

  #refuse(value: number | bigint, i: number, maximum: number | bigint): never {
    const place = `at point ${this.#taken + i}`;
    return fail("bad-data", `${quote(this.member.name)} is ${value} ${place}, above its maximum of ${maximum}`);
  }
}

function unpackDoubles(view: DataView, at: number, bits: number, count: number, minimum: number): Float64Array {
  const lowMask = (1 << Math.min(bits, WORD_BITS)) - 1;
  const highMask = (1 << Math.max(bits - WORD_BITS, 0)) - 1;
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++, at += bits) {
    const next = at + WORD_BITS;
    const low = (view.getInt32(at >>> 3, true) >> (at & 7)) & lowMask;
    const high = highMask && (view.getInt32(next >>> 3, true) >> (next & 7)) & highMask;
    values[i] = minimum + (low + high * (1 << WORD_BITS));
  }
  return values;
}
