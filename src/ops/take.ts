import { type Cloud, rowOf, withoutPointExtras } from "../cloud.js";
import { writeColumn } from "../columns.js";
import type { Column, Datatype } from "../datatype.js";
import { convertLayout } from "../edit-fields.js";
import { packedLayout } from "../field.js";
import { gatherPoints } from "../kernels/repack.js";

/** The points at `indices`, which are known to be in range, as one row with every field. */
export function takePoints(cloud: Cloud, indices: ArrayLike<number>): Cloud {
  return rowOf(withoutPointExtras(cloud), indices.length, gatherPoints(cloud, indices));
}

/** A field that an operation computes, with a value for every point of the cloud. */
export interface NewColumn {
  name: string;
  datatype: Datatype;
  values: Column;
}

/** A packed copy with these fields added. One that the cloud has already is replaced where it stands. */
export function withColumns(cloud: Cloud, columns: readonly NewColumn[]): Cloud {
  const byName = new Map(columns.map((added) => [added.name, { ...added, count: 1 }]));
  const appended = [...byName.values()].filter(({ name }) => !cloud.fields.some((field) => field.name === name));
  const layout = packedLayout([...cloud.fields.map((field) => byName.get(field.name) ?? field), ...appended]);
  const sources = cloud.fields.map((field) => (byName.has(field.name) ? undefined : field));
  const result = convertLayout(cloud, sources, layout);
  for (const field of layout.fields) {
    const added = byName.get(field.name);
    if (added) writeColumn(result, field, added.values);
  }
  return result;
}
