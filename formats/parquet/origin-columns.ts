import type { SchemaElement } from "hyparquet-writer";
import { bytesOf, concatBytes } from "../../src/bytes/allocate.js";
import type { Origin } from "../../src/codec/origin.js";
import { fail } from "../../src/errors.js";
import { type Field, freeName } from "../../src/field.js";
import { type ColumnChunk, encodeRuns, sized, type ValueRun } from "./chunk.js";

/** A column that has one value for each cloud. */
export interface OriginColumn {
  key: keyof Origin;
  name: string;
  type: "BYTE_ARRAY" | "INT64";
}

/** Rows that come from one cloud. */
export interface CloudRows {
  width: number;
  origin: Origin;
}

// A stamp is a plain integer: DuckDB cuts a UTC timestamp to microseconds.
const COLUMNS: readonly OriginColumn[] = [
  { key: "file", name: "file", type: "BYTE_ARRAY" },
  { key: "topic", name: "topic", type: "BYTE_ARRAY" },
  { key: "index", name: "message_index", type: "INT64" },
  { key: "stamp", name: "stamp", type: "INT64" },
  { key: "frame", name: "frame", type: "BYTE_ARRAY" },
];

/** The columns of an origin, under names that no field has. SQL does not tell upper from lower case. */
export function originColumns(origin: Origin, fields: readonly Field[]): OriginColumn[] {
  const isTaken = (name: string): boolean => fields.some((field) => field.name.toLowerCase() === name);
  return COLUMNS.filter(({ key }) => key in origin).map((column) => ({
    ...column,
    name: freeName(column.name, isTaken),
  }));
}

/** A column's part of the schema. */
export function originSchema({ name, type }: OriginColumn): SchemaElement {
  return { name, type, repetition_type: "OPTIONAL", converted_type: type === "BYTE_ARRAY" ? "UTF8" : undefined };
}

/** A column within one row group: a dictionary, and a run of a few bytes for each cloud. */
export function originChunk({ key, name, type }: OriginColumn, spans: readonly CloudRows[]): ColumnChunk {
  const places = new Map<string | bigint, number>();
  const [present, indices]: ValueRun[][] = [[], []];
  let [count, nulls] = [0, 0];
  for (const { width, origin } of spans) {
    const given = origin[key];
    const value = typeof given === "number" ? BigInt(given) : given;
    present.push([width, Number(value !== undefined)]);
    count += width;
    if (value === undefined) nulls += width;
    else indices.push([width, places.get(value) ?? places.set(value, places.size).size - 1]);
  }
  const values = [...places.keys()];
  const sorted = values.toSorted((a, b) => (a < b ? -1 : 1));
  // Text is ordered by its bytes, which JavaScript's order is not; one value needs no order.
  const bounds = type === "INT64" || values.length === 1 ? { min_value: sorted[0], max_value: sorted.at(-1) } : {};
  const levels = sized(encodeRuns(present, 1));
  const chunk = { path: [name], type, count, statistics: { ...bounds, null_count: BigInt(nulls) } };
  if (values.length === 0) return { ...chunk, page: [levels] };
  const bits = Math.max(1, 32 - Math.clz32(values.length - 1));
  return {
    ...chunk,
    page: [levels, Uint8Array.of(bits), encodeRuns(indices, Math.ceil(bits / 8))],
    dictionary: { count: values.length, bytes: concatBytes(values.map(plainBytes)) },
  };
}

function plainBytes(value: string | bigint): Uint8Array {
  if (typeof value === "string") return sized(new TextEncoder().encode(value));
  if (BigInt.asIntN(64, value) !== value) fail("out-of-range", `a stamp of ${value} ns does not fit Parquet's 64 bits`);
  return bytesOf(BigInt64Array.of(value));
}
