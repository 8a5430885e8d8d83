import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { convert, writeRecording } from "../../../../node.js";
import { bagOfClouds, buildBag, cloudOf } from "../../../support/bags.js";
import { expectEcho, query } from "../../../support/tables.js";
import { pointfield, refusal, scratch } from "../../../support/tools.js";
import { compile } from "../../ros/protobuf/support.js";

const INTEGERS = [8, 16, 32, 64].flatMap((bits) => [`int${bits}`, `uint${bits}`]);
const DEFINITION = `geometry_msgs/Pose2D pose
${[...INTEGERS, "float32", "float64", "bool", "string"].map((type) => `${type} one_${type}\n${type}[] many_${type}`).join("\n")}
float64[3] spread
int16[65] long
geometry_msgs/Point32[] points
geometry_msgs/Vector3 angular_velocity`;
const TEXTS = ["plain", 'a "b", c;\td\\', "two\nlines\r\n", "", " é😀 ", "null", "-1.5"];
const FLOATS = [0.1, -0, Number.NaN, Infinity, -Infinity, 1e-45, 3e38];

function messageAt(i) {
  const both = (type, value) => ({ [`one_${type}`]: value, [`many_${type}`]: Array(i % 3).fill(value) });
  const extremes = INTEGERS.map((type) => {
    const bits = Number(/\d+/.exec(type));
    const value = (type[0] === "u" ? BigInt.asUintN : BigInt.asIntN)(bits, 2n ** BigInt(bits - 1) - BigInt(i % 2));
    return both(type, bits === 64 ? value : Number(value));
  });
  return Object.assign(
    { pose: { x: i, y: -i, theta: 1e21 } },
    ...[...extremes, both("float32", FLOATS[i]), both("float64", FLOATS[i])],
    ...[both("bool", i % 2 === 0), both("string", TEXTS[i])],
    { spread: [i, 0.5, -1], long: Array(65).fill(-i), points: Array(i % 3).fill({ x: 0.1, y: Number.NaN, z: i }) },
    { angular_velocity: { x: 0, y: 0, z: i / 7 } },
  );
}

const TIME = 1_700_000_000_000_000_007n;

async function record(path, messages, type = "std_msgs/String", definition = undefined, options = {}) {
  const entries = messages.map((message, i) => ({ topic: "/a", type, definition, message, logTime: TIME + BigInt(i) }));
  await writeRecording(path, entries, options);
  return path;
}
const strings = (path, texts) =>
  record(
    path,
    texts.map((data) => ({ data })),
  );

test.for([
  ["a.csv", "ros1"],
  ["a.tsv", "ros2"],
  ["a.parquet", "ros1"],
  ["a.parquet", "ros2"],
])("DuckDB reads %s to the values that echo prints, in %s", { tags: "slow" }, async ([name, profile]) => {
  const at = scratch();
  const messages = TEXTS.map((_, i) => messageAt(i));
  const input = await record(at("a.mcap"), messages, "my/All", DEFINITION, { profile });
  const { stdout } = pointfield("convert", input, at(name), "--topic", "/a", "--strict");
  expect(stdout).toBe(`wrote 7 messages to ${at(name)}\n`);
  const csv = `read_csv('${at(name)}', allow_quoted_nulls = false, types = {'one_uint64': 'UBIGINT'})`;
  expect(await expectEcho(name === "a.parquet" ? `'${at(name)}'` : csv, input)).toBe(7);
  const { z } = await query(`SELECT "angular_velocity.z" z FROM '${at(name)}' WHERE "spread.0" = 2`);
  expect(z).toEqual([2 / 7]);
});

test("Parquet has each member's own type, and JSON that DuckDB takes apart", async () => {
  const at = scratch();
  await convert(await record(at("a.bag"), [messageAt(2)], "my/All", DEFINITION), at("a.parquet"));
  const { column_name, column_type } = await query(`DESCRIBE FROM '${at("a.parquet")}'`);
  expect(Object.fromEntries(column_name.map((name, i) => [name, column_type[i]]))).toMatchObject({
    ...{ log_time: "BIGINT", one_uint8: "UTINYINT", one_uint64: "UBIGINT", one_float32: "FLOAT" },
    ...{ many_uint8: "BLOB", many_int8: "TINYINT[]", many_string: "VARCHAR[]", long: "SMALLINT[]", points: "JSON" },
  });
  const { z } = await query(`SELECT unnest(points::JSON[]) ->> 'z' AS z FROM '${at("a.parquet")}'`);
  expect(z).toEqual(["2", "2"]);
});

test("text never becomes a formula or breaks the file, and each change is a loss", async () => {
  const at = scratch();
  const formulas = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "＝1"];
  const input = await strings(at("a.bag"), [...formulas, "-5", "a=b", "caf\udce9"]);
  const kept = ["-5", "a=b", "caf\ufffd"];
  expect((await convert(input, at("a.csv"))).losses.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"data" that starts like a formula/),
    expect.stringMatching(/not UTF-8/),
  ]);
  expect((await query(`FROM '${at("a.csv")}'`)).data).toEqual([...formulas.map((text) => `'${text}`), ...kept]);
  expect((await convert(input, at("a.parquet"))).losses).toHaveLength(1);
  expect((await query(`FROM '${at("a.parquet")}'`)).data).toEqual([...formulas, ...kept]);
  expect(pointfield("convert", input, "-", "--to", "csv", "--strict")).toMatchObject({ status: 1, stdout: "" });
});

test("a long CSV table is written in pieces, and a fraction after DuckDB's sample stays one", async () => {
  const at = scratch();
  const values = [...Array(25_000).fill(1), 0.5];
  const messages = values.map((value) => ({
    conn: 0,
    time: TIME,
    data: new Uint8Array(Float64Array.of(value).buffer),
  }));
  const pieces = [];
  const sink = { name: "a.csv", write: (bytes) => void pieces.push(bytes.slice()) };
  await convert(buildBag([{ topic: "/a", type: "std_msgs/Float64" }], [messages]), sink);
  expect(pieces.length).toBeGreaterThan(3);
  writeFileSync(at("a.csv"), Buffer.concat(pieces));
  expect((await query(`FROM '${at("a.csv")}'`)).data).toEqual(values);
});

test("large messages fill several row groups", async () => {
  const at = scratch();
  const texts = [..."abcde"].map((letter) => letter.repeat(2 ** 22));
  await convert(await strings(at("a.bag"), texts), at("a.parquet"));
  expect((await query(`FROM parquet_file_metadata('${at("a.parquet")}')`)).num_row_groups).toEqual([2n]);
  expect((await query(`SELECT data[-1] || length(data) AS s FROM '${at("a.parquet")}'`)).s).toEqual(
    [..."abcde"].map((letter) => letter + 2 ** 22),
  );
});

test("shards share a folder and hold each selected message once, as the dry run says", async () => {
  const at = scratch();
  const input = await strings(at("a.bag"), [..."abcde"]);
  const planned = [];
  for (const index of [0, 1, 2, 3]) {
    const options = { to: "parquet", every: 2, shard: { index, count: 4 } };
    planned.push(...(await convert(input, at("out/"), { ...options, dryRun: true })).plan.outputs);
    await convert(input, at("out/"), options);
    await convert(input, at(`${index}.parquet`), options);
  }
  expect(readdirSync(at("out"))).toEqual(planned);
  for (const files of [at("out/*"), at("*.parquet")]) {
    const rows = await query(`SELECT message_index, data FROM read_parquet('${files}') ORDER BY 1`);
    expect(rows).toEqual({ message_index: [0n, 2n, 4n], data: [..."ace"] });
  }
});

const byte = (conn, ...data) => ({ conn, time: 1n, data: Uint8Array.of(...data) });
const TOPICS = [
  { topic: "/a", type: "std_msgs/UInt8" },
  { topic: "/b/c", type: "std_msgs/UInt8" },
  { topic: "/other", type: "std_msgs/Int8" },
  { topic: "/unknown", type: "my/Unknown" },
];

test("topics of one type share a table, and a folder gets one for each", async () => {
  const at = scratch();
  const bag = buildBag(TOPICS, [[byte(0, 1), byte(1, 2), byte(2, 255), byte(3, 4)]]);
  await convert(bag, at("a.csv"), { topic: ["/a", "/b/c"] });
  expect(readFileSync(at("a.csv"), "utf8")).toBe('topic,message_index,log_time,data\n"/a",0,1,1\n"/b/c",0,1,2\n');
  const { losses, files } = await convert(bag, at("out/"), { to: "csv" });
  expect([files, readdirSync(at("out"))]).toEqual([3, ["a.csv", "b-c.csv", "other.csv"]]);
  expect(losses).toEqual([{ kind: "topic", message: expect.stringMatching(/^unknown.csv is left out/) }]);
  for (const [options, code, message] of [
    [{}, "bad-argument", /choose one with `topic`/],
    [{ topic: ["/a", "/other"] }, "bad-argument", /one type; a folder/],
    [{ topic: "/unknown" }, "unsupported", /`msgPath`/],
    [{ topic: "/a", start: 5n }, "not-found", /no message/],
    [{ topic: "/a", fields: ["x"] }, "field-mismatch", /no member "x"; they have data/],
    [{ topic: "/a", operations: [{ op: "voxel", size: 1 }] }, "bad-argument", /`voxel` has no effect/],
    [{ topic: "/a", frame: "map" }, "bad-argument", /`frame` has no effect/],
  ]) {
    await expect(convert(bag, at("b.csv"), options)).rejects.toThrow(refusal(code, message));
  }
});

test("a damaged message stops the table, unless it is skipped, which strict refuses", async () => {
  const at = scratch();
  const bag = buildBag(TOPICS, [[byte(0, 1), byte(0, 2, 2), byte(0, 3), byte(1, 4)]]);
  await expect(convert(bag, at("a.csv"), { topic: "/a" })).rejects.toThrow(refusal("bad-data", /message 1 of "\/a"/));
  for (const options of [{ topic: "/a", skipDamaged: true }, { topic: ["/a", "/b/c"] }]) {
    await expect(convert(bag, at("a.csv"), { ...options, strict: true })).rejects.toThrow(
      refusal("lossy", /message 1/),
    );
  }
  expect(existsSync(at("a.csv"))).toBe(false);
  const warnings = [];
  await convert(bag, at("a.csv"), { topic: "/a", skipDamaged: true, onWarning: ({ code }) => warnings.push(code) });
  expect([warnings, (await query(`FROM '${at("a.csv")}'`)).message_index]).toEqual([["damaged"], [0n, 2n]]);
});

test("recordings with different definitions share the columns that agree", async () => {
  const at = scratch();
  const a = await record(at("a.bag"), [{ log_time: 1, x: [2] }], "my/A", "int8 log_time\nint8[] x");
  const b = await record(at("b.bag"), [{ log_time: 3, y: "z" }], "my/A", "int8 log_time\nstring y");
  await convert([a, b], at("a.parquet"));
  expect(await query(`FROM '${at("a.parquet")}'`)).toEqual({
    ...{ file: [a, b], message_index: [0n, 0n], log_time_2: [TIME, TIME] },
    ...{ log_time: [1, 3], x: [[2], null], y: [null, "z"] },
  });
  const c = await record(at("c.bag"), [{ x: 1 }], "my/A", "float32 x");
  await expect(convert([a, c], at("b.csv"))).rejects.toThrow(refusal("field-mismatch", /"x" is int8\[\] and float32/));
});

test.each(["a.csv", "a.parquet"])("JSON messages get columns that hold all their values, in %s", async (name) => {
  const at = scratch();
  const channel = { topic: "/a", type: "Status", encoding: "json", metadata: {} };
  const texts = [
    '{"id":9007199254740993,"v":1,"p":{"x":true},"mixed":1}',
    '{"id":-1,"v":1.5,"p":null,"mixed":[2],"=late":"a","constructor":"b"}',
  ];
  const entries = texts.map((text) => ({ channel, logTime: 1n, data: new TextEncoder().encode(text) }));
  await writeRecording(at("a.mcap"), entries);
  await convert(at("a.mcap"), at(name));
  expect(Object.entries(await query(`SELECT * EXCLUDE (message_index, log_time) FROM '${at(name)}'`))).toEqual(
    Object.entries({
      ...{ id: [9007199254740993n, -1n], v: [1, 1.5], "p.x": [true, null], mixed: ["1", "[2]"] },
      ...{ [name === "a.csv" ? "'=late" : "=late"]: [null, "a"], constructor: [null, "b"] },
    }),
  );
});

test("a cloud topic gives points, unless its messages are asked for", async () => {
  const at = scratch();
  const bag = bagOfClouds([cloudOf([1.5, 2.5])]);
  await convert(bag, at("a.parquet"));
  expect((await query(`FROM '${at("a.parquet")}'`)).x).toEqual([1.5, 2.5]);
  await convert(bag, at("a.csv"), { asMessages: true, fields: ["width", "header.stamp"] });
  expect(readFileSync(at("a.csv"), "utf8")).toMatch(
    /^message_index,log_time,width,header.stamp.sec,header.stamp.nsec\n0,\d+,2,/,
  );
  await expect(convert(bag, at("a.pcd"), { asMessages: true })).rejects.toThrow(
    refusal("bad-argument", /`asMessages`/),
  );
});

test.for(["a.csv", "a.parquet"])(
  "DuckDB reads a Protobuf topic from %s, chosen by what is excluded",
  { tags: "slow" },
  async (name) => {
    const at = scratch();
    const { channel, encode } = compile(
      "A",
      'syntax = "proto3"; message B { float x = 1; } message A { B b = 1; sint64 n = 2; repeated double v = 3; repeated B all = 4; }',
    );
    const data = encode({ b: { x: 0.1 }, n: "-9007199254740993", v: [1.5, 2], all: [{ x: 0.1 }] });
    await writeRecording(
      at("a.mcap"),
      ["/a", "/b"].map((topic) => ({ channel: channel(topic), logTime: TIME, data })),
    );
    await convert(at("a.mcap"), at(name), { exclude: "/b*", strict: true });
    expect(await expectEcho(`'${at(name)}'`, at("a.mcap"), "--topic", "/a")).toBe(1);
    await expect(convert(at("a.mcap"), at(name), { topic: "/a", splitSize: 9999 })).rejects.toEqual(
      refusal("bad-argument", /splitSize/),
    );
  },
);
