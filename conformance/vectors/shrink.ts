import { type Cloud, metadataOf, pointCount, rowOf } from "../../src/cloud.js";
import { type ColumnInput, fromColumns, readColumn } from "../../src/columns.js";
import { Datatype, isBigInt, typeNameOf } from "../../src/datatype.js";
import { coordinateFields, type Field, isColour } from "../../src/field.js";
import { gatherPoints, pack } from "../../src/kernels/repack.js";
import { featuresOf } from "../features.js";
import { toLatin1 } from "../latin1.js";
import type { Spelling } from "../spellings/parts.js";
import { samples } from "./samples.js";

// fast-check shrinks only what it generated, and takes hundreds of runs. This also shrinks samples, and takes about
// a dozen, which counts where each run starts a process.

interface Shrinkable {
  cloud: Cloud;
  spelling?: Spelling;
}

function columnOf(cloud: Cloud, field: Field): ColumnInput {
  return { values: readColumn(cloud, field), count: field.count, type: typeNameOf(field.datatype) };
}

function edited(cloud: Cloud, edit: (field: Field) => ColumnInput | undefined): Cloud {
  const columns = cloud.fields.map((field) => [field.name, edit(field) ?? columnOf(cloud, field)]);
  return fromColumns(Object.fromEntries(columns), { ...metadataOf(cloud), height: cloud.height || 1 });
}

/** Up to this many points are tried one by one. Of more, only the first so many are. */
const FEW_POINTS = 16;

function* fewerPoints(cloud: Cloud): Generator<Cloud> {
  const { width, height, rowStep, data } = cloud;
  const all = Array.from({ length: pointCount(cloud) }, (_, i) => i);
  const only = (indices: number[]): Cloud => rowOf(cloud, indices.length, gatherPoints(cloud, indices));
  if (all.length === 0) yield rowOf(cloud, 1, new Uint8Array(cloud.pointStep));
  if (all.length < 2) return;
  const isFew = all.length <= FEW_POINTS;
  for (const i of isFew ? all : [0]) yield only([i]);
  const fewer = (count: number): number[] => [2, 2 ** 8, 2 ** 16, count >> 1].filter((n) => n > 1 && n < count);
  if (height > 1) {
    yield only(all);
    yield { ...only([0, 1]), width: 1, height: 2, rowStep: cloud.pointStep };
    for (const rows of fewer(height)) yield { ...cloud, height: rows, data: data.subarray(0, rows * rowStep) };
  } else if (isFew) for (const i of all) yield only(all.toSpliced(i, 1));
  else for (const points of fewer(width)) yield only(all.slice(0, points));
}

/** Of a longer array, only the first elements are tried alone. */
const FEW_ELEMENTS = 3;

function* simplerFields(cloud: Cloud): Generator<Cloud> {
  const axes = coordinateFields(cloud.fields);
  const others = cloud.fields.filter((field) => !axes.includes(field));
  const plainColumn = ({ count }: Field): ColumnInput => ({
    values: new Float32Array(pointCount(cloud) * count).fill(1),
    count,
  });
  yield pack(cloud, axes);
  yield pack(cloud, [...axes, ...others]);
  for (const field of others) yield pack(cloud, cloud.fields.toSpliced(cloud.fields.indexOf(field), 1));
  yield edited(cloud, (field) => (axes.includes(field) ? plainColumn(field) : undefined));
  for (const field of cloud.fields) {
    const replaced = (column: ColumnInput): Cloud => edited(cloud, (each) => (each === field ? column : undefined));
    const column = columnOf(cloud, field);
    // x, y and z keep one type, as programs may expect.
    if (others.includes(field) && !isColour(field) && field.datatype !== Datatype.FLOAT32)
      yield replaced(plainColumn(field));
    if (field.count > 2) {
      yield replaced({ ...column, values: column.values.filter((_, i) => i % field.count < 2), count: 2 });
    }
    for (let element = 0; field.count > 1 && element < Math.min(field.count, FEW_ELEMENTS); element++) {
      const values = column.values.filter((_, i) => i % field.count === element);
      yield replaced({ ...column, values, count: 1 });
    }
    const ones = column.values.slice();
    for (const i of ones.keys()) ones[i] = isBigInt(field.datatype) ? 1n : 1;
    yield replaced({ ...column, values: ones });
  }
}

const LAYOUT_SAMPLES = { gaps: "gaps", unsorted: "unsorted", unaligned: "unaligned", "row-padding": "row-padded" };

/** Simpler fields lose the layout, so a failure that needs the layout is tried on the sample that has little else. */
function* simplerLayouts(cloud: Cloud): Generator<Cloud> {
  if (pointCount(cloud) > FEW_POINTS) return;
  const features: string[] = featuresOf(cloud);
  for (const [feature, name] of Object.entries(LAYOUT_SAMPLES)) {
    const sample = features.includes(feature) && samples()[name];
    if (sample && featuresOf(sample).length < features.length) yield sample;
  }
}

function* simplerClouds(cloud: Cloud): Generator<Cloud> {
  for (const key of ["viewpoint", "stamp", "frameId", "comments"] as const) {
    if (cloud[key]) yield { ...cloud, [key]: undefined };
  }
  yield* fewerPoints(cloud);
  for (const simpler of simplerFields(cloud)) {
    yield simpler;
    if (cloud.isBigEndian) yield pack(simpler, simpler.fields, true);
  }
  yield* simplerLayouts(cloud);
}

function keyOf({ cloud, spelling }: Shrinkable): string {
  const { fields, width, height, isBigEndian, viewpoint, stamp, frameId, comments, data } = cloud;
  const facts = [spelling?.name, fields, width, height, isBigEndian, !viewpoint, !stamp, !frameId, !comments];
  return JSON.stringify(facts) + toLatin1(data);
}

/** Simplifies a failing case until no step fails too. What is left of its features is what the failure needs. */
export async function shrink<T extends Shrinkable>(
  failing: T,
  stillFails: (simpler: T) => Promise<boolean>,
): Promise<T> {
  const tried = new Set([keyOf(failing)]);
  function* simplerCases(from: T): Generator<T> {
    if (from.spelling) yield { ...from, spelling: undefined };
    for (const cloud of simplerClouds(from.cloud)) yield { ...from, cloud };
  }
  async function step(from: T): Promise<T> {
    for (const simpler of simplerCases(from)) {
      const key = keyOf(simpler);
      if (tried.has(key)) continue;
      tried.add(key);
      if (await stillFails(simpler)) return step(simpler);
    }
    return from;
  }
  return step(failing);
}
