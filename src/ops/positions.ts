import { dataViewOf } from "../bytes/allocate.js";
import { type Cloud, pointBytes, pointCount } from "../cloud.js";
import { column } from "../columns.js";
import { Datatype } from "../datatype.js";
import { fail } from "../errors.js";
import { coordinateFields, type Field, listFields } from "../field.js";
import { validateCloud } from "../validate.js";

/** A point or a direction. */
export type Vector3 = readonly [x: number, y: number, z: number];

/** The finite points of a cloud, as doubles, so that map coordinates keep their precision. */
export interface Positions {
  readonly count: number;
  /** x, y and z of each in turn. */
  readonly xyz: Float64Array;
  /** The index of each in the cloud, ascending. */
  readonly indices: Uint32Array;
}

/** A cloud's x, y and z fields, or an error that says what it has instead. */
export function requireCoordinates(cloud: Cloud): Field[] {
  validateCloud(cloud);
  const fields = coordinateFields(cloud.fields).filter((field) => field.count === 1);
  if (fields.length < 3) fail("field-mismatch", `this needs coordinates x, y and z, but ${listFields(cloud.fields)}`);
  return fields;
}

/** The points that every operation works on: those whose coordinates are finite. */
export function positionsOf(cloud: Cloud): Positions {
  const fields = requireCoordinates(cloud);
  const total = pointCount(cloud);
  const xyz = new Float64Array(3 * total);
  if (fields.every((field) => field.datatype === Datatype.FLOAT32)) copyFloat32(cloud, fields, xyz);
  else for (const [axis, { name }] of fields.entries()) interleave(column(cloud, name, "float64"), axis, xyz);
  const indices = new Uint32Array(total);
  const count = keepFinite(xyz, indices);
  return { count, xyz: xyz.subarray(0, 3 * count), indices: indices.subarray(0, count) };
}

function copyFloat32(cloud: Cloud, fields: readonly Field[], xyz: Float64Array): void {
  const view = dataViewOf(pointBytes(cloud));
  const [x, y, z] = fields.map((field) => field.offset);
  const { pointStep, isBigEndian } = cloud;
  for (let to = 0, at = 0; to < xyz.length; to += 3, at += pointStep) {
    xyz[to] = view.getFloat32(at + x, !isBigEndian);
    xyz[to + 1] = view.getFloat32(at + y, !isBigEndian);
    xyz[to + 2] = view.getFloat32(at + z, !isBigEndian);
  }
}

function interleave(values: Float64Array, axis: number, xyz: Float64Array): void {
  for (let i = 0; i < values.length; i++) xyz[3 * i + axis] = values[i];
}

function keepFinite(xyz: Float64Array, indices: Uint32Array): number {
  let count = 0;
  for (let i = 0; i < indices.length; i++) {
    const x = xyz[3 * i];
    const y = xyz[3 * i + 1];
    const z = xyz[3 * i + 2];
    // Zero times a number is NaN only where the number is NaN or infinite.
    if (0 * x + 0 * y + 0 * z !== 0) continue;
    xyz[3 * count] = x;
    xyz[3 * count + 1] = y;
    xyz[3 * count + 2] = z;
    indices[count++] = i;
  }
  return count;
}
