import { dataViewOf } from "../bytes/allocate.js";
import { type Datatype, infoOf } from "../datatype.js";
import {
  CELL_GREATEST,
  CELL_IS_FLOAT,
  CELL_LEAST,
  CELL_OFFSET,
  CELL_SIZE,
  CELL_STEP,
  CELLS,
  MOST_CELLS,
  PIECE,
} from "./row-memory.js";
import type { RowPlan } from "./row-plan.js";

/** Whether a kernel's memory has room for such a row. */
export function fitsKernel({ offsets, step }: RowPlan): boolean {
  return offsets.length <= MOST_CELLS && step <= PIECE;
}

/** Tells a kernel what a row holds. */
export function describeRow(memory: Uint8Array, { datatypes, offsets }: RowPlan): void {
  const view = dataViewOf(memory);
  for (let i = 0, cell = CELLS; i < offsets.length; i++, cell += CELL_STEP) {
    const { size, range } = infoOf(datatypes[i] as Datatype);
    view.setUint32(cell + CELL_OFFSET, offsets[i], true);
    view.setUint8(cell + CELL_SIZE, size);
    view.setUint8(cell + CELL_IS_FLOAT, range ? 0 : 1);
    view.setFloat64(cell + CELL_LEAST, Number(range?.[0]), true);
    view.setFloat64(cell + CELL_GREATEST, Number(range?.[1]), true);
  }
}
