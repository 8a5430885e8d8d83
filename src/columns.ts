import { allocate, bytesOf } from "./bytes/allocate.js";
import { type Cloud, type CloudMetadata, headerOf, metadataOf, pointCount, type Shape } from "./cloud.js";
import {
  type ArrayOfType,
  arrayOver,
  type Column,
  type Datatype,
  datatypeOf,
  findDatatype,
  sizeOf,
  type TypeName,
} from "./datatype.js";
import { fail, quote } from "./errors.js";
import { type Field, fieldSize, isColour, packedLayout, requireField, valueType } from "./field.js";
import { convertValues } from "./kernels/convert.js";
import { copyRuns } from "./kernels/copy.js";
import { pack } from "./kernels/repack.js";
import { validateCloud } from "./validate.js";

/** A copy of one field's values. The cloud is known to be valid. */
export function readColumn(cloud: Cloud, field: Field): Column {
  const { data } = pack(cloud, [field]);
  return arrayOver(data.buffer === cloud.data.buffer ? new Uint8Array(data) : data, valueType(field));
}

/** Writes one field's values into a little-endian cloud whose rows lie back to back. */
export function writeColumn(cloud: Cloud, field: Field, values: Column): void {
  const size = fieldSize(field);
  const run = { from: 0, fromStep: size, to: field.offset, toStep: cloud.pointStep, size, swap: 1 };
  copyRuns(bytesOf(values), cloud.data, [run], pointCount(cloud));
}

/**
 * A copy of one field as a typed array, with `count` values for each point. `rgb` and `rgba` come as a
 * `Uint32Array` of their bits. With `type`, values are converted to the nearest that it has; a colour
 * keeps its bits in any type of four bytes.
 */
export function column(cloud: Cloud, name: string): Column;
export function column<T extends TypeName>(cloud: Cloud, name: string, type: T): ArrayOfType[T];
export function column(cloud: Cloud, name: string, type?: TypeName): Column {
  validateCloud(cloud);
  const field = requireField(cloud.fields, name);
  const values = readColumn(cloud, field);
  if (type === undefined || datatypeOf(type) === valueType(field)) return values;
  if (isColour(field) && sizeOf(datatypeOf(type)) === 4) return arrayOver(bytesOf(values), datatypeOf(type));
  return convertValues(values, datatypeOf(type), field).values;
}

/** The values of one field, with what a typed array cannot say by itself. */
export interface ColumnInput {
  values: Column;
  /** Elements for each point. Default: 1. */
  count?: number;
  /** Declares the same bits as another type of that size: `"bool"`, or `"float32"` for a packed colour. */
  type?: TypeName;
}

/** The metadata of a new cloud, and its `height` if it is organized. */
export interface NewCloudOptions extends CloudMetadata {
  height?: number;
}

/** A packed cloud from one typed array for each field: `fromColumns({ x, y, z, ring })`. */
export function fromColumns(columns: Record<string, Column | ColumnInput>, options: NewCloudOptions = {}): Cloud {
  const inputs = Object.entries(columns).map(([name, input]) => {
    const { values, count = 1, type }: ColumnInput = ArrayBuffer.isView(input) ? { values: input } : input;
    return { name, values, count, datatype: declaredType(`column ${quote(name)}`, values, type) };
  });
  const points = inputs.length > 0 ? Math.floor(inputs[0].values.length / inputs[0].count) : 0;
  for (const { name, values, count } of inputs) {
    if (values.length === points * count) continue;
    fail("bad-layout", `column ${quote(name)} has ${values.length} values; ${points} points need ${points * count}`);
  }
  const layout = packedLayout(inputs);
  const data = allocate(points * layout.pointStep);
  const cloud = { ...headerOf(layout, shapeOf(points, options)), ...metadataOf(options), data };
  validateCloud(cloud);
  for (const [i, field] of layout.fields.entries()) writeColumn(cloud, field, inputs[i].values);
  return cloud;
}

/** A cloud that shares the bytes of interleaved values: `fromInterleaved(positions, ["x", "y", "z"])`. */
export function fromInterleaved(values: Column, names: readonly string[], options: NewCloudOptions = {}): Cloud {
  const datatype = declaredType("the array", values);
  const points = values.length / names.length;
  if (!Number.isInteger(points)) fail("bad-layout", `${values.length} values make no whole points of ${names.length}`);
  const layout = packedLayout(names.map((name) => ({ name, datatype, count: 1 })));
  const cloud = { ...headerOf(layout, shapeOf(points, options)), ...metadataOf(options), data: bytesOf(values) };
  validateCloud(cloud);
  return cloud;
}

function declaredType(what: string, values: Column, type?: TypeName): Datatype {
  // The tag, unlike instanceof, also knows arrays from another realm.
  const tag = ArrayBuffer.isView(values) ? values[Symbol.toStringTag]?.replace("Clamped", "") : undefined;
  const own = findDatatype((info) => info.array.name === tag) ?? fail("bad-argument", `${what} is no typed array`);
  const declared = type === undefined ? own : datatypeOf(type);
  if (sizeOf(declared) !== sizeOf(own)) fail("bad-argument", `${what} is a ${tag} and cannot be declared ${type}`);
  return declared;
}

function shapeOf(points: number, { height = 1 }: NewCloudOptions): Shape {
  const width = points / height;
  return Number.isInteger(width)
    ? { width, height }
    : fail("bad-layout", `${points} points do not fill ${height} rows`);
}
