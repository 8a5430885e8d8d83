import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Cloud } from "../../src/cloud.js";
import { Datatype } from "../../src/datatype.js";
import type { Field } from "../../src/field.js";
import type { TextPrinter } from "../../src/kernels/write-rows.js";
import { isFar } from "./survey.js";

// The fewest digits of the float32 612345.125 are 612345.1, which a reader of doubles puts 25 mm away. So coordinates
// far from the origin are printed with all their digits.

/** Whether any value of these float32 fields needs all its digits. The cloud is one little-endian row. */
export function reachesFar({ data, pointStep }: Cloud, axes: readonly Field[]): boolean {
  const view = dataViewOf(data);
  return axes.some(({ offset }) => {
    for (let at = offset; at < data.length; at += pointStep) if (isFar(view.getFloat32(at, true))) return true;
    return false;
  });
}

/** A line for each point, with the far values of `axes` as doubles. */
export function* printFarRows(printer: TextPrinter, rows: Cloud, axes: readonly Field[]): Generator<Uint8Array> {
  const view = dataViewOf(rows.data);
  const wide = new DataView(new ArrayBuffer(8));
  const asDouble: Field = { name: "", offset: 0, datatype: Datatype.FLOAT64, count: 1 };
  for (let at = 0; at < rows.data.length; at += rows.pointStep) {
    for (const field of rows.fields) {
      const value = axes.includes(field) ? view.getFloat32(at + field.offset, true) : 0;
      wide.setFloat64(0, value, true);
      if (isFar(value)) printer.printField(wide, 0, asDouble);
      else printer.printField(view, at, field);
    }
    printer.endRow();
    if (printer.isFull) yield printer.flush();
  }
  yield printer.flush();
}
