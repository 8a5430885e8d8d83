import { allocate } from "../../bytes/allocate.js";
import { arrayOver, type Column, type Datatype, isBigInt, sizeOf } from "../../datatype.js";
import type { Cells } from "./cells.js";

/** How a cell's values become one. */
export type Rule = "mean" | "rounded mean" | "floored mean" | "commonest";

type Integers = Record<number, number | bigint> & { subarray(start: number, end: number): { sort(): unknown } };

// Up to here, sorting by insertion beats calling the built-in sort.
const FEW_VALUES = 32;

/** One point's worth of `values` for each cell, whose members are indices of points with `width` values each. */
export function summarize(values: Column, datatype: Datatype, width: number, cells: Cells, rule: Rule): Column {
  const { count, members, starts } = cells;
  const create = (length: number): Column => arrayOver(allocate(length * sizeOf(datatype)), datatype);
  const result = create(count * width);
  for (let element = 0; element < width; element++) {
    if (rule === "commonest") {
      const grouped = gather(values.subarray(element), width, members, create(members.length));
      for (let i = 0; i < count; i++) result[i * width + element] = commonest(grouped, starts[i], starts[i + 1]);
      continue;
    }
    const numbers = isBigInt(datatype) ? Float64Array.from(values as BigInt64Array, Number) : (values as Float64Array);
    const means = meansOf(numbers.subarray(element), width, cells);
    for (let i = 0; i < count; i++) {
      const mean = rule === "mean" ? means[i] : Math.floor(rule === "rounded mean" ? means[i] + 0.5 : means[i]);
      result[i * width + element] = isBigInt(datatype) ? BigInt(mean) : mean;
    }
  }
  return result;
}

function gather(values: Column, step: number, members: Uint32Array, into: Column): Column {
  for (let i = 0; i < members.length; i++) into[i] = values[members[i] * step];
  return into;
}

function meansOf(values: ArrayLike<number>, step: number, { count, members, starts }: Cells): Float64Array {
  const means = new Float64Array(count);
  for (let cell = 0; cell < count; cell++) {
    const start = starts[cell];
    const end = starts[cell + 1];
    // Summing differences keeps the digits of map coordinates and of times since the epoch.
    const first = values[members[start] * step];
    let sum = 0;
    for (let i = start + 1; i < end; i++) sum += values[members[i] * step] - first;
    if (sum === 0) means[cell] = first;
    else if (Number.isFinite(sum)) means[cell] = first + sum / (end - start);
    else means[cell] = meanWithoutNaN(Array.from(members.subarray(start, end), (member) => values[member * step]));
  }
  return means;
}

function meanWithoutNaN(values: readonly number[]): number {
  const known = values.filter((value) => !Number.isNaN(value));
  return known.length > 0 ? known.reduce((sum, value) => sum + value / known.length, 0) : Number.NaN;
}

/** The smallest of the values that occur most often. It may reorder them. */
function commonest(values: Integers, start: number, end: number): number | bigint {
  let best = values[start];
  let same = 0;
  for (let i = start; i < end; i++) if (values[i] === best) same++;
  if (2 * same > end - start) return best;
  sort(values, start, end);
  for (let i = start, run = 0, longest = 0; i < end; i++) {
    run = i > start && values[i] === values[i - 1] ? run + 1 : 1;
    if (run <= longest) continue;
    longest = run;
    best = values[i];
  }
  return best;
}

function sort(values: Integers, start: number, end: number): void {
  if (end - start > FEW_VALUES) {
    values.subarray(start, end).sort();
    return;
  }
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let at = i;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
