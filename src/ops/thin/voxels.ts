import { dataViewOf } from "../../bytes/allocate.js";
import { type Cloud, pointBytes, pointCount } from "../../cloud.js";
import { Datatype } from "../../datatype.js";
import { fail } from "../../errors.js";
import type { Field } from "../../field.js";
import { requireCoordinates, type Vector3 } from "../positions.js";
import { BLOCK } from "./blocks.js";
import { FLOAT32_REACH, type Float32Grid, findBoxedVoxels } from "./boxed-voxels.js";
import { KeyTable } from "./key-table.js";
import { readNumber } from "./read-number.js";

/** The occupied voxels of a grid, numbered by z, then y, then x, as PCL lists them. */
export interface Voxels {
  readonly count: number;
  /** For each point its voxel, or -1 where it is not finite. */
  readonly voxelOf: Int32Array;
  /** For each voxel, its first point. */
  readonly firsts: Int32Array;
}

// A double is exact for three digits in this base.
const SIDE = 200_000;

/** Writes the grid coordinate on one axis of the points from `start` on, or NaN where they have none. */
type ReadCells = (start: number, cells: Float64Array) => void;

/** The voxels of a grid with a corner at the origin. Float32 points fall on the side of a boundary that PCL's do. */
export function findVoxels(cloud: Cloud, leaf: Vector3): Voxels {
  const fields = requireCoordinates(cloud);
  const view = dataViewOf(pointBytes(cloud));
  const grid = float32GridOf(cloud, view, fields, leaf);
  const boxed = grid && findBoxedVoxels(grid);
  if (boxed) return boxed;
  const axes = fields.map(
    (field, axis): ReadCells =>
      (start, cells) =>
        readCells(cloud, view, field, leaf[axis], start, cells),
  );
  const voxelOf = new Int32Array(pointCount(cloud));
  const table =
    (grid && numberFloat32Cells(grid, voxelOf)) ?? numberNearCells(axes, voxelOf) ?? numberAnyCells(axes, voxelOf);
  const order = table.order();
  renumber(voxelOf, order);
  return { count: table.count, voxelOf, firsts: order.map((number) => table.firsts[number]) };
}

/** How many points each of `count` voxels has. */
export function sizesOf(voxelOf: Int32Array, count: number): Int32Array {
  const sizes = new Int32Array(count);
  for (let i = 0; i < voxelOf.length; i++) if (voxelOf[i] >= 0) sizes[voxelOf[i]]++;
  return sizes;
}

function float32GridOf(cloud: Cloud, view: DataView, fields: readonly Field[], leaf: Vector3): Float32Grid | undefined {
  const inverses = Float32Array.from(leaf, (side) => 1 / Math.fround(side));
  if (!fields.every((field) => field.datatype === Datatype.FLOAT32)) return undefined;
  if (!inverses.every((inverse) => inverse > 0 && inverse < Infinity)) return undefined;
  const offsets = Int32Array.from(fields, (field) => field.offset);
  return { view, count: pointCount(cloud), step: cloud.pointStep, little: !cloud.isBigEndian, offsets, inverses };
}

/** Replaces each number by its place in `order`. -1 stays. */
function renumber(numbers: Int32Array, order: Int32Array): void {
  const places = new Int32Array(order.length);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  for (let i = 0; i < numbers.length; i++) if (numbers[i] >= 0) numbers[i] = places[numbers[i]];
}

/** Writes the grid coordinate on one axis of the points from `start` on, or NaN where they have none. */
export function readCells(
  { pointStep, isBigEndian }: Cloud,
  view: DataView,
  { offset, datatype }: Field,
  leaf: number,
  start: number,
  cells: Float64Array,
): void {
  const little = !isBigEndian;
  const step = pointStep | 0;
  const isFloat32 = datatype === Datatype.FLOAT32;
  const inverse = 1 / leaf;
  const narrowInverse = Math.fround(1 / Math.fround(leaf));
  const reach = isFloat32 && narrowInverse > 0 ? FLOAT32_REACH : 0;
  for (let i = 0, at = start * step + offset; i < cells.length; i++, at += step) {
    const value = isFloat32 ? view.getFloat32(at, little) : readNumber(view, at, datatype, little);
    const narrow = Math.fround(value * narrowInverse);
    if (Math.abs(narrow) < reach) cells[i] = Math.floor(narrow);
    else if (!Number.isFinite(value)) cells[i] = Number.NaN;
    else if (Number.isFinite(value * inverse)) cells[i] = Math.floor(value * inverse);
    else fail("bad-argument", `a leaf of ${leaf} is too small for a coordinate of ${value}`);
  }
}

/** Where the cells of float32 points are near the origin. */
function numberFloat32Cells(grid: Float32Grid, voxelOf: Int32Array): KeyTable | undefined {
  const { view, step, little, offsets, inverses } = grid;
  const table = new KeyTable();
  const block = new Float64Array(BLOCK);
  for (let start = 0; start < voxelOf.length; start += BLOCK) {
    const keys = block.subarray(0, voxelOf.length - start);
    if (!readFloat32Keys(view, start, step, little, offsets, inverses, keys)) return undefined;
    table.add(keys, voxelOf, start);
  }
  return table;
}

function readFloat32Keys(
  view: DataView,
  start: number,
  step: number,
  little: boolean,
  offsets: Int32Array,
  inverses: Float32Array,
  keys: Float64Array,
): boolean {
  const xAt = offsets[0];
  const yAt = offsets[1];
  const zAt = offsets[2];
  const xInverse = inverses[0];
  const yInverse = inverses[1];
  const zInverse = inverses[2];
  for (let i = 0, at = start * step; i < keys.length; i++, at += step) {
    const x = Math.floor(Math.fround(view.getFloat32(at + xAt, little) * xInverse));
    const y = Math.floor(Math.fround(view.getFloat32(at + yAt, little) * yInverse));
    const z = Math.floor(Math.fround(view.getFloat32(at + zAt, little) * zInverse));
    if (Math.abs(x) >= SIDE / 2 || Math.abs(y) >= SIDE / 2 || Math.abs(z) >= SIDE / 2) return false;
    keys[i] = (z * SIDE + y) * SIDE + x + 0;
  }
  return true;
}

/** Where each cell is near enough to the first for its three coordinates to make one key. */
function numberNearCells(axes: readonly ReadCells[], voxelOf: Int32Array): KeyTable | undefined {
  const table = new KeyTable();
  let cells = axes.map(() => new Float64Array(BLOCK));
  const origin = new Float64Array(3).fill(Number.NaN);
  for (let start = 0; start < voxelOf.length; start += BLOCK) {
    if (start + BLOCK > voxelOf.length) cells = cells.map((block) => block.subarray(0, voxelOf.length - start));
    for (let axis = 0; axis < 3; axis++) {
      axes[axis](start, cells[axis]);
      if (Number.isNaN(origin[axis])) origin[axis] = cells[axis].find(Number.isFinite) ?? Number.NaN;
    }
    if (!packInto(cells[0], cells[1], cells[2], origin)) return undefined;
    table.add(cells[0], voxelOf, start);
  }
  return table;
}

function packInto(xs: Float64Array, ys: Float64Array, zs: Float64Array, origin: Float64Array): boolean {
  const [x0, y0, z0] = [origin[0], origin[1], origin[2]];
  for (let i = 0; i < xs.length; i++) {
    const x = xs[i] - x0;
    const y = ys[i] - y0;
    const z = zs[i] - z0;
    if (Math.abs(x) >= SIDE / 2 || Math.abs(y) >= SIDE / 2 || Math.abs(z) >= SIDE / 2) return false;
    // Adding zero turns -0 into 0.
    xs[i] = (z * SIDE + y) * SIDE + x + 0;
  }
  return true;
}

/** However fine a grid is, there are no more ranks than points, so two ranks make one key. */
function numberAnyCells(axes: readonly ReadCells[], voxelOf: Int32Array): KeyTable {
  const [xs, ys, zs] = axes.map((read) => {
    const cells = new Float64Array(voxelOf.length);
    read(0, cells);
    return cells.map((cell) => cell + 0);
  });
  const pair = (high: Float64Array, low: Float64Array): Float64Array => {
    const [[highs, highCount], [lows, lowCount]] = [ranksOf(high), ranksOf(low)];
    if (highCount * lowCount > Number.MAX_SAFE_INTEGER) fail("limit", "the cloud has too many occupied voxels");
    return highs.map((rank, i) => rank * lowCount + lows[i]);
  };
  return numberAll(pair(zs, pair(ys, xs)), voxelOf);
}

function numberAll(keys: Float64Array, numbers: Int32Array): KeyTable {
  const table = new KeyTable();
  for (let start = 0; start < keys.length; start += BLOCK)
    table.add(keys.subarray(start, start + BLOCK), numbers, start);
  return table;
}

function ranksOf(keys: Float64Array): [ranks: Float64Array, count: number] {
  const numbers = new Int32Array(keys.length);
  const order = numberAll(keys, numbers).order();
  renumber(numbers, order);
  return [keys.map((_, i) => (numbers[i] < 0 ? Number.NaN : numbers[i])), order.length];
}
