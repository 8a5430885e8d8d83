import { readFileSync, writeFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { convert, fromColumns, readCloud, writeCloud } from "../../../node.js";
import { pack } from "../../../src/kernels/repack.js";
import { bagOfClouds, cloudOf } from "../../support/bags.js";
import { refusal, scratch } from "../../support/tools.js";

const duckdb = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();
const query = async (sql) => (await duckdb.runAndReadAll(sql)).getColumnsObjectJS();

const COLUMNS = {
  TINYINT: Int8Array.of(-128, 127, 0, -1),
  UTINYINT: Uint8Array.of(0, 255, 128, 1),
  SMALLINT: Int16Array.of(-32768, 32767, 0, -1),
  USMALLINT: Uint16Array.of(0, 65535, 32768, 1),
  INTEGER: Int32Array.of(-(2 ** 31), 2 ** 31 - 1, 0, -1),
  UINTEGER: Uint32Array.of(0, 2 ** 32 - 1, 2 ** 31, 1),
  BIGINT: BigInt64Array.of(-(2n ** 63n), 2n ** 63n - 1n, 0n, -1n),
  UBIGINT: BigUint64Array.of(0n, 2n ** 64n - 1n, 2n ** 63n, 1n),
  FLOAT: Float32Array.of(Number.NaN, -0, 1e-45, Number.POSITIVE_INFINITY),
  DOUBLE: Float64Array.of(0.1, -0, Number.NaN, -5e-324),
  BOOLEAN: Uint8Array.of(1, 0, 0, 1),
};

test.each([
  ["binary", 1, false],
  ["binary_compressed", 1, true],
  ["binary_compressed", 2, false],
])("DuckDB reads all 11 datatypes: %s, count %i, from big-endian %s", async (encoding, count, isBigEndian) => {
  const file = scratch()("a.parquet");
  const inputs = Object.entries(COLUMNS).map(([name, values]) => [
    name,
    { values, count, type: name === "BOOLEAN" ? "bool" : undefined },
  ]);
  const cloud = fromColumns(Object.fromEntries(inputs));
  await writeCloud(file, pack(cloud, cloud.fields, isBigEndian), { encoding, strict: true });
  const { column_type } = await query(`DESCRIBE FROM '${file}'`);
  expect(column_type).toEqual(Object.keys(COLUMNS).map((type) => (count > 1 ? `${type}[]` : type)));
  const read = await query(`FROM '${file}'`);
  for (const [name, values] of Object.entries(COLUMNS)) {
    expect(read[name]).toHaveLength(4 / count);
    expect(read[name].flat()).toEqual(name === "BOOLEAN" ? [...values].map(Boolean) : [...values]);
  }
  if (count > 1) return;
  const largest = await query(
    `SELECT count(*) n FROM '${file}' WHERE "UINTEGER" > 4294967294 AND "UBIGINT" > 18446744073709551614`,
  );
  expect(largest.n).toEqual([1n]);
});

test("colours and signalling NaNs keep their bits; a cloud's stamp and frame are columns", async () => {
  const file = scratch()("a.parquet");
  const bits = { values: Uint32Array.of(0xff800001, 0x7fa0_1234), type: "float32" };
  const cloud = fromColumns({ rgb: bits, Stamp: bits }, { stamp: 1700000000000000007n, frameId: "é'" });
  await writeCloud(file, cloud, { encoding: "binary", strict: true });
  const { rgb, stamp_2, frame } = await query(`FROM '${file}'`);
  expect([rgb, stamp_2[1], frame[1]]).toEqual([[...bits.values], cloud.stamp, "é'"]);
  expect(
    readFileSync(file)
      .toString("hex")
      .match(/010080ff3412a07f/g),
  ).toHaveLength(2);
});

test("row groups have bounds that leave NaNs out", async () => {
  const file = scratch()("a.parquet");
  const x = Float32Array.from({ length: 300_000 }, (_, i) => (i % 2 === 0 || i >= 2 ** 18 ? Number.NaN : i));
  await writeCloud(file, fromColumns({ x }));
  expect(
    await query(
      `SELECT num_values n, stats_min_value::FLOAT lo, stats_max_value::FLOAT hi FROM parquet_metadata('${file}')`,
    ),
  ).toEqual({
    n: [131072n, 131072n, 37856n],
    lo: [1, 131073, null],
    hi: [131071, 262143, null],
  });
  expect((await query(`SELECT count(*) n FROM '${file}' WHERE isnan(x)`)).n).toEqual([300_000n - 131072n]);
  expect((await query(`SELECT x FROM '${file}' WHERE x BETWEEN 131071 AND 131073`)).x).toEqual([131071, 131073]);
});

test("a topic needs no merge and loses no stamp, and its shards add up to it", async () => {
  const path = scratch();
  const clouds = Array.from({ length: 300 }, (_, i) =>
    cloudOf(Array(i % 7 === 3 ? 0 : 600).fill(i), {
      stamp: 1700000000000000000n + BigInt(i),
      frameId: `lidar${i % 2}`,
    }),
  );
  writeFileSync(path("drive.bag"), bagOfClouds(clouds));
  await convert(path("drive.bag"), path("all.parquet"), { topic: "/points", strict: true });
  for (const index of [0, 1, 2])
    await convert(path("drive.bag"), path(`part${index}.parquet`), { shard: { index, count: 3 } });
  const filled = [...clouds.keys()].filter((i) => clouds[i].width > 0);
  for (const files of ["all.parquet", "part*.parquet"]) {
    expect(
      await query(
        `SELECT x, topic, message_index, stamp, frame, count(*) n FROM '${path(files)}' GROUP BY ALL ORDER BY x`,
      ),
    ).toEqual({
      x: filled,
      topic: filled.map(() => "/points"),
      message_index: filled.map(BigInt),
      stamp: filled.map((i) => clouds[i].stamp),
      frame: filled.map((i) => clouds[i].frameId),
      n: filled.map(() => 600n),
    });
  }
});

test("several files are one table, with nulls where one has no stamp or frame", async () => {
  const path = scratch();
  const files = [path("a.pcd"), path("b.ply")];
  await writeCloud(files[0], cloudOf([1]));
  await writeCloud(files[1], cloudOf([2, 3], { stamp: 5n }));
  await convert(files, path("a.parquet"), { strict: true });
  expect(await query(`SELECT * EXCLUDE (y, z, ring) FROM '${path("a.parquet")}'`)).toEqual({
    x: [1, 2, 3],
    file: [files[0], files[1], files[1]],
    stamp: [null, 5n, 5n],
    frame: [null, null, null],
  });
});

test("an empty cloud keeps its columns, a shape is reported, and reading is refused", async () => {
  const file = scratch()("a.parquet");
  await writeCloud(file, cloudOf([]));
  expect((await query(`SELECT count(ring) n FROM '${file}'`)).n).toEqual([0n]);
  const { losses } = await writeCloud(file, cloudOf([1, 2], { height: 2 }));
  expect(losses.map((loss) => loss.kind)).toEqual(["shape"]);
  await expect(readCloud(file)).rejects.toThrow(refusal("unsupported", /written, but not read/));
});
