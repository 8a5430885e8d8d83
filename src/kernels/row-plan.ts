import { sizeOf } from "../datatype.js";
import type { Field } from "../field.js";

/** The values of a text row, one by one: the field, datatype and offset of each. */
export interface RowPlan {
  readonly fields: readonly Field[];
  readonly datatypes: Uint8Array;
  readonly offsets: Uint32Array;
  readonly step: number;
}

/** Engines optimise a function that is called often better than one that they must replace in mid-loop. */
export const VALUES_PER_CALL = 512;

/** How many values a row of these fields has. */
export function valueCount(fields: readonly Field[]): number {
  return fields.reduce((sum, field) => sum + field.count, 0);
}

/** The row that holds these fields in turn, for points of `step` bytes. */
export function planRows(fields: readonly Field[], step: number): RowPlan {
  const owners: Field[] = [];
  const offsets: number[] = [];
  for (const field of fields) {
    for (let i = 0; i < field.count; i++) {
      owners.push(field);
      offsets.push(field.offset + i * sizeOf(field.datatype));
    }
  }
  const datatypes = Uint8Array.from(owners, (field) => field.datatype);
  return { fields: owners, datatypes, offsets: Uint32Array.from(offsets), step };
}
