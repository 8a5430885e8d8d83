import { allocate } from "../../bytes/allocate.js";
import { type Cloud, pointBytes, rowOf, withoutPointExtras } from "../../cloud.js";
import { readColumn, writeColumn } from "../../columns.js";
import { arrayOver, type Column, Datatype, isBigInt, isFloat, sizeOf } from "../../datatype.js";
import { coordinateFields, type Field, fieldSize, isColour } from "../../field.js";
import { channelOf } from "../../meanings.js";
import { checkPositive } from "../arguments.js";
import type { Vector3 } from "../positions.js";
import { restoreUnitNormals } from "../unit-normals.js";
import { writeCommonest } from "./commonest.js";
import { meansOf } from "./means.js";
import { findVoxels } from "./voxels.js";

const LABEL = /label|class/i;

/**
 * One point for each occupied voxel, on PCL's grid and in its order. Coordinates and other floats are averaged,
 * colour by channel, and normals stay of length 1. An integer field with "label" or "class" in its name takes the
 * voxel's commonest value. Other integers, such as a ring and a time, all come from the voxel's first point.
 */
export function voxelGrid(cloud: Cloud, leaf: number | Vector3): Cloud {
  const voxels = findVoxels(cloud, sidesOf(leaf));
  const header = { ...withoutPointExtras(cloud), isBigEndian: false, isDense: true };
  const thinned = rowOf(header, voxels.count, allocate(voxels.count * cloud.pointStep));
  const newColumn = (field: Field): Column => arrayOver(allocate(voxels.count * fieldSize(field)), field.datatype);

  const coordinates = coordinateFields(cloud.fields);
  const averaged = averagedFields(cloud.fields);
  const parts = averaged.flatMap((field) =>
    partsOf(field).map((target, i) => ({
      target,
      // A colour's bytes change places with the byte order.
      source: isColour(field) && cloud.isBigEndian ? { ...target, offset: field.offset + 3 - i } : target,
      // PCL rounds colour down.
      rounding: coordinates.includes(field) ? 0.5 : 0,
    })),
  );
  const means = meansOf(
    cloud,
    parts.map(({ source }) => source),
    voxels,
  );
  for (const [i, { target, rounding }] of parts.entries()) {
    writeColumn(thinned, target, storeMeans(means[i], target.datatype, rounding, newColumn(target)));
  }
  for (const field of cloud.fields.filter((field) => !averaged.includes(field))) {
    if (!isLabel(field)) {
      copyFromFirsts(cloud, field, voxels.firsts, thinned.data);
      continue;
    }
    const values = newColumn(field);
    writeCommonest(readColumn(cloud, field), field.count, voxels, values);
    writeColumn(thinned, field, values);
  }
  restoreUnitNormals(thinned);
  return thinned;
}

/** A leaf's side along each axis, checked. */
export function sidesOf(leaf: number | Vector3): Vector3 {
  const sides: Vector3 = typeof leaf === "number" ? [leaf, leaf, leaf] : [leaf?.[0], leaf?.[1], leaf?.[2]];
  for (const side of sides) checkPositive("the leaf size", side);
  return sides;
}

/** The fields of which a voxel takes the mean. */
export function averagedFields(fields: readonly Field[]): Field[] {
  const coordinates = coordinateFields(fields);
  return fields.filter(
    (field) =>
      isFloat(field.datatype) || isColour(field) || coordinates.includes(field) || channelOf(field) !== undefined,
  );
}

/** Whether a field that is not averaged takes the voxel's commonest value. */
export function isLabel({ name }: Field): boolean {
  return LABEL.test(name);
}

/** The values that are averaged one by one: an array's elements, or a colour's bytes. */
export function partsOf(field: Field): Field[] {
  const [datatype, length] = isColour(field) ? [Datatype.UINT8, 4] : [field.datatype, field.count];
  return Array.from({ length }, (_, i) => ({
    ...field,
    datatype,
    count: 1,
    offset: field.offset + i * sizeOf(datatype),
  }));
}

/** Fills a column with means. For integers, `rounding` is added before they are rounded down. */
export function storeMeans(
  means: Float32Array | Float64Array,
  datatype: Datatype,
  rounding: number,
  into: Column,
): Column {
  if (isFloat(datatype)) (into as Float32Array | Float64Array).set(means);
  else {
    const convert = isBigInt(datatype) ? BigInt : Number;
    for (let i = 0; i < means.length; i++) into[i] = convert(Math.floor(means[i] + rounding));
  }
  return into;
}

function copyFromFirsts(cloud: Cloud, field: Field, firsts: Int32Array, into: Uint8Array): void {
  const swap = cloud.isBigEndian ? sizeOf(field.datatype) - 1 : 0;
  copyBytes(pointBytes(cloud), cloud.pointStep, field.offset, fieldSize(field), swap, firsts, into);
}

function copyBytes(
  source: Uint8Array,
  step: number,
  offset: number,
  size: number,
  swap: number,
  points: Int32Array,
  into: Uint8Array,
): void {
  for (let i = 0, to = offset; i < points.length; i++, to += step) {
    const from = points[i] * step + offset;
    for (let byte = 0; byte < size; byte++) into[to + byte] = source[from + (byte ^ swap)];
  }
}
