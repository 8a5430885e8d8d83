import { type Cloud, pointCount } from "../../src/cloud.js";
import { fromColumns, readColumn } from "../../src/columns.js";
import { arrayOver, type Column, isBigInt, isFloat, sizeOf, typeNameOf } from "../../src/datatype.js";
import { diffClouds } from "../../src/diff.js";
import { counted, quote } from "../../src/errors.js";
import { type Field, findField, valueType } from "../../src/field.js";
import { formatPose } from "../../src/pose.js";

/** How closely another program's output must follow its input. */
export interface Leeway {
  /** Whether the values went through text, which has one NaN. */
  isText: boolean;
  tolerance?: number;
}

// The values as the field's own type, or else the index of one that is no value of that type.
function asTypeOf(field: Field, values: Column): Column | number {
  const datatype = valueType(field);
  const result = arrayOver(new Uint8Array(values.length * sizeOf(datatype)), datatype);
  for (const [i, value] of values.entries()) {
    if (!isFloat(datatype) && !Number.isInteger(Number(value))) return i;
    result[i] = isBigInt(datatype) ? BigInt(value) : Number(value);
    if (!isFloat(datatype) && BigInt(result[i]) !== BigInt(value)) return i;
  }
  return result;
}

function withOneNan(values: Column): Column {
  for (const [i, value] of values.entries()) if (Number.isNaN(value)) values[i] = Number.NaN;
  return values;
}

function compareField(expected: Cloud, field: Field, actual: Cloud, leeway: Leeway): string | undefined {
  const { name, count } = field;
  const found = findField(actual.fields, name);
  if (!found) return `field ${quote(name)} is missing`;
  if (found.count !== count) return `field ${quote(name)} has ${counted(found.count, "element")}, not ${count}`;
  const isRetyped = valueType(found) !== valueType(field);
  const stored = readColumn(actual, found);
  const values = isRetyped ? asTypeOf(field, stored) : stored;
  if (typeof values === "number") {
    const place = `field ${quote(name)}, point ${Math.floor(values / count)}`;
    return `${place}: ${stored[values]} is no ${typeNameOf(valueType(field))}`;
  }
  const alone = (column: Column): Cloud =>
    fromColumns({ [name]: { values: leeway.isText || isRetyped ? withOneNan(column) : column, count } });
  return diffClouds(alone(readColumn(expected, field)), alone(values), { tolerance: leeway.tolerance })?.message;
}

/**
 * The first thing that a program's output has lost or changed. It may add fields, reorder them, drop comments and
 * use any type that keeps the values.
 */
export function compareOutput(expected: Cloud, actual: Cloud, leeway: Leeway): string | undefined {
  if (pointCount(actual) !== pointCount(expected)) {
    return `${counted(pointCount(expected), "point")} became ${pointCount(actual)}`;
  }
  if (pointCount(expected) === 0) return undefined;
  for (const field of expected.fields) {
    const difference = compareField(expected, field, actual, leeway);
    if (difference) return difference;
  }
  if (expected.height > 1 && actual.height !== expected.height) {
    return `${expected.width} × ${expected.height} points became ${actual.width} × ${actual.height}`;
  }
  return expected.viewpoint && compareViewpoints(expected, actual, leeway);
}

/** The stamp or frame that a program has changed. It may make up one where there was none. */
export function compareHeaders(expected: Cloud, actual: Cloud): string | undefined {
  const { stamp, frameId } = expected;
  if (stamp && actual.stamp !== stamp) return `the stamp ${stamp} became ${actual.stamp}`;
  return frameId && actual.frameId !== frameId
    ? `the frame ${quote(frameId)} became ${quote(actual.frameId ?? "")}`
    : undefined;
}

function compareViewpoints(expected: Cloud, actual: Cloud, { tolerance = 0 }: Leeway): string | undefined {
  const [before, after] = [expected, actual].map(({ viewpoint }) => formatPose(viewpoint));
  // PCL, which defines the viewpoint, holds it as float32.
  const [ours, theirs] = [before, after].map((pose) => Float32Array.from(pose.split(" "), Number));
  const isKept = ours.every((value, i) => value === theirs[i] || Math.abs(value - theirs[i]) <= tolerance);
  return isKept ? undefined : `the viewpoint ${before} became ${after}`;
}
