import { shortestFloat32 } from "./bytes/decimal.js";
import type { Cloud } from "./cloud.js";
import { readColumn } from "./columns.js";
import { Datatype } from "./datatype.js";
import { type Field, valueType } from "./field.js";

/** The least and greatest finite value of a field, if it has any. 64-bit integers are decimal strings. */
export interface FieldRange {
  min?: number | string;
  max?: number | string;
  nonFinite: number;
}

interface Extremes {
  min: number | bigint;
  max: number | bigint;
  nonFinite: number;
}

/** Finds each field's range, a batch at a time. */
export class FieldRanges {
  readonly #fields: readonly Field[];
  readonly #extremes: Extremes[];

  constructor(fields: readonly Field[]) {
    this.#fields = fields;
    this.#extremes = fields.map(() => ({ min: Infinity, max: -Infinity, nonFinite: 0 }));
  }

  add(batch: Cloud): void {
    batch.fields.forEach((field, i) => {
      const values = readColumn(batch, field);
      let { min, max, nonFinite } = this.#extremes[i];
      for (let at = 0; at < values.length; at++) {
        const value = values[at];
        if (typeof value === "number" && !Number.isFinite(value)) nonFinite++;
        else {
          if (value < min) min = value;
          if (value > max) max = value;
        }
      }
      this.#extremes[i] = { min, max, nonFinite };
    });
  }

  result(): FieldRange[] {
    return this.#extremes.map(({ min, max, nonFinite }, i) => {
      const isSingle = valueType(this.#fields[i]) === Datatype.FLOAT32;
      const spell = (value: number | bigint): number | string =>
        typeof value === "bigint" ? String(value) : isSingle ? Number(shortestFloat32(value)) : value;
      return min > max ? { nonFinite } : { min: spell(min), max: spell(max), nonFinite };
    });
  }
}
