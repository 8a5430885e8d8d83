import { type Cloud, pointBytes, pointCount, rowOf } from "../../src/cloud.js";
import { readColumn } from "../../src/columns.js";
import { type Field, requireField } from "../../src/field.js";
import { gatherPoints } from "../../src/kernels/repack.js";
import { extentOf } from "../../src/levels.js";
import { PIECE_POINTS } from "./kernel-memory.js";
import { type FiniteValues, Staged } from "./staged.js";

/** Finite points, and their x, y and z. What lies in the kernel's memory must be used before any pause. */
export interface Piece {
  points: Cloud;
  coordinates: FiniteValues[];
  staged?: Staged;
}

/** A batch's own descriptor of one of the header's fields. */
export function fieldIn(batch: Cloud, { name }: Field): Field {
  return requireField(batch.fields, name);
}

/** The points of a batch whose coordinates are finite, a piece at a time. No piece is empty. */
export function* finitePieces(batch: Cloud, headerAxes: readonly Field[]): Generator<Piece> {
  const [total, data, { pointStep }] = [pointCount(batch), pointBytes(batch), batch];
  for (let first = 0; first < total; first += PIECE_POINTS) {
    const end = Math.min(total, first + PIECE_POINTS);
    const points = rowOf(batch, end - first, data.subarray(first * pointStep, end * pointStep));
    const axes = headerAxes.map((axis) => fieldIn(batch, axis));
    // Staging shows on the way whether all points are finite, as they mostly are.
    const whole = stagedPiece(points, axes);
    if (whole) {
      yield whole;
      continue;
    }
    const finite = finitePoints(points, axes);
    if (finite.width > 0) yield stagedPiece(finite, axes) ?? plainPiece(finite, axes);
  }
}

function stagedPiece(points: Cloud, axes: readonly Field[]): Piece | undefined {
  const staged = Staged.of(points);
  const coordinates = axes.map((axis, column) => staged?.widen(axis, column));
  return coordinates.every((values) => values !== undefined) ? { points, coordinates, staged } : undefined;
}

function plainPiece(points: Cloud, axes: readonly Field[]): Piece {
  return {
    points,
    coordinates: axes.map((axis) => ({ values: valuesOf(points, axis), extent: extentOf(points, [axis]) })),
  };
}

function valuesOf(points: Cloud, axis: Field): Float64Array {
  return readColumn(points, axis) as Float64Array;
}

function finitePoints(points: Cloud, axes: readonly Field[]): Cloud {
  const [x, y, z] = axes.map((axis) => valuesOf(points, axis));
  const kept = new Uint32Array(x.length);
  let width = 0;
  for (let i = 0; i < x.length; i++) {
    if (Number.isFinite(x[i]) && Number.isFinite(y[i]) && Number.isFinite(z[i])) kept[width++] = i;
  }
  return width === x.length ? points : rowOf(points, width, gatherPoints(points, kept.subarray(0, width)));
}
