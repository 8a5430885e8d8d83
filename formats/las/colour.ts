import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Rows } from "../../src/kernels/read-rows.js";
import type { Warn } from "../../src/report.js";

/** How many points tell whether a file's colours use all 16 bits. */
export const SAMPLED_POINTS = 50_000;

/** The colour 0x00RRGGBB that three 16-bit channels show. Many writers put 8-bit values there, with `shift` 0. */
export function shownColour(record: DataView, at: number, shift: number): number {
  const red = Math.min(record.getUint16(at, true) >> shift, 0xff);
  const green = Math.min(record.getUint16(at + 2, true) >> shift, 0xff);
  return (red << 16) | (green << 8) | Math.min(record.getUint16(at + 4, true) >> shift, 0xff);
}

/** Makes the `rgb` field that viewers show from the 16-bit channels of records. */
export class ColourPacker {
  readonly #offset: number;
  readonly #recordLength: number;
  #warn: Warn | undefined;
  #sampled = 0;
  #usedBits = 0;

  constructor(offset: number, recordLength: number, warn: Warn | undefined) {
    this.#offset = offset;
    this.#recordLength = recordLength;
    this.#warn = warn;
  }

  /** Looks at the file's first records, before any is packed. */
  sample({ count, data }: Rows): void {
    const wanted = Math.min(count, SAMPLED_POINTS - this.#sampled);
    this.#usedBits |= this.#bitsIn(dataViewOf(data), wanted);
    this.#sampled += wanted;
  }

  /** Writes the colour of each record into the point's field at `to`. */
  pack(records: DataView, points: DataView, to: number, pointStep: number, count: number): void {
    const shift = this.#usedBits > 0 && this.#usedBits <= 0xff ? 0 : 8;
    for (let i = 0, at = this.#offset; i < count; i++, at += this.#recordLength) {
      points.setUint32(to + i * pointStep, shownColour(records, at, shift), true);
    }
    if (shift > 0 || !this.#warn || this.#bitsIn(records, count) <= 0xff) return;
    const message =
      "the colours start as 8-bit values and then exceed 255: rgb is clipped, red_16 and the like are not";
    this.#warn({ code: "rounded", message });
    this.#warn = undefined;
  }

  #bitsIn(records: DataView, count: number): number {
    let bits = 0;
    for (let i = 0, at = this.#offset; i < count; i++, at += this.#recordLength) {
      bits |= records.getUint16(at, true) | records.getUint16(at + 2, true) | records.getUint16(at + 4, true);
    }
    return bits;
  }
}
