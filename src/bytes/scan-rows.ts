import { Datatype } from "../datatype.js";
import { type RowPlan, VALUES_PER_CALL } from "../kernels/row-plan.js";
import { POWERS_OF_TEN } from "./decimal.js";
import { EXACT_DIGITS, isNearFloat32Tie, scanValue, storeInteger } from "./scan-number.js";

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const MINUS = 0x2d;
const ZERO = 0x30;
// Module constants, which the engine folds into the loop; imported ones it would load each time.
const { FLOAT32, FLOAT64 } = Datatype;
const POWERS = POWERS_OF_TEN;
const RECIPROCALS = /* @__PURE__ */ POWERS.map((power) => 1 / power);

/** Where a scan stands. `text` ends in a line end. */
export interface RowScan {
  readonly text: Uint8Array;
  at: number;
  /** The byte between two values. */
  readonly separator: number;
  /** The byte that serves as the decimal mark. */
  readonly point: number;
}

/**
 * Reads some of the rows for points `row` to `limit`, while they are regular: one separator between values, and then a
 * line end. Returns the row at which it stopped, with `scan.at` at its start. If it read none, that row needs a more
 * patient reader.
 */
export type ScanRows = (scan: RowScan, plan: RowPlan, target: DataView, row: number, limit: number) => number;

/** The plain `ScanRows`. It is one function, short decimals included, because a call for each value doubles its time. */
export function scanRegularRows(scan: RowScan, plan: RowPlan, target: DataView, row: number, limit: number): number {
  const { text, separator, point } = scan;
  const { datatypes, offsets, step } = plan;
  const last = datatypes.length - 1;
  limit = Math.min(limit, row + VALUES_PER_CALL / datatypes.length);
  for (let { at } = scan; row < limit && at < text.length; row++) {
    for (let cell = 0; cell <= last; cell++) {
      const datatype = datatypes[cell] as Datatype;
      const offset = row * step + offsets[cell];
      const start = at;
      const negative = +(text[at] === MINUS);
      at += negative;
      let whole = 0;
      let digit = text[at] - ZERO;
      for (; digit >>> 0 < 10; digit = text[++at] - ZERO) whole = (Math.imul(whole, 10) + digit) | 0;
      const wholeDigits = at - start - negative;
      let fraction = 0;
      let places = 0;
      let significant = 0;
      if (digit === point - ZERO) {
        const first = ++at;
        while (text[at] === ZERO) at++;
        significant = at;
        for (digit = text[at] - ZERO; digit >>> 0 < 10; digit = text[++at] - ZERO) {
          fraction = (Math.imul(fraction, 10) + digit) | 0;
        }
        significant = at - significant;
        places = at - first;
      }
      // Each half fits an int32, and the two together a double.
      let isDone = wholeDigits > 0 && wholeDigits <= 9 && significant <= 9 && wholeDigits + places <= EXACT_DIGITS;
      if (isDone && (digit === separator - ZERO || digit <= SPACE - ZERO)) {
        const digits = (whole * POWERS[places] + fraction) * (1 - 2 * negative);
        if (datatype === FLOAT32) {
          const value = digits * RECIPROCALS[places];
          target.setFloat32(offset, value, true);
          isDone = !isNearFloat32Tie(value);
        } else if (datatype === FLOAT64) target.setFloat64(offset, digits / POWERS[places], true);
        else isDone = places === 0 && storeInteger(negative ? 0 - whole : whole, datatype, target, offset);
      } else isDone = false;
      if (!isDone) at = scanValue(text, start, datatype, target, offset, point);
      if (at < 0 || (cell < last && text[at++] !== separator)) return row;
    }
    if (text[at] === SPACE) at++;
    if (text[at] === CR && at + 1 < text.length) at++;
    if (text[at++] !== LF) return row;
    scan.at = at;
  }
  return row;
}
