import { allocate, dataViewOf } from "../../src/bytes/allocate.js";
import type { Reading } from "../../src/bytes/feed.js";
import { type Cloud, type CloudHeader, pointCount } from "../../src/cloud.js";
import { isDamage } from "../../src/codec/damage.js";
import { readColumn, writeColumn } from "../../src/columns.js";
import { type Datatype, isBigInt } from "../../src/datatype.js";
import { convertLayout } from "../../src/edit-fields.js";
import { type Field, findField, type Layout, packedLayout } from "../../src/field.js";
import { convertValues } from "../../src/kernels/convert.js";
import { copyRuns } from "../../src/kernels/copy.js";
import type { Batches, Rows } from "../../src/kernels/read-rows.js";
import { runBetween } from "../../src/kernels/repack.js";
import { plyExtra, plyExtras } from "./extras.js";
import { walkRow } from "./list-rows.js";
import type { Property } from "./types.js";

// PCL stores an array field as a list that has one length on every vertex. Such lists are read as array fields, and
// go back into PLY as lists.

/** The array field that each list is, if each has one length in all rows. Damage is left for the real reading to report. */
export function* findArrays(
  rows: Batches<Rows & { lists?: Uint8Array }>,
  lists: readonly Property[],
): Reading<Omit<Field, "offset">[] | undefined> {
  const lengths = new Map<Property, number>();
  let isEven = true;
  try {
    for (const batch of rows) {
      if (!batch) yield;
      const view = dataViewOf(batch?.lists ?? new Uint8Array(0));
      for (let at = 0, visits = 0; at < view.byteLength && isEven; ) {
        at = walkRow(view, at, lists, true, (list, _type, _at, count) => {
          // A list is seen twice: its length, and then its items.
          if (visits++ % 2 === 0) return;
          isEven &&= count > 0 && count === (lengths.get(list) ?? count);
          lengths.set(list, count);
        });
      }
      if (!isEven) return undefined;
    }
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
  if (lengths.size === 0) return undefined;
  return lists.map((list) => ({ name: list.name, datatype: list.datatype, count: lengths.get(list) as number }));
}

/** The lists of one row as fields: each one's length, and then its items. */
function rowOfLists(lists: readonly Property[], arrays: readonly Omit<Field, "offset">[]): Layout {
  return packedLayout(
    arrays.flatMap((array, i) => [{ name: array.name, datatype: lists[i].lengthType as Datatype, count: 1 }, array]),
  );
}

/** The points in `layout`, whose last fields take the items of the lists in `rows`. */
export function withArrays(scalars: Cloud, rows: Uint8Array, lists: readonly Property[], layout: Layout): Cloud {
  const arrays = layout.fields.slice(scalars.fields.length);
  const { fields, pointStep } = rowOfLists(lists, arrays);
  const cloud = convertLayout(scalars, scalars.fields, layout);
  const runs = arrays.map((array, i) => runBetween({ pointStep, isBigEndian: false }, fields[2 * i + 1], cloud, array));
  copyRuns(rows, cloud.data, runs, pointCount(cloud));
  return { ...cloud, isDense: scalars.isDense };
}

/** The lists that a cloud's array fields were read from, as far as it still has those fields. */
export function formerLists(header: CloudHeader): Property[] {
  if (plyExtras(header, "vertexLists").length > 0) return [];
  return plyExtras(header, "arrayLists").flatMap(({ info }) =>
    info.properties.filter(({ name, datatype, length }) => {
      const field = findField(header.fields, name);
      return field?.name === name && field.datatype === datatype && field.count === length && !isBigInt(datatype);
    }),
  );
}

/** The cloud with these array fields as lists again. */
export function withLists(cloud: Cloud, lists: Property[]): Cloud {
  const arrays = lists.map(({ name }) => findField(cloud.fields, name) as Field);
  const layout = rowOfLists(lists, arrays);
  const rows = { ...cloud, ...layout, isBigEndian: false, data: allocate(pointCount(cloud) * layout.pointStep) };
  for (const [i, array] of arrays.entries()) {
    const [length, items] = layout.fields.slice(2 * i);
    const counts = new Float64Array(pointCount(cloud)).fill(array.count);
    writeColumn(rows, length, convertValues(counts, length.datatype, length).values);
    writeColumn(rows, items, readColumn(cloud, array));
  }
  const extra = { ...plyExtra({ kind: "vertexLists", properties: lists }), data: rows.data };
  const fields = cloud.fields.filter((field) => !arrays.includes(field));
  return { ...cloud, fields, extras: [...(cloud.extras ?? []), extra] };
}
