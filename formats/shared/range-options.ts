import { expected } from "../../src/codec/option-parsers.js";
import { declareOptions } from "../../src/codec/option-spec.js";
import { fail } from "../../src/errors.js";

/** Which readings of a lidar become points. */
export interface RangeOptions {
  /** Lidars: keeps the readings from `min` to `max` metres. */
  range?: { min: number; max: number };
}

function parseRange(text: string): { min: number; max: number } {
  const parts = text.split(":");
  const [min, max] = [Number(parts[0]), parts[1] ? Number(parts[1]) : Number.POSITIVE_INFINITY];
  if (parts.length === 2 && min >= 0 && min <= max) return { min, max };
  return expected("MIN:MAX in metres, as in 0.4:100. Either may be left out");
}

/** The option of every lidar whose readings we turn into points. */
export const RANGE_OPTIONS = declareOptions<RangeOptions>(
  { group: "Lidars", purpose: "a lidar's packets and scans" },
  { range: { value: "MIN:MAX", help: "keep the readings between these distances, in metres", parse: parseRange } },
);

/** Refuses a range that nothing can lie in. */
export function checkedRange({ min, max } = { min: -Infinity, max: Infinity }): { min: number; max: number } {
  return min <= max ? { min, max } : fail("bad-argument", `the range from ${min} to ${max} is empty`);
}
