import { allocate, bytesOf } from "../../bytes/allocate.js";
import { type Cloud, pointCount, rowOf, withoutPointExtras } from "../../cloud.js";
import { readColumn, writeColumn } from "../../columns.js";
import { type Column, Datatype, isFloat } from "../../datatype.js";
import { type Field, isColour } from "../../field.js";
import { checkPositive } from "../arguments.js";
import { channelOf } from "../paint.js";
import { positionsOf, requireCoordinates, type Vector3 } from "../positions.js";
import { restoreUnitNormals } from "../unit-normals.js";
import { type Cells, extentOf, groupByCell } from "./cells.js";
import { summarize } from "./summaries.js";

/**
 * One point for each occupied voxel, on PCL's grid and in its order. Coordinates and other floats are averaged,
 * colour by channel, and normals stay of length 1. An integer field, such as a ring or a label, takes the voxel's
 * commonest value, and the smallest of those on a tie.
 */
export function voxelGrid(cloud: Cloud, leaf: number | Vector3): Cloud {
  const sides: Vector3 = typeof leaf === "number" ? [leaf, leaf, leaf] : [leaf?.[0], leaf?.[1], leaf?.[2]];
  for (const side of sides) checkPositive("the leaf size", side);
  const coordinates = requireCoordinates(cloud);
  const positions = positionsOf(cloud);
  const isFloat32 = coordinates.every((field) => field.datatype === Datatype.FLOAT32);
  const cells = groupByCell(positions, extentOf(positions), sides, isFloat32);
  const { members } = cells;
  // From here on, members index the cloud.
  if (positions.count < pointCount(cloud)) {
    for (let i = 0; i < members.length; i++) members[i] = positions.indices[members[i]];
  }
  const header = { ...withoutPointExtras(cloud), isBigEndian: false, isDense: true };
  const thinned = rowOf(header, cells.count, allocate(cells.count * cloud.pointStep));
  for (const field of cloud.fields) {
    writeColumn(thinned, field, summarizeField(readColumn(cloud, field), field, cells, coordinates.includes(field)));
  }
  restoreUnitNormals(thinned);
  return thinned;
}

function summarizeField(values: Column, field: Field, cells: Cells, isCoordinate: boolean): Column {
  const { datatype, count } = field;
  // PCL rounds colour down.
  if (isColour(field)) return summarize(bytesOf(values), Datatype.UINT8, 4, cells, "floored mean");
  if (isFloat(datatype)) return summarize(values, datatype, count, cells, "mean");
  const rule = isCoordinate ? "rounded mean" : channelOf(field) === undefined ? "commonest" : "floored mean";
  return summarize(values, datatype, count, cells, rule);
}
