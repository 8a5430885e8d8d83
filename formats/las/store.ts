import { allocate } from "../../src/bytes/allocate.js";
import { type Cloud, pointCount } from "../../src/cloud.js";
import { readColumn } from "../../src/columns.js";
import { arrayOver, infoOf, isBigInt, sizeOf } from "../../src/datatype.js";
import { type Field, fieldSize } from "../../src/field.js";
import { copyRuns } from "../../src/kernels/copy.js";
import { pack } from "../../src/kernels/repack.js";
import type { Attribute } from "./attributes.js";

/** Whether an attribute holds a field's own bytes, whatever the values. */
export function isVerbatim(field: Field, { datatype, count, bits, scalings }: Attribute): boolean {
  return field.datatype === datatype && field.count === count && !bits && !scalings;
}

/** A field's values as an attribute stores them, back to back. Undefined unless each would be read back exactly. */
export function storedBytes(batch: Cloud, field: Field, attribute: Attribute): Uint8Array | undefined {
  if (isVerbatim(field, attribute)) return pack(batch, [field]).data;
  const { datatype, count, bits, scalings } = attribute;
  if (field.count !== count || isBigInt(field.datatype) || isBigInt(datatype)) return undefined;
  const values = readColumn(batch, field) as Float64Array;
  const bytes = allocate(values.length * sizeOf(datatype));
  const stored = arrayOver(bytes, datatype) as Float64Array;
  const largest = bits?.mask ?? Number(infoOf(datatype).range?.[1] ?? Number.POSITIVE_INFINITY);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const scaling = scalings?.[i % count];
    stored[i] = scaling ? Math.round((value - scaling.offset) / scaling.scale) : value;
    const read = scaling ? stored[i] * scaling.scale + scaling.offset : stored[i];
    if (read !== value || stored[i] > largest || (value === 0 && !Object.is(read, value))) return undefined;
  }
  return bytes;
}

/** Values as near as an attribute can store them. One beyond its range is 0, and so is a fraction of a class or a count. */
export function nearestBytes(values: Float64Array, { name, datatype, bits, scalings }: Attribute): Uint8Array {
  const bytes = allocate(values.length * sizeOf(datatype));
  const stored = arrayOver(bytes, datatype) as Float64Array;
  const { range } = infoOf(datatype);
  if (!range) stored.set(values);
  else {
    const [least, greatest] = [Number(range[0]), bits?.mask ?? Number(range[1])];
    const isMeasure = /^(?:intensity|scan_angle|near_infrared)|_16$/.test(name);
    const scale = scalings?.[0].scale ?? 1;
    for (let i = 0; i < values.length; i++) {
      const nearest = Math.round(values[i] / scale);
      if (nearest >= least && nearest <= greatest && (isMeasure || nearest === values[i])) stored[i] = nearest;
    }
  }
  return bytes;
}

/** Puts the values of one attribute into the records for a batch. */
export function place(values: Uint8Array, attribute: Attribute, batch: Cloud, records: Uint8Array, step: number): void {
  const { offset, bits } = attribute;
  const size = fieldSize(attribute);
  if (bits) for (let i = 0; i < values.length; i++) records[offset + i * step] |= values[i] << bits.shift;
  else
    copyRuns(
      values,
      records,
      [{ from: 0, fromStep: size, to: offset, toStep: step, size, swap: 1 }],
      pointCount(batch),
    );
}
