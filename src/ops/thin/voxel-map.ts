import { allocate, dataViewOf } from "../../bytes/allocate.js";
import { type Cloud, type CloudHeader, pointBytes, pointCount, rowOf, withoutPointExtras } from "../../cloud.js";
import { readColumn, writeColumn } from "../../columns.js";
import { arrayOver, type Column, isBigInt, sizeOf } from "../../datatype.js";
import { fail, printable } from "../../errors.js";
import { type Field, inOrderOf, signatureOf } from "../../field.js";
import { pack } from "../../kernels/repack.js";
import { validateCloud } from "../../validate.js";
import { requireCoordinates, type Vector3 } from "../positions.js";
import { restoreUnitNormals } from "../unit-normals.js";
import { readNumber } from "./read-number.js";
import { grown, TripleTable } from "./triple-table.js";
import { averagedFields, isLabel, partsOf, sidesOf, storeMeans } from "./voxel-grid.js";
import { readCells } from "./voxels.js";

/** One value that is averaged. For each voxel, `totals` has the sum and then the number of those that are not NaN. */
interface Mean {
  part: Field;
  totals: Float64Array<ArrayBuffer>;
}

/** One label. `pairs` has each voxel with the two halves of each value seen in it, and `votes` how often that was. */
interface Tally {
  part: Field;
  pairs: TripleTable;
  votes: Float64Array<ArrayBuffer>;
}

/**
 * Thins clouds as they come, to the points that `voxelGrid` would leave of them all joined. Its memory follows the
 * occupied voxels. The clouds must have the same fields and frame; the result has the first one's metadata.
 *
 * @example
 * const map = new VoxelMap(0.1);
 * for await (const cloud of recording.clouds({ frame: "map", deskew: true })) map.add(cloud);
 * await writeCloud("map.pcd", map.toCloud());
 */
export class VoxelMap {
  readonly #sides: Vector3;
  readonly #cells = new TripleTable();
  #header: CloudHeader | undefined;
  /** Each voxel's first point. */
  #firsts = new Uint8Array(0);
  #means: Mean[] = [];
  #tallies: Tally[] = [];

  constructor(leaf: number | Vector3) {
    this.#sides = sidesOf(leaf);
  }

  /** The number of occupied voxels. */
  get size(): number {
    return this.#cells.count;
  }

  /** Takes in a cloud's finite points. */
  add(cloud: Cloud): this {
    validateCloud(cloud);
    // A driver's empty message may have no fields either.
    if (cloud.fields.length === 0 && pointCount(cloud) === 0) return this;
    const points = this.#packed(cloud);
    const voxelOf = this.#place(points);
    const view = dataViewOf(pointBytes(points));
    for (const mean of this.#means) {
      mean.totals = grown(mean.totals, 2 * this.#cells.capacity);
      addUp(view, points.pointStep, voxelOf, dataViewOf(this.#firsts), mean);
    }
    for (const tally of this.#tallies) vote(readColumn(points, tally.part), voxelOf, tally);
    return this;
  }

  /** One point for each voxel so far, in a packed layout. More clouds may be added afterwards. */
  toCloud(): Cloud {
    const header = this.#header ?? fail("not-found", "no cloud has been added to the map");
    const { count, triples: cells } = this.#cells;
    const step = header.pointStep;
    const order = Int32Array.from({ length: count }, (_, voxel) => voxel).sort(
      (a, b) =>
        cells[3 * a + 2] - cells[3 * b + 2] || cells[3 * a + 1] - cells[3 * b + 1] || cells[3 * a] - cells[3 * b],
    );
    const thinned = rowOf(header, count, allocate(count * step));
    for (const [i, voxel] of order.entries())
      thinned.data.set(this.#firsts.subarray(voxel * step, (voxel + 1) * step), i * step);
    const newColumn = ({ datatype }: Field): Column => arrayOver(allocate(count * sizeOf(datatype)), datatype);
    const coordinates = requireCoordinates(thinned);
    const firsts = dataViewOf(this.#firsts);
    for (const { part, totals } of this.#means) {
      const means = Float64Array.from(
        order,
        (voxel) => totals[2 * voxel] / totals[2 * voxel + 1] + originOf(firsts, voxel * step, part),
      );
      const rounding = coordinates.some(({ name }) => name === part.name) ? 0.5 : 0;
      writeColumn(thinned, part, storeMeans(means, part.datatype, rounding, newColumn(part)));
    }
    for (const tally of this.#tallies) writeColumn(thinned, tally.part, winners(tally, order, newColumn(tally.part)));
    restoreUnitNormals(thinned);
    return thinned;
  }

  /** The cloud in the map's layout, which the first one sets. */
  #packed(cloud: Cloud): Cloud {
    requireCoordinates(cloud);
    if (!this.#header) {
      const packed = pack(cloud);
      this.#header = rowOf({ ...withoutPointExtras(packed), isDense: true }, 0, new Uint8Array(0));
      const averaged = averagedFields(packed.fields);
      const labels = packed.fields.filter((field) => !averaged.includes(field) && isLabel(field));
      this.#means = averaged.flatMap(partsOf).map((part) => ({ part, totals: new Float64Array(0) }));
      this.#tallies = labels
        .flatMap(partsOf)
        .map((part) => ({ part, pairs: new TripleTable(), votes: new Float64Array(0) }));
      return packed;
    }
    const both = [cloud, this.#header];
    const fields = inOrderOf(cloud.fields, this.#header.fields);
    if (!fields) {
      const [own, wanted] = both.map((each) => printable(signatureOf(each.fields).join(", ")));
      fail("field-mismatch", `the cloud has ${own}, but the map has ${wanted}`);
    }
    const [own, wanted] = both.map(
      ({ frameId, localOrigin = [0, 0, 0] }) =>
        `${frameId?.replace(/^\//, "") || "no frame"} from ${localOrigin.join(":")}`,
    );
    if (own !== wanted) fail("bad-argument", printable(`the cloud lies in ${own}, but the map in ${wanted}`));
    return pack(cloud, fields);
  }

  /** For each point its voxel, or -1 where it is not finite. Keeps the first point of each new voxel. */
  #place(points: Cloud): Int32Array {
    const { pointStep: step } = points;
    const bytes = pointBytes(points);
    const voxelOf = new Int32Array(pointCount(points)).fill(-1);
    const [xs, ys, zs] = requireCoordinates(points).map((field, axis) => {
      const cells = new Float64Array(voxelOf.length);
      readCells(points, dataViewOf(bytes), field, this.#sides[axis], 0, cells);
      return cells;
    });
    const table = this.#cells;
    for (let i = 0; i < voxelOf.length; i++) {
      if (Number.isNaN(xs[i] + ys[i] + zs[i])) continue;
      const known = table.count;
      voxelOf[i] = table.numberOf(xs[i], ys[i], zs[i]);
      if (voxelOf[i] < known) continue;
      if (this.#firsts.length < table.count * step) {
        const larger = allocate(table.capacity * step);
        larger.set(this.#firsts);
        this.#firsts = larger;
      }
      this.#firsts.set(bytes.subarray(i * step, (i + 1) * step), known * step);
    }
    return voxelOf;
  }
}

/** Summing differences from a voxel's first value keeps the digits of 64-bit map coordinates and times. */
function originOf(firsts: DataView, at: number, { offset, datatype }: Field): number {
  const first = sizeOf(datatype) === 8 ? readNumber(firsts, at + offset, datatype, true) : 0;
  return Number.isFinite(first) ? first : 0;
}

function addUp(view: DataView, step: number, voxelOf: Int32Array, firsts: DataView, { part, totals }: Mean): void {
  const { offset, datatype } = part;
  const isWide = sizeOf(datatype) === 8;
  for (let i = 0, at = offset; i < voxelOf.length; i++, at += step) {
    const voxel = voxelOf[i];
    const value = readNumber(view, at, datatype, true);
    if (voxel < 0 || Number.isNaN(value)) continue;
    totals[2 * voxel] += isWide ? value - originOf(firsts, voxel * step, part) : value;
    totals[2 * voxel + 1]++;
  }
}

function vote(values: Column, voxelOf: Int32Array, tally: Tally): void {
  const { pairs } = tally;
  for (let i = 0; i < voxelOf.length; i++) {
    if (voxelOf[i] < 0) continue;
    const value = values[i];
    const pair =
      typeof value === "bigint"
        ? pairs.numberOf(voxelOf[i], Number(value >> 32n), Number(BigInt.asUintN(32, value)))
        : pairs.numberOf(voxelOf[i], 0, value);
    tally.votes = grown(tally.votes, pairs.capacity);
    tally.votes[pair]++;
  }
}

/** For the voxels in this order, the smallest of the values that occur most often. */
function winners({ part, pairs: { count, triples }, votes }: Tally, order: Int32Array, into: Column): Column {
  const best = new Int32Array(order.length).fill(-1);
  const lead = (a: number, b: number): number =>
    votes[a] - votes[b] || triples[3 * b + 1] - triples[3 * a + 1] || triples[3 * b + 2] - triples[3 * a + 2];
  for (let pair = 0; pair < count; pair++) {
    const voxel = triples[3 * pair];
    if (best[voxel] < 0 || lead(pair, best[voxel]) > 0) best[voxel] = pair;
  }
  for (const [i, voxel] of order.entries()) {
    const [high, low] = [triples[3 * best[voxel] + 1], triples[3 * best[voxel] + 2]];
    into[i] = isBigInt(part.datatype) ? (BigInt(high) << 32n) + BigInt(low) : low;
  }
  return into;
}
