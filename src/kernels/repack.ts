import { allocate, allocateUnfilled } from "../bytes/allocate.js";
import { type Cloud, pointBytes, pointCount } from "../cloud.js";
import { sizeOf } from "../datatype.js";
import { type Field, fieldSize, type Layout, packedLayout } from "../field.js";
import { copyRuns, type Run } from "./copy.js";

type Storage = Pick<Cloud, "pointStep" | "isBigEndian">;

/** The run that carries a field of one cloud to a field of the same size in another. */
export function runBetween(source: Storage, from: Field, target: Storage, to: Field): Run {
  const swap = source.isBigEndian === target.isBigEndian ? 1 : sizeOf(from.datatype);
  const size = fieldSize(from);
  return { from: from.offset, fromStep: source.pointStep, to: to.offset, toStep: target.pointStep, size, swap };
}

/**
 * The cloud's points in another layout and byte order: `sources[i]` becomes `layout.fields[i]`.
 * Where that would move nothing, the bytes are shared and not copied.
 */
export function repack(cloud: Cloud, sources: readonly Field[], layout: Layout, isBigEndian = false): Cloud {
  const { fields, pointStep } = layout;
  const runs = sources.map((source, i) => runBetween(cloud, source, { pointStep, isBigEndian }, fields[i]));
  let data = pointBytes(cloud);
  if (pointStep !== cloud.pointStep || runs.some((run) => run.from !== run.to || run.swap > 1)) {
    const source = data;
    data = allocate(pointCount(cloud) * pointStep);
    copyRuns(source, data, runs, pointCount(cloud));
  }
  return { ...cloud, fields, pointStep, rowStep: cloud.width * pointStep, isBigEndian, data };
}

/** The cloud with these of its fields back to back, and no padding anywhere. */
export function pack(cloud: Cloud, fields: readonly Field[] = cloud.fields, isBigEndian = false): Cloud {
  return repack(cloud, fields, packedLayout(fields), isBigEndian);
}

/** The values of each field in turn, from batches that together hold `points` points. Their layout is packed. */
export function rowsToColumns(batches: readonly Cloud[], { fields, pointStep }: Layout, points: number): Uint8Array {
  const columns = allocateUnfilled(points * pointStep);
  let first = 0;
  for (const batch of batches) {
    const runs = fields.map((field): Run => {
      const size = fieldSize(field);
      const to = field.offset * points + first * size;
      return { from: field.offset, fromStep: pointStep, to, toStep: size, size, swap: 1 };
    });
    copyRuns(batch.data, columns, runs, pointCount(batch));
    first += pointCount(batch);
  }
  return columns;
}

/** Rows in the packed `layout`, from `columns` in which the values of its i-th field begin at `starts[i]`. */
export function columnsToRows(
  columns: Uint8Array,
  starts: readonly number[],
  { fields, pointStep }: Layout,
  points: number,
): Uint8Array {
  const rows = allocateUnfilled(points * pointStep);
  const runs = fields.map((field, i): Run => {
    const size = fieldSize(field);
    return { from: starts[i], fromStep: size, to: field.offset, toStep: pointStep, size, swap: 1 };
  });
  copyRuns(columns, rows, runs, points);
  return rows;
}

/** The points at `indices`, in that order and back to back. */
export function gatherPoints(cloud: Cloud, indices: ArrayLike<number>): Uint8Array {
  const { pointStep } = cloud;
  const source = pointBytes(cloud);
  const target = allocate(indices.length * pointStep);
  for (let i = 0; i < indices.length; ) {
    // Neighbours that stay neighbours move in one piece.
    let end = i + 1;
    while (end < indices.length && indices[end] === indices[end - 1] + 1) end++;
    const from = indices[i] * pointStep;
    const to = i * pointStep;
    const size = (end - i) * pointStep;
    if (size > 64) target.set(source.subarray(from, from + size), to);
    else for (let byte = 0; byte < size; byte++) target[to + byte] = source[from + byte];
    i = end;
  }
  return target;
}
