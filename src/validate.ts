import type { Cloud } from "./cloud.js";
import { isDatatype } from "./datatype.js";
import { fail, quote } from "./errors.js";
import { describeType, type Field, fieldSize, type Layout, repeatedName } from "./field.js";

function isCount(value: number): boolean {
  return Number.isSafeInteger(value) && value >= 0;
}

/** Everything that is wrong with a layout. Fields may be unsorted, unaligned, apart or overlapping. */
export function layoutProblems({ fields, pointStep }: Layout): string[] {
  if (!isCount(pointStep)) return [`the point step is ${pointStep}, not a whole number of bytes`];
  const repeated = repeatedName(fields);
  const problems = repeated === undefined ? [] : [`field ${quote(repeated)} appears twice`];
  for (const field of fields) {
    const problem = fieldProblem(field, pointStep);
    if (problem) problems.push(`field ${quote(String(field.name))} ${problem}`);
  }
  return problems;
}

function fieldProblem(field: Field, pointStep: number): string | undefined {
  const { name, offset, datatype, count } = field;
  if (typeof name !== "string") return "has no name";
  if (!isDatatype(datatype)) return `has datatype ${datatype}; the datatypes are 1 to 11`;
  if (!isCount(count) || count === 0) return `has count ${count}; it must be 1 or more`;
  if (!isCount(offset)) return `has offset ${offset}, not a whole number of bytes`;
  if (offset + fieldSize(field) <= pointStep) return undefined;
  return `(${describeType(field)} at offset ${offset}) ends outside its point of ${pointStep} bytes`;
}

/** What is wrong with a cloud's shape, row step and amount of data. */
export function dataProblems({ width, height, pointStep, rowStep, data }: Cloud): string[] {
  if (!isCount(width) || !isCount(height)) return [`width ${width} and height ${height} must be whole numbers`];
  if (!ArrayBuffer.isView(data) || data.BYTES_PER_ELEMENT !== 1) return ["data must be a Uint8Array"];
  const rowSize = width * pointStep;
  if (rowSize * height === 0) return [];
  if (height > 1 && !(isCount(rowStep) && rowStep >= rowSize)) {
    return [`the row step is ${rowStep}, but a row of ${width} points takes ${rowSize} bytes`];
  }
  const needed = height > 1 ? (height - 1) * rowStep + rowSize : rowSize;
  if (data.length >= needed) return [];
  return [`the data has only ${data.length} bytes; ${width} × ${height} points of ${pointStep} bytes need ${needed}`];
}

/** Throws a `bad-layout` error unless every field lies inside its point and every point inside the data. */
export function validateCloud(cloud: Cloud): void {
  if (!Array.isArray(cloud?.fields)) fail("bad-argument", "expected a cloud: an object with fields, a shape and data");
  if (typeof (cloud.stamp ?? 0n) !== "bigint") {
    fail("bad-argument", `a stamp is a bigint of nanoseconds, not a ${typeof cloud.stamp}`);
  }
  const problems = [...layoutProblems(cloud), ...dataProblems(cloud)];
  if (problems.length > 0) fail("bad-layout", problems.join("; "));
}
