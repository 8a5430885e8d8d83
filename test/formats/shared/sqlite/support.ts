import { readFileSync } from "node:fs";
import { bytesSource } from "../../../../src/bytes/source.js";
import { run, testWith } from "../../../support/tools.js";

export const testWithSqlite = testWith("sqlite3", ["sqlite3", "-version"]);

/** Runs statements and dot commands through real SQLite, and gives the lines that it prints. */
export function sqlite(path, script) {
  return new TextDecoder()
    .decode(run("sqlite3", ["-bail", path], script))
    .split("\n")
    .slice(0, -1);
}

/** A series `n(i)` from 1, to put before an INSERT. */
export const upTo = (count) => `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;

/** An expression for a blob of `size` bytes that differs from row to row and from page to page. */
export const blob = (size) =>
  `CAST(substr(replace(hex(zeroblob((${size}) / 6 + 1)), '00', printf('%06d,', i)), 1, ${size}) AS BLOB)`;

export const bytesAt = (path) => new Uint8Array(readFileSync(path));
export const sourceAt = (path) => bytesSource(bytesAt(path), path);
export const hex = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();
