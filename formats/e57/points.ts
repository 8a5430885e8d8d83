import { allocate, allocateUnfilled } from "../../src/bytes/allocate.js";
import { type Cloud, headerOf } from "../../src/cloud.js";
import { writeColumn } from "../../src/columns.js";
import { arrayOver, type Column, infoOf, isBigInt, isFloat } from "../../src/datatype.js";
import { fail, quote } from "../../src/errors.js";
import { type Field, fieldSize } from "../../src/field.js";
import { convertValues } from "../../src/kernels/convert.js";
import { applyPose } from "../../src/transform.js";
import type { Scan } from "./document.js";
import { CARTESIAN, type E57Plan, SCAN_NUMBER, SPHERICAL } from "./fields.js";
import type { Records } from "./records.js";
import type { Values } from "./value-stream.js";

const DIRECTION_ONLY = 1;

/** Records as points in the file's frame. `onDirectionLost` is called where a point had a direction and no range. */
export function pointsOf(
  records: Records,
  scan: Scan,
  { layout, members }: E57Plan,
  onDirectionLost: () => void,
): Cloud {
  const { count, values } = records;
  const isCartesian = CARTESIAN.every((name) => values.has(name));
  if (!isCartesian) addCartesian(records);
  if (members.includes(SCAN_NUMBER)) values.set(SCAN_NUMBER, new Float64Array(count).fill(scan.index));
  const columns = layout.fields.map((field, i) => columnOf(values.get(members[i]), field, count));
  const states = values.get(isCartesian ? "cartesianInvalidState" : "sphericalInvalidState") ?? [];
  for (let i = 0; i < states.length; i++) {
    const state = Number(states[i]);
    if (state !== 0) columns[0][i] = columns[1][i] = columns[2][i] = Number.NaN;
    if (state === DIRECTION_ONLY && isCartesian) onDirectionLost();
  }
  const cloud = { ...headerOf(layout, { width: count, height: 1 }), data: allocateUnfilled(count * layout.pointStep) };
  for (const [i, field] of layout.fields.entries()) writeColumn(cloud, field, columns[i]);
  // What a pose moves is float64, so nothing is rounded.
  return scan.pose ? applyPose(cloud, scan.pose, false, () => {}) : cloud;
}

function addCartesian({ count, values }: Records): void {
  const [range, azimuth, elevation] = SPHERICAL.map((name) => values.get(name) as Values);
  const [x, y, z] = CARTESIAN.map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const level = Number(range[i]) * Math.cos(Number(elevation[i]));
    x[i] = level * Math.cos(Number(azimuth[i]));
    y[i] = level * Math.sin(Number(azimuth[i]));
    z[i] = Number(range[i]) * Math.sin(Number(elevation[i]));
  }
  for (const [i, axis] of [x, y, z].entries()) values.set(CARTESIAN[i], axis);
}

function columnOf(values: Values | undefined, field: Field, count: number): Column {
  const { datatype, name } = field;
  if (values && values.constructor === infoOf(datatype).array) return values;
  if (values && (values instanceof BigInt64Array || isBigInt(datatype))) {
    const converted = convertValues(values, datatype, field);
    if (converted.largestError === 0) return converted.values;
    fail("out-of-range", `${quote(name)} must be a float here, and has an integer that float64 cannot hold`);
  }
  const column = arrayOver(allocate(count * fieldSize(field)), datatype) as Float64Array;
  if (values) column.set(values as Float64Array);
  else if (isFloat(datatype)) column.fill(Number.NaN);
  return column;
}
