import type { Cloud } from "../cloud.js";
import { pointCount } from "../cloud.js";
import { counted, fail } from "../errors.js";

/** Refuses a length that is not finite and above zero. `what` reads "the leaf size". */
export function checkPositive(what: string, value: number): void {
  if (!(value > 0 && Number.isFinite(value))) fail("bad-argument", `${what} must be above 0, not ${value}`);
}

/** Refuses a count that is not a whole number from `least`. */
export function checkCount(what: string, value: number, least = 1): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  fail("bad-argument", `${what} must be a whole number from ${least}, not ${value}`);
}

/** Refuses a cloud with too few finite points. `what` reads "a plane". */
export function checkEnoughPoints(what: string, count: number, least: number): void {
  if (count < least)
    fail("out-of-range", `${what} needs ${counted(least, "finite point")}, but the cloud has ${count}`);
}

/** Refuses an index that is not one of the cloud's. */
export function checkIndices(cloud: Cloud, indices: ArrayLike<number>): void {
  const total = pointCount(cloud);
  for (let i = 0; i < indices.length; i++) {
    if (Number.isInteger(indices[i]) && indices[i] >= 0 && indices[i] < total) continue;
    fail("out-of-range", `indices[${i}] is ${indices[i]}, but the cloud has ${counted(total, "point")}`);
  }
}
