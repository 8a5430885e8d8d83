import type { SchemaElement } from "hyparquet-writer";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { allocate } from "../../src/bytes/allocate.js";
import type { RowEncoder, TableColumn } from "../../src/codec/message-writers.js";
import type { Encoding } from "../../src/codec/options.js";
import { arrayOver, datatypeOf, sizeOf } from "../../src/datatype.js";
import type { Field } from "../../src/field.js";
import { type ColumnChunk, encodeRuns, sized } from "./chunk.js";
import { fieldChunk, fieldSchema } from "./field-columns.js";
import { GROUP_ROWS, RowGroups } from "./row-groups.js";

/** About what the cells of a row group take in memory. */
const GROUP_BYTES = 1 << 24;
const CELL_BYTES = 16;

/** Definition levels. A list that has no element is one level deep, as a single value is. */
const [MISSING, PRESENT, ELEMENT] = [0, 1, 2];
/** Repetition levels. */
const [NEW_ROW, SAME_ROW] = [0, 1];

const TEXT_TYPES = { string: "UTF8", json: "JSON", bytes: undefined } as const;

/** Writes a row for each message, and holds no more than one row group. Any cell may be null. */
export function createRowEncoder(columns: readonly TableColumn[], encoding: Encoding): RowEncoder {
  const file = new RowGroups(encoding);
  let waiting: unknown[][] = columns.map(() => []);
  let [rows, bytes] = [0, 0];

  function* chunks(): Generator<ColumnChunk> {
    for (const [i, column] of columns.entries()) yield chunkOf(column, waiting[i]);
  }

  function flush(): Uint8Array[] {
    const pieces = rows > 0 ? [...file.group(rows, chunks())] : [];
    [waiting, rows, bytes] = [columns.map(() => []), 0, 0];
    return pieces;
  }

  return {
    head: () => file.head(),
    row(cells) {
      for (const [i, cell] of cells.entries()) {
        // A view would keep its recording's whole chunk.
        const isView = cell instanceof Uint8Array || cell instanceof Int8Array;
        waiting[i].push(isView ? new Uint8Array(cell) : cell);
        bytes += sizeOfCell(cell);
      }
      return ++rows < GROUP_ROWS && bytes < GROUP_BYTES ? [] : flush();
    },
    tail: () => [...flush(), ...file.footer("messages", columns.map(schemaOf))],
  };
}

function sizeOfCell(cell: unknown): number {
  if (Array.isArray(cell)) return cell.reduce((sum, item) => sum + sizeOfCell(item), CELL_BYTES);
  return CELL_BYTES + (ArrayBuffer.isView(cell) ? cell.byteLength : typeof cell === "string" ? cell.length : 0);
}

/** What stands for a column of numbers. It has no name, so that none is taken for a packed colour. */
function fieldOf({ type }: TableColumn): Field | undefined {
  if (type === "string" || type === "json" || type === "bytes") return undefined;
  return { name: "", offset: 0, count: 1, datatype: datatypeOf(type) };
}

function schemaOf(column: TableColumn): SchemaElement[] {
  const { name, type, isList } = column;
  const field = fieldOf(column);
  const value: Omit<SchemaElement, "name"> = field
    ? fieldSchema(field)[0]
    : { type: "BYTE_ARRAY", converted_type: TEXT_TYPES[type as keyof typeof TEXT_TYPES] };
  if (!isList) return [{ ...value, name, repetition_type: "OPTIONAL" }];
  return [
    { name, repetition_type: "OPTIONAL", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { ...value, name: "element", repetition_type: "REQUIRED" },
  ];
}

function chunkOf(column: TableColumn, cells: readonly unknown[]): ColumnChunk {
  const { name, isList } = column;
  const [repeats, depths] = [new Levels(), new Levels()];
  for (const cell of cells) {
    const elements = isList && cell !== undefined ? (cell as ArrayLike<unknown>).length : 0;
    repeats.add(1, NEW_ROW);
    repeats.add(elements - 1, SAME_ROW);
    depths.add(elements || 1, elements > 0 ? ELEMENT : cell === undefined ? MISSING : PRESENT);
  }
  const present = cells.filter((cell) => cell !== undefined);
  const values = valuesOf(column, isList ? (present as ArrayLike<unknown>[]) : [present]);
  return {
    path: isList ? [name, "list", "element"] : [name],
    type: values.type,
    count: depths.count,
    page: [...(isList ? [repeats.bytes()] : []), depths.bytes(), ...values.page],
    statistics: { ...values.statistics, null_count: BigInt(depths.count - values.count) },
  };
}

/** The values of these lists, one after another, without levels. */
function valuesOf(column: TableColumn, lists: readonly ArrayLike<unknown>[]): Omit<ColumnChunk, "path"> {
  const count = lists.reduce((sum, list) => sum + list.length, 0);
  const field = fieldOf(column);
  if (field) {
    const values = arrayOver(allocate(count * sizeOf(field.datatype)), field.datatype);
    let at = 0;
    for (const list of lists) {
      values.set(list as ArrayLike<never>, at);
      at += list.length;
    }
    return fieldChunk(field, values);
  }
  const [writer, encoder] = [new ByteWriter(), new TextEncoder()];
  for (const value of (lists as (string | Uint8Array)[][]).flat()) {
    const bytes = typeof value === "string" ? encoder.encode(value) : value;
    writer.appendUint32(bytes.length);
    writer.appendBytes(bytes);
  }
  return { type: "BYTE_ARRAY", count, page: [writer.getBytes()], statistics: {} };
}

/** The repetition or definition levels of a page. */
class Levels {
  count = 0;
  readonly #runs: [length: number, level: number][] = [];

  add(length: number, level: number): void {
    if (length <= 0) return;
    const last = this.#runs.at(-1);
    if (last?.[1] === level) last[0] += length;
    else this.#runs.push([length, level]);
    this.count += length;
  }

  bytes(): Uint8Array {
    return sized(encodeRuns(this.#runs, 1));
  }
}
