import { Datatype, sizeOf } from "../../src/datatype.js";
import type { Field } from "../../src/field.js";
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
  const { field, column, readAs, scale } = placement;
  const { cells, count } = block;
  const [size, stride] = [sizeOf(field.datatype), width * CELL_BYTES];
  const end = count * stride;
  let from = column * CELL_BYTES;
  to += field.offset;
  if (readAs === field.datatype && size === 8) {
    for (; from < end; from += stride, to += step) {
      points.setInt32(to, cells.getInt32(from, true), true);
      points.setInt32(to + 4, cells.getInt32(from + 4, true), true);
    }
  } else if (readAs === field.datatype) {
    for (; from < end; from += stride, to += step) {
      for (let i = 0; i < size; i++) points.setUint8(to + i, cells.getUint8(from + i));
    }
  } else if (field.datatype === Datatype.FLOAT32) {
    for (; from < end; from += stride, to += step) {
      const value = cells.getFloat64(from, true);
      // An engine may store any bits for NaN, so they are spelled out.
      if (Number.isNaN(value)) points.setInt32(to, (cells.getInt32(from + 4, true) & SIGN) | QUIET_NAN, true);
      else points.setFloat32(to, value, true);
    }
  } else {
    for (; from < end; from += stride, to += step) {
      const value = Math.round(cells.getFloat64(from, true) * scale);
      if (size === 1) points.setUint8(to, value);
      else if (size === 2) points.setUint16(to, value, true);
      else points.setUint32(to, value, true);
    }
  }
}
