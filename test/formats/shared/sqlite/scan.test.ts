import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { openDatabase } from "../../../../formats/shared/sqlite/database.js";
import { bytesSource } from "../../../../src/bytes/source.js";
import { refusal, scratch, toArray } from "../../../support/tools.js";
import { blob, bytesAt, hex, sourceAt, sqlite, testWithSqlite, upTo } from "./support.js";

const CREATE = "CREATE TABLE t(id INTEGER PRIMARY KEY, data BLOB);";
const SELECT = "SELECT id, hex(data) FROM t;";
const insert = (count, size) => `${upTo(count)} INSERT INTO t(data) SELECT ${blob(size)} FROM n;`;

async function lines(source, wal) {
  const rows = await (await openDatabase(source, wal)).tables.get("t").all();
  return rows.map((row) => `${row.id}|${hex(row.value(1))}`);
}

const SETUPS = [
  ...[512, 1024, 4096, 32768, 65536].map((size) => [size, ""]),
  [1024, ".filectrl reserve_bytes 37\n"],
  [512, "PRAGMA auto_vacuum = FULL;"],
];
for (const [size, setup] of SETUPS) {
  testWithSqlite(`reads rows around each overflow boundary: pages of ${size} ${setup.trim()}`, async () => {
    const path = scratch()("a.db");
    sqlite(
      path,
      `PRAGMA page_size = ${size};\n${setup} ${CREATE} ${insert(24, `${size - 52} + i`)} ${insert(30, `i * ${size} / 7`)}
       DELETE FROM t WHERE id % 5 = 0; ${insert(3, size * 5)}`,
    );
    expect(bytesAt(path)[20]).toBe(setup.includes("reserve") ? 37 : 0);
    expect(await lines(sourceAt(path))).toEqual(sqlite(path, SELECT));
  });
}

testWithSqlite("reads a tree of four levels, whole and by range", async () => {
  const path = scratch()("a.db");
  sqlite(path, `PRAGMA page_size = 512; ${CREATE} ${insert(12000, 230)}`);
  expect(sqlite(path, "SELECT max(length(path)) / 4 + 1 FROM dbstat WHERE name = 't'")).toEqual(["4"]);
  expect((await lines(sourceAt(path))).join()).toBe(sqlite(path, SELECT).join());
  const table = (await openDatabase(sourceAt(path))).tables.get("t");
  expect((await toArray(table.scan({ from: 7000, to: 7002 }))).flat().map(({ id }) => id)).toEqual([7000, 7001, 7002]);
});

for (const encoding of ["UTF-8", "UTF-16le", "UTF-16be"]) {
  testWithSqlite(`reads every kind of value and column name in ${encoding}`, async () => {
    const path = scratch()("a.db");
    const integers = [0n, 1n, -1n, 300n, -70000n, 2n ** 31n - 1n, -(2n ** 40n), 2n ** 63n - 1n, -(2n ** 63n)];
    sqlite(
      path,
      `PRAGMA encoding = '${encoding}';
       CREATE TABLE "T" ( -- a, b
         [A b] DECIMAL(1, 2) DEFAULT 'x,(', /* c, */ "Value", UNIQUE ("Value"));
       INSERT INTO t(rowid, Value) VALUES (-5, 1.5); INSERT INTO t(Value) VALUES ('é点'), (NULL), (${integers.join("), (")});`,
    );
    const table = (await openDatabase(sourceAt(path))).tables.get("t");
    const rows = await table.all();
    expect(table.columns).toEqual(["a b", "value"]);
    expect(rows[0].id).toBe(-5);
    expect(rows.map((row) => row.value(1))).toEqual([1.5, "é点", null, ...integers]);
  });
}

testWithSqlite("takes from a log what SQLite recovers: no stale, uncommitted, cut or damaged frame", async () => {
  const at = scratch();
  sqlite(
    at("live.db"),
    `PRAGMA page_size = 512; PRAGMA journal_mode = WAL; PRAGMA cache_size = 2; ${CREATE} ${insert(90, 700)}
     PRAGMA wal_checkpoint(RESTART); ${insert(5, 900)} ${insert(5, 100)} ${insert(5, 2000)} BEGIN; ${insert(30, 700)}
.shell cp ${at("live.db")} ${at("db")}; cp ${at("live.db-wal")} ${at("wal")}`,
  );
  const wal = bytesAt(at("wal"));
  const flipped = wal.map((byte, i) => (i === 9000 ? ~byte : byte));
  const counts = new Set();
  for (const log of [wal, flipped, ...[0, 20, 3000, 8000, 11000].map((size) => wal.subarray(0, size))]) {
    writeFileSync(at("copy.db"), bytesAt(at("db")));
    writeFileSync(at("copy.db-wal"), log);
    const found = await lines(sourceAt(at("db")), bytesSource(log));
    expect(found).toEqual(sqlite(at("copy.db"), SELECT));
    counts.add(found.length);
  }
  expect([...counts]).toEqual(expect.arrayContaining([90, 95, 105]));
});

testWithSqlite("refuses circles, wrong kinds of page and lying counts", async () => {
  const path = scratch()("a.db");
  sqlite(path, `PRAGMA page_size = 512; ${CREATE} ${insert(9, 1800)}`);
  const startOf = (kind) =>
    512 * (sqlite(path, `SELECT min(pageno) FROM dbstat WHERE name = 't' AND pagetype = '${kind}'`)[0] - 1);
  const [root, leaf, chain] = ["internal", "leaf", "overflow"].map(startOf);
  for (const [at, bytes, message] of [
    [root + 8, [0, 0, 0, 2], /page 2 has row \d+ out of order/],
    [root + 8, [0, 1, 0, 0], /page 65536, but there are/],
    [leaf, [10], /is of kind 10/],
    [leaf + 3, [9, 9], /cannot hold the 2313 cells/],
    [leaf + 8, [9, 9], /outside its content/],
    [chain, [0, 0, 0, chain / 512 + 1], /in a circle/],
    [chain, [0, 0, 0, 0], /end after \d+ of its 1804 bytes/],
  ]) {
    const damaged = bytesAt(path);
    damaged.set(bytes, at);
    await expect(lines(bytesSource(damaged))).rejects.toThrow(refusal("corrupt", message));
  }
});
