import type { SchemaElement } from "hyparquet-writer";
import { allocate, bytesOf } from "../../src/bytes/allocate.js";
import { type Column, Datatype, isFloat, sizeOf, type TypeName, typeNameOf } from "../../src/datatype.js";
import { type Field, valueType } from "../../src/field.js";
import { type ColumnChunk, encodeRuns, sized, type ValueRun } from "./chunk.js";

type Storage = Pick<SchemaElement, "converted_type"> & Pick<ColumnChunk, "type">;

const STORAGE: Record<TypeName, Storage> = {
  int8: { type: "INT32", converted_type: "INT_8" },
  uint8: { type: "INT32", converted_type: "UINT_8" },
  int16: { type: "INT32", converted_type: "INT_16" },
  uint16: { type: "INT32", converted_type: "UINT_16" },
  int32: { type: "INT32" },
  uint32: { type: "INT32", converted_type: "UINT_32" },
  int64: { type: "INT64" },
  uint64: { type: "INT64", converted_type: "UINT_64" },
  float32: { type: "FLOAT" },
  float64: { type: "DOUBLE" },
  bool: { type: "BOOLEAN" },
};

/** A field's part of the schema. An array is a list. */
export function fieldSchema(field: Field): SchemaElement[] {
  const { name, count } = field;
  const value = { ...STORAGE[typeNameOf(valueType(field))], repetition_type: "REQUIRED" } as const;
  if (count === 1) return [{ name, ...value }];
  return [
    { name, repetition_type: "REQUIRED", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", ...value },
  ];
}

/** A field's values within one row group. */
export function fieldChunk(field: Field, values: Column): ColumnChunk {
  const datatype = valueType(field);
  const isList = field.count > 1;
  const levels = isList ? [listStarts(values.length, field.count), [[values.length, 1] as const]] : [];
  return {
    path: isList ? [field.name, "list", "element"] : [field.name],
    type: STORAGE[typeNameOf(datatype)].type,
    count: values.length,
    page: [...levels.map((runs) => sized(encodeRuns(runs, 1))), plainBytes(values, datatype)],
    statistics: statisticsOf(values, datatype),
  };
}

// Repetition levels: 0 starts a list, and 1 continues it.
function* listStarts(values: number, count: number): Generator<ValueRun> {
  for (let i = 0; i < values; i += count) {
    yield [1, 0];
    yield [count - 1, 1];
  }
}

function plainBytes(values: Column, datatype: Datatype): Uint8Array {
  if (datatype !== Datatype.BOOL) return bytesOf(sizeOf(datatype) < 4 ? new Int32Array(values as Int16Array) : values);
  const bits = allocate(Math.ceil(values.length / 8));
  for (let i = 0; i < values.length; i++) if (values[i]) bits[i >>> 3] |= 1 << (i & 7);
  return bits;
}

function statisticsOf(values: Column, datatype: Datatype): ColumnChunk["statistics"] {
  let first = 0;
  while (Number.isNaN(values[first])) first++;
  let [least, most, nans] = [values[first], values[first], first];
  for (let i = first; i < values.length; i++) {
    const value = values[i];
    if (value < least) least = value;
    else if (value > most) most = value;
    else if (Number.isNaN(value)) nans++;
  }
  if (!isFloat(datatype)) return { min_value: least, max_value: most, null_count: 0n };
  // Parquet asks for bounds that take in both zeros.
  return {
    min_value: least === 0 ? -0 : least,
    max_value: most === 0 ? 0 : most,
    null_count: 0n,
    nan_count: BigInt(nans),
  };
}
