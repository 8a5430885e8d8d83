import { writeFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { createRowEncoder } from "../../../formats/parquet/encode-rows.js";
import { fieldChunk } from "../../../formats/parquet/field-columns.js";
import { convert, fromColumns, writeCloud } from "../../../node.js";
import { bagOfClouds, cloudOf } from "../../support/bags.js";
import { scratch } from "../../support/tools.js";

const duckdb = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();
const query = async (sql) => (await duckdb.runAndReadAll(sql)).getColumnsObjectJS();

test("the schema of a cloud is named points", async () => {
  const file = scratch()("a.parquet");
  await writeCloud(file, fromColumns({ x: Float32Array.of(1) }));
  expect((await query(`SELECT name FROM parquet_schema('${file}')`)).name).toEqual(["points", "x"]);
});

test("missing, empty and full cells keep their rows, in any order", async () => {
  const file = scratch()("a.parquet");
  const lists = [[1, 2], undefined, [3], [], [4, 5, 6], undefined, undefined, [], [7]];
  const encoder = createRowEncoder([{ name: "v", type: "int32", isList: true }], "binary");
  writeFileSync(
    file,
    Buffer.concat([encoder.head(), ...lists.flatMap((list) => encoder.row([list])), ...encoder.tail()]),
  );
  expect((await query(`FROM '${file}'`)).v).toEqual(lists.map((list) => list ?? null));
});

test("a row group of messages is written once it holds 16 MiB", () => {
  const encoder = createRowEncoder([{ name: "v", type: "bytes" }], "binary");
  const cell = new Uint8Array(2 ** 22);
  expect([1, 2, 3, 4, 5].map(() => encoder.row([cell]).length > 0)).toEqual([false, false, false, true, false]);
});

// Each run is twice its length, and then its level. Readers pass over levels that are too many.
test("an array has a repetition level for each of its values, and no more", () => {
  const { page } = fieldChunk({ name: "v", offset: 0, datatype: 5, count: 3 }, new Int32Array(6));
  expect([...page[0]]).toEqual([8, 0, 0, 0, 2, 0, 4, 1, 2, 0, 4, 1]);
});

// DuckDB reads on from the dictionary, but other readers go to this offset.
test("a data page lies after its dictionary", async () => {
  const file = scratch()("a.parquet");
  await convert(bagOfClouds([cloudOf([1])]), file);
  const gap = "(data_page_offset - dictionary_page_offset)::INT AS gap";
  const { gap: gaps } = await query(`SELECT ${gap} FROM parquet_metadata('${file}') WHERE dictionary_page_offset > 0`);
  expect(Math.min(...gaps)).toSatisfy((least) => least > 0 && least < 100);
});
