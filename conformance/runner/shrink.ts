import { type Cloud, pointCount, rowOf } from "../../src/cloud.js";
import { type ColumnInput, fromColumns, readColumn } from "../../src/columns.js";
import { Datatype, isBigInt, typeNameOf } from "../../src/datatype.js";
import { coordinateFields, type Field, isColour } from "../../src/field.js";
import { gatherPoints, pack } from "../../src/kernels/repack.js";
import type { Case } from "./cases.js";

// fast-check shrinks only what it generated, and takes hundreds of runs. This also shrinks vectors, and takes about
// a dozen, which counts where each run starts a process.

function columnOf(cloud: Cloud, field: Field): ColumnInput {
  return { values: readColumn(cloud, field), count: field.count, type: typeNameOf(field.datatype) };
}

function edited(cloud: Cloud, edit: (field: Field) => ColumnInput | undefined): Cloud {
  const columns = cloud.fields.map((field) => [field.name, edit(field) ?? columnOf(cloud, field)]);
  return fromColumns(Object.fromEntries(columns), { height: cloud.height || 1, viewpoint: cloud.viewpoint });
}

function* fewerPoints(cloud: Cloud): Generator<Cloud> {
  const all = Array.from({ length: pointCount(cloud) }, (_, i) => i);
  const only = (indices: number[]): Cloud => rowOf(cloud, indices.length, gatherPoints(cloud, indices));
  if (all.length === 0) yield rowOf(cloud, 1, new Uint8Array(cloud.pointStep));
  if (all.length < 2) return;
  for (const i of all) yield only([i]);
  if (cloud.height > 1) {
    yield only(all);
    yield { ...only([0, 1]), width: 1, height: 2, rowStep: cloud.pointStep };
  } else for (const i of all) yield only(all.toSpliced(i, 1));
}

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
    for (let element = 0; field.count > 1 && element < field.count; element++) {
      const values = column.values.filter((_, i) => i % field.count === element);
      yield replaced({ ...column, values, count: 1 });
    }
    const ones = column.values.slice();
    for (const i of ones.keys()) ones[i] = isBigInt(field.datatype) ? 1n : 1;
    yield replaced({ ...column, values: ones });
  }
}

function* simplerCases(failing: Case): Generator<Case> {
  const { cloud, encoding } = failing;
  if (failing.spelling) yield { cloud, encoding };
  if (cloud.viewpoint) yield { ...failing, cloud: { ...cloud, viewpoint: undefined } };
  for (const simpler of fewerPoints(cloud)) yield { ...failing, cloud: simpler };
  for (const simpler of simplerFields(cloud)) yield { ...failing, cloud: simpler };
}

function keyOf({ cloud, spelling }: Case): string {
  return JSON.stringify([spelling?.name, cloud.fields, cloud.width, cloud.height, !cloud.viewpoint, cloud.data.join()]);
}

/** Simplifies a failing case until no step fails too. What is left of its features is what the failure needs. */
export async function shrink(failing: Case, stillFails: (simpler: Case) => Promise<boolean>): Promise<Case> {
  const tried = new Set([keyOf(failing)]);
  async function step(from: Case): Promise<Case> {
    for (const simpler of simplerCases(from)) {
      if (tried.has(keyOf(simpler))) continue;
      tried.add(keyOf(simpler));
      if (await stillFails(simpler)) return step(simpler);
    }
    return from;
  }
  return step(failing);
}
