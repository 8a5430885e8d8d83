import { dataViewOf } from "../../src/bytes/allocate.js";
import { type Cloud, pointBytes, pointCount, rowOf } from "../../src/cloud.js";
import { readColumn } from "../../src/columns.js";
import { Datatype } from "../../src/datatype.js";
import { type Field, requireField } from "../../src/field.js";
import { gatherPoints } from "../../src/kernels/repack.js";

/** Finite points, and their x, y and z. Those arrays are used again for the next piece. */
export interface Piece {
  points: Cloud;
  coordinates: Float64Array[];
}

/** A piece stays in cache over the many passes that it takes, and is written while the next is made. */
export const PIECE_POINTS = 1 << 14;

/** A batch's own descriptor of one of the header's fields. */
export function fieldIn(batch: Cloud, { name }: Field): Field {
  return requireField(batch.fields, name);
}

/** The points of a batch whose coordinates are finite, a piece at a time. No piece is empty. */
export function* finitePieces(batch: Cloud, axes: readonly Field[]): Generator<Piece> {
  const [total, data, { pointStep }] = [pointCount(batch), pointBytes(batch), batch];
  const buffers = axes.map(() => new Float64Array(Math.min(total, PIECE_POINTS)));
  for (let first = 0; first < total; first += PIECE_POINTS) {
    const count = Math.min(PIECE_POINTS, total - first);
    const points = rowOf(batch, count, data.subarray(first * pointStep, (first + count) * pointStep));
    const coordinates = buffers.map((buffer) => buffer.subarray(0, count));
    const areFinite = axes.map((axis, i) => readAxis(points, fieldIn(batch, axis), coordinates[i]));
    const piece = areFinite.every(Boolean) ? { points, coordinates } : onlyFinite(points, coordinates);
    if (piece.points.width > 0) yield piece;
  }
}

/** Fills `values`, and tells whether all are finite. Floats, which nearly all coordinates are, need no copy first. */
function readAxis(points: Cloud, axis: Field, values: Float64Array): boolean {
  const isFloat32 = axis.datatype === Datatype.FLOAT32;
  if (points.isBigEndian || !(isFloat32 || axis.datatype === Datatype.FLOAT64)) {
    values.set(readColumn(points, axis) as Float64Array);
    return values.every(Number.isFinite);
  }
  return readFloats(dataViewOf(points.data), axis.offset, points.pointStep, isFloat32, values);
}

function readFloats(view: DataView, at: number, step: number, isFloat32: boolean, values: Float64Array): boolean {
  let areFinite = true;
  for (let i = 0; i < values.length; i++, at += step) {
    const value = isFloat32 ? view.getFloat32(at, true) : view.getFloat64(at, true);
    values[i] = value;
    if (!Number.isFinite(value)) areFinite = false;
  }
  return areFinite;
}

function onlyFinite(points: Cloud, coordinates: Float64Array[]): Piece {
  const [x, y, z] = coordinates;
  const kept = new Uint32Array(x.length);
  let width = 0;
  for (let i = 0; i < x.length; i++) {
    if (!(Number.isFinite(x[i]) && Number.isFinite(y[i]) && Number.isFinite(z[i]))) continue;
    x[width] = x[i];
    y[width] = y[i];
    z[width] = z[i];
    kept[width++] = i;
  }
  return {
    points: rowOf(points, width, gatherPoints(points, kept.subarray(0, width))),
    coordinates: coordinates.map((values) => values.subarray(0, width)),
  };
}
