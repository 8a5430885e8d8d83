import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Cloud } from "../../src/cloud.js";
import { Datatype, isFloat } from "../../src/datatype.js";
import { type Field, fieldSize, valueType } from "../../src/field.js";
import { type Extent, FULL_16_BITS } from "../../src/levels.js";
import { type Attribute, AXES, type Scaling } from "./attributes.js";
import { type LasKernel, lasKernel } from "./kernel.js";
import { COLUMNS, GREATEST, LEAST, MOVED, PIECE_POINTS, POINTS, RECORDS, WIDEST } from "./kernel-memory.js";
import { isVerbatim } from "./store.js";

/** Finite values, and their extent. */
export interface FiniteValues {
  values: Float64Array;
  extent: Extent;
}

/** What became of an axis: the extent of its steps, and the most that a value moved, or -1 if none has changed. */
export interface Quantized {
  extent: Extent;
  moved: number;
}

/**
 * A piece of a cloud in the kernel's memory, until the next takes its place. It does the usual cases quickly, and
 * gives nothing or false for any other, which is then left to the plain code.
 */
export class Staged {
  readonly #kernel: LasKernel;
  readonly #view: DataView;
  readonly #count: number;
  readonly #pointStep: number;
  /** The field that is in the column after the axes. */
  #other: { field: Field; widened: FiniteValues | undefined } | undefined;

  /** Stages at least one point, and at most a piece. */
  static of(points: Cloud): Staged | undefined {
    const kernel = !points.isBigEndian && points.pointStep <= WIDEST && lasKernel();
    return kernel ? new Staged(kernel, points) : undefined;
  }

  private constructor(kernel: LasKernel, { data, width, pointStep }: Cloud) {
    kernel.memory.set(data, POINTS);
    this.#kernel = kernel;
    this.#view = dataViewOf(kernel.memory);
    this.#count = width;
    this.#pointStep = pointStep;
  }

  /** The values of a float field if all are finite, in the column of that number. */
  widen(field: Field, column: number): FiniteValues | undefined {
    if (!isFloat(valueType(field)) || field.count !== 1) return undefined;
    const at = COLUMNS + 8 * PIECE_POINTS * column;
    if (!this.#kernel.widen(POINTS + field.offset, this.#pointStep, fieldSize(field), at, this.#count))
      return undefined;
    return { values: new Float64Array(this.#view.buffer, at, this.#count), extent: this.#extent };
  }

  /** The same for a field that is no axis. */
  valuesOf(field: Field): FiniteValues | undefined {
    if (this.#other?.field !== field) this.#other = { field, widened: this.widen(field, AXES.length) };
    return this.#other.widened;
  }

  /** The values of a float field that a 16-bit attribute holds exactly, as with most intensities. */
  wordsOf(field: Field, { datatype, count, scalings }: Attribute): Float64Array | undefined {
    const widened = datatype === Datatype.UINT16 && count === 1 && !scalings ? this.valuesOf(field) : undefined;
    if (!widened || widened.extent[0] < 0 || widened.extent[1] > FULL_16_BITS) return undefined;
    return this.#kernel.isWhole(widened.values.byteOffset, this.#count) ? widened.values : undefined;
  }

  /** Zeroed records of at most `WIDEST` bytes, for `quantize` and `store` to fill. */
  startRecords(recordLength: number): Uint8Array {
    return this.#kernel.memory.subarray(RECORDS, RECORDS + this.#count * recordLength).fill(0);
  }

  /** Stores the values of an axis that `widen` gave, if all lie on the grid's range. */
  quantize(values: Float64Array, field: Field, grid: Scaling, at: number, recordLength: number): Quantized | undefined {
    const [isFloat32, { scale, offset }] = [Number(field.datatype === Datatype.FLOAT32), grid];
    this.#kernel.quantize(values.byteOffset, this.#count, isFloat32, scale, offset, RECORDS + at, recordLength);
    const extent = this.#extent;
    return extent.every((end) => end === (end | 0)) ? { extent, moved: this.#view.getFloat64(MOVED, true) } : undefined;
  }

  /** Stores a field in its attribute, and tells whether it could. */
  store(field: Field, attribute: Attribute, recordLength: number): boolean {
    const to = RECORDS + attribute.offset;
    if (isVerbatim(field, attribute)) {
      this.#kernel.copyRun(POINTS + field.offset, this.#pointStep, to, recordLength, this.#count, fieldSize(field));
      return true;
    }
    const words = this.wordsOf(field, attribute);
    if (words) this.#kernel.storeWords(words.byteOffset, this.#count, to, recordLength);
    return words !== undefined;
  }

  get #extent(): Extent {
    return [this.#view.getFloat64(LEAST, true), this.#view.getFloat64(GREATEST, true)];
  }
}
