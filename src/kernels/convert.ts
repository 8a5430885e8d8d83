import { allocate } from "../bytes/allocate.js";
import { arrayOver, type Column, type Datatype, infoOf, isBigInt } from "../datatype.js";
import { fail, quote } from "../errors.js";
import type { Field } from "../field.js";

/** Values in another datatype, and the furthest that rounding moved any of them. */
export interface Converted {
  values: Column;
  largestError: number;
}

/** Converts a field's values to the nearest that `datatype` has. One that lies outside its range is refused. */
export function convertValues(source: Column, datatype: Datatype, field: Field): Converted {
  const { name, size, range } = infoOf(datatype);
  const values = arrayOver(allocate(source.length * size), datatype);
  const target: Record<number, number | bigint> = values;
  const wantsBigInt = isBigInt(datatype);
  let largestError = 0;
  for (let i = 0; i < source.length; i++) {
    const value = source[i];
    let nearest = value;
    let fits: boolean;
    if (range) {
      if (typeof value === "number") nearest = Math.round(value);
      fits = nearest >= range[0] && nearest <= range[1];
    } else {
      nearest = size === 4 ? Math.fround(Number(value)) : Number(value);
      fits = Number.isFinite(nearest) || !Number.isFinite(Number(value));
    }
    if (!fits) {
      const point = Math.floor(i / field.count);
      fail("out-of-range", `field ${quote(field.name)} is ${value} at point ${point}, which ${name} cannot hold`);
    }
    target[i] = wantsBigInt ? BigInt(nearest) : Number(nearest);
    const error = Math.abs(typeof value === "bigint" ? Number(BigInt(nearest) - value) : Number(nearest) - value);
    if (error > largestError) largestError = error;
  }
  return { values, largestError };
}
