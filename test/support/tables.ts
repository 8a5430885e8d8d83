import { DuckDBInstance } from "@duckdb/node-api";
import { expect } from "vitest";
import { pointfield } from "./tools.js";

const duckdb = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();

/** DuckDB's answer, as a list of values for each column. */
export const query = async (sql) => (await duckdb.runAndReadAll(sql)).getColumnsObjectJS();

/** Each value of a message that is no object, by its path. Arrays are taken apart only where the table does so. */
function flatten(value, path, names, into = {}) {
  if (typeof value !== "object" || value === null || names.includes(path)) return { ...into, [path]: value };
  return Object.entries(value).reduce(
    (all, [key, member]) => flatten(member, path ? `${path}.${key}` : key, names, all),
    into,
  );
}

/** A cell, and the value that `echo` printed for it, in one spelling. */
function comparable(cell, printed, type) {
  if (Array.isArray(printed) && typeof cell === "string") return [JSON.parse(cell), printed];
  if (Array.isArray(printed) && cell?.length === printed.length) {
    const pairs = printed.map((item, i) => comparable(cell[i], item, type));
    return [0, 1].map((side) => pairs.map((pair) => pair[side]));
  }
  if (typeof cell === "bigint") return [`${cell}`, `${printed}`];
  if (typeof cell !== "number") return [cell, printed];
  return [cell, type.startsWith("FLOAT") ? Math.fround(printed) : Number(printed)];
}

/** Checks that DuckDB reads `table` to what `echo` prints with these arguments, and gives the number of rows. */
export async function expectEcho(table, ...echo) {
  const { stdout, status } = pointfield("echo", "--full", ...echo);
  expect(status).toBe(0);
  const lines = stdout.trim().split("\n").map(JSON.parse);
  const { column_name: names, column_type: types } = await query(`DESCRIBE FROM ${table}`);
  const { message_index, log_time, ...columns } = await query(`FROM ${table}`);
  expect(message_index).toEqual(lines.map(({ index }) => BigInt(index)));
  expect(log_time).toEqual(lines.map(({ logTime }) => BigInt(logTime.replace(".", ""))));
  for (const [row, { message }] of lines.entries()) {
    const printed = flatten(message, "", names);
    expect(Object.keys(columns)).toEqual(Object.keys(printed));
    const pairs = Object.keys(printed).map((name) => [
      name,
      comparable(columns[name][row], printed[name], types[names.indexOf(name)]),
    ]);
    const [read, wanted] = [0, 1].map((side) => Object.fromEntries(pairs.map(([name, pair]) => [name, pair[side]])));
    expect(read).toEqual(wanted);
  }
  return lines.length;
}
