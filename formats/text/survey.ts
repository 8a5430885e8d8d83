import { POWERS_OF_TEN, shortestFloat32 } from "../../src/bytes/decimal.js";
import { isSurelyPrintedAs } from "../../src/bytes/print-number.js";
import { Datatype } from "../../src/datatype.js";
import { keyOf } from "../../src/meanings.js";
import { AXES, CHANNELS } from "./names.js";

const POWERS = POWERS_OF_TEN;
/** Colours from 0 to 1 are printed with six places or more. */
const BYTE_SLACK = 255e-6;
const FAR = 2048;
/** Whole numbers below this are float32s, and are written as they are. */
const SIX_DIGITS = 1e6;

/**
 * Whether the nearest float32 may lie a tenth of a millimetre or more from a coordinate in metres. Beyond the safe
 * integers, a double no longer tells whether a number is a float32 exactly.
 */
export function isFar(value: number): boolean {
  return Math.abs(value) >= FAR && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
}

/** What a survey has found, as plain data. */
export type SurveyFacts = Pick<
  Survey,
  "least" | "greatest" | "isWhole" | "fitsFloat32" | "fitsAsCoordinate" | "isByteFraction"
>;

/** What the values of a column have in common, from which its type follows. */
export class Survey {
  least = Infinity;
  greatest = -Infinity;
  isWhole = true;
  /** Whether every value has the digits that its nearest float32 is written with. */
  fitsFloat32 = true;
  /** The same for a coordinate, which must be a float32 exactly where it `isFar`. */
  fitsAsCoordinate = true;
  /** Whether every value is a byte divided by 255. */
  isByteFraction = true;
  /** The first cell that holds no number. */
  word?: { cell: string; line: number };

  /** Takes in `count` little-endian doubles, `step` bytes apart. */
  add(cells: DataView, offset: number, step: number, count: number): void {
    // Nothing can change the type of a column that needs float64.
    if (!this.isWhole && !this.fitsFloat32 && !this.fitsAsCoordinate && !this.isByteFraction) return;
    // Each question has a small loop of its own, which the engine compiles far better than one for all.
    const end = offset + count * step;
    this.#addRange(cells, offset, step, end);
    this.isWhole &&= areWhole(cells, offset, step, end);
    this.isByteFraction &&= areByteFractions(cells, offset, step, end);
    const reach = Math.max(-this.least, this.greatest);
    if (this.isWhole && reach < SIX_DIGITS) return;
    if (this.fitsFloat32 || this.fitsAsCoordinate) this.#addDigits(cells, offset, step, end);
    if (reach >= FAR) this.fitsAsCoordinate &&= areExactWhereFar(cells, offset, step, end);
  }

  /** Takes in what a survey of further values found. */
  merge(facts: SurveyFacts): void {
    this.least = Math.min(this.least, facts.least);
    this.greatest = Math.max(this.greatest, facts.greatest);
    this.isWhole &&= facts.isWhole;
    this.fitsFloat32 &&= facts.fitsFloat32;
    this.fitsAsCoordinate &&= facts.fitsAsCoordinate;
    this.isByteFraction &&= facts.isByteFraction;
  }

  #addRange(cells: DataView, at: number, step: number, end: number): void {
    let { least, greatest } = this;
    for (; at < end; at += step) {
      const value = cells.getFloat64(at, true);
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
    this.least = least;
    this.greatest = greatest;
  }

  #addDigits(cells: DataView, at: number, step: number, end: number): void {
    for (at = skipFloat32Digits(cells, at, step, end); at < end; at = skipFloat32Digits(cells, at + step, step, end)) {
      const magnitude = Math.abs(cells.getFloat64(at, true));
      if (keepsDigitsAsFloat32(magnitude)) continue;
      this.fitsFloat32 = false;
      this.fitsAsCoordinate &&= isFar(magnitude);
      if (!this.fitsAsCoordinate) return;
    }
  }

  /** Whether there was any value but NaN. */
  get hasNumbers(): boolean {
    return this.least <= this.greatest;
  }

  /** Whether every value is a whole number in this range. */
  isWithin(least: number, greatest: number): boolean {
    return this.isWhole && this.least >= least && this.greatest <= greatest;
  }

  /** The type for a field of this name. At the very ends of 64 bits, doubles cannot tell whether it fits. */
  datatype(name: string): Datatype {
    if (CHANNELS.includes(name) || name === "alpha") {
      if (this.isWithin(0, 0xff)) return Datatype.UINT8;
      if (this.isWithin(0, 0xffff)) return Datatype.UINT16;
    }
    const isMeasure = AXES.includes(name) || /^(?:intensity|n[xyz]|normal[xyz]|curvature)$/.test(keyOf(name));
    const fits = AXES.includes(name) ? this.fitsAsCoordinate : this.fitsFloat32;
    if (
      this.hasNumbers &&
      !(isMeasure && this.isWithin(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER)) &&
      !(isMeasure && fits)
    ) {
      if (this.isWithin(-(2 ** 31), 2 ** 31 - 1)) return Datatype.INT32;
      if (this.isWithin(0, 2 ** 32 - 1)) return Datatype.UINT32;
      if (this.isWithin(0, 2 ** 64)) return Datatype.UINT64;
      if (this.isWithin(-(2 ** 63), 2 ** 63)) return Datatype.INT64;
    }
    return fits ? Datatype.FLOAT32 : Datatype.FLOAT64;
  }
}

/** The type for each column. The coordinates share one, so that no axis is coarser than another. */
export function guessTypes(names: readonly string[], surveys: readonly Survey[]): Datatype[] {
  const own = surveys.map((survey, i) => survey.datatype(names[i]));
  const isWide = own.some((datatype, i) => AXES.includes(names[i]) && datatype === Datatype.FLOAT64);
  return own.map((datatype, i) =>
    isWide && AXES.includes(names[i]) && datatype === Datatype.FLOAT32 ? Datatype.FLOAT64 : datatype,
  );
}

function areWhole(cells: DataView, at: number, step: number, end: number): boolean {
  for (; at < end; at += step) {
    const value = cells.getFloat64(at, true);
    if (value - Math.trunc(value) !== 0 || Object.is(value, -0)) return false;
  }
  return true;
}

function areByteFractions(cells: DataView, at: number, step: number, end: number): boolean {
  for (; at < end; at += step) {
    const value = cells.getFloat64(at, true);
    if (!(value >= 0 && value <= 1 && Math.abs(value * 255 - Math.round(value * 255)) < BYTE_SLACK)) return false;
  }
  return true;
}

function areExactWhereFar(cells: DataView, at: number, step: number, end: number): boolean {
  for (; at < end; at += step) {
    const value = cells.getFloat64(at, true);
    if (isFar(value) && Math.fround(value) !== value) return false;
  }
  return true;
}

// Where the first value lies that the quick test is unsure of.
function skipFloat32Digits(cells: DataView, at: number, step: number, end: number): number {
  while (at < end && isSurelyPrintedAs(Math.abs(cells.getFloat64(at, true)))) at += step;
  return at;
}

/** Whether the shortest digits of the nearest float32 are this number's own. Six digits always are. */
export function keepsDigitsAsFloat32(magnitude: number): boolean {
  const single = Math.fround(magnitude);
  if (!(magnitude >= 1e-9 && magnitude < 1e6)) {
    if (magnitude === 0 || !Number.isFinite(magnitude)) return true;
    return single > 0 && single < Infinity && Number(shortestFloat32(single)) === magnitude;
  }
  let places = 0;
  while (magnitude * POWERS[places] < 1e5) places++;
  for (const last = places + 3; places <= last; places++) {
    const scaled = single * POWERS[places];
    const digits = Math.floor(scaled + 0.5);
    const nearest = digits / POWERS[places];
    // Midway between two decimals, a writer may print either.
    if (nearest === magnitude || (digits - scaled === 0.5 && (digits - 1) / POWERS[places] === magnitude)) return true;
    if (Math.fround(nearest) === single) return false;
  }
  return false;
}
