import { bytesOf } from "../../src/bytes/allocate.js";
import { Datatype, sizeOf } from "../../src/datatype.js";
import type { Field } from "../../src/field.js";
import { copyRuns } from "../../src/kernels/copy.js";
import { type Block, CELL_BYTES } from "./table.js";

/** A field, and where a block holds its values. */
export interface ColumnPlacement {
  field: Field;
  column: number;
  /** The type that the block has them in: the field's own, or float64. */
  readAs: Datatype;
  /** 255 for a colour from 0 to 1 that becomes a byte, or else 1. */
  scale: number;
}

const SIGN = 1 << 31;
const QUIET_NAN = 0x7fc0_0000;

/** Moves one column of a block of `width` columns into the points that start at byte `to` of `points`. */
export function narrowColumn(
  block: Block,
  width: number,
  placement: ColumnPlacement,
  points: DataView,
  to: number,
  step: number,
): void {
  const { field, column, readAs } = placement;
  const isSame = readAs === field.datatype;
  const move = isSame ? copyCells : field.datatype === Datatype.FLOAT32 ? narrowToFloat32 : narrowToInteger;
  move(block.cells, column * CELL_BYTES, width * CELL_BYTES, block.count, points, to + field.offset, step, placement);
}

/** Whether a block of `width` columns holds its points as they are to be. */
export function needsNoNarrowing(placements: readonly ColumnPlacement[], width: number): boolean {
  const isSame = ({ field, readAs }: ColumnPlacement): boolean =>
    readAs === field.datatype && sizeOf(readAs) === CELL_BYTES;
  return placements.length === width && placements.every(isSame);
}

// A function for each loop, so that the engine compiles each for the types that it sees.
type Move = (
  cells: DataView,
  from: number,
  stride: number,
  count: number,
  points: DataView,
  to: number,
  step: number,
  placement: ColumnPlacement,
) => void;

const copyCells: Move = (cells, from, fromStep, count, points, to, toStep, { readAs }) =>
  copyRuns(bytesOf(cells), bytesOf(points), [{ from, fromStep, to, toStep, size: sizeOf(readAs), swap: 1 }], count);

const narrowToFloat32: Move = (cells, from, stride, count, points, to, step) => {
  for (; count-- > 0; from += stride, to += step) {
    const value = cells.getFloat64(from, true);
    // An engine may store any bits for NaN, so they are spelled out.
    if (Number.isNaN(value)) points.setInt32(to, (cells.getInt32(from + 4, true) & SIGN) | QUIET_NAN, true);
    else points.setFloat32(to, value, true);
  }
};

const narrowToInteger: Move = (cells, from, stride, count, points, to, step, { field, scale }) => {
  const size = sizeOf(field.datatype);
  for (; count-- > 0; from += stride, to += step) {
    const cell = cells.getFloat64(from, true);
    // A column that is not scaled has only whole numbers.
    const value = scale === 1 ? cell : Math.round(cell * scale);
    if (size === 1) points.setUint8(to, value);
    else if (size === 2) points.setUint16(to, value, true);
    else points.setUint32(to, value, true);
  }
};
