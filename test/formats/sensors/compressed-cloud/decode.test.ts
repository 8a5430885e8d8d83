import { deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { column, fromCompressedPointCloud2 } from "../../../../index.js";
import {
  encodeCloudini,
  encodeDraco,
  messageOf,
  plainDraco,
  pointsOf,
  sampleColumns,
} from "../../../support/compressed-clouds.js";
import { refusal, run, testWith } from "../../../support/tools.js";

const COLUMNS = sampleColumns(20);
const POINTS = pointsOf(COLUMNS);
const read = (format, bytes, options = {}, columns = COLUMNS) =>
  fromCompressedPointCloud2(messageOf(columns, format, bytes), options);
const columnsIn = (cloud) => cloud.fields.map(({ name }) => [name, column(cloud, name)]);
const asPairs = (columns) => columns.map(({ name, values }) => [name, values]);
const withText = (bytes, old, text) => Buffer.from(Buffer.from(bytes).toString("latin1").replace(old, text), "latin1");
const zstd = (bytes) => run("zstd", ["-c"], bytes);
// The command's old format is a magic number and a size before the block.
const lz4 = (bytes) => run("lz4", ["-l", "-c"], bytes).subarray(8);

const SAMPLES = [
  ["zlib", gzipSync(POINTS)],
  ["zlib", deflateSync(POINTS)],
  ["cloudini", encodeCloudini(COLUMNS)],
  ["draco", plainDraco(COLUMNS)],
];

describe.each(SAMPLES)("%s", (format, bytes) => {
  test("gives every bit of every type, with the stamp and frame", async () => {
    expect(await read(format, bytes)).toMatchObject({
      data: POINTS,
      width: 20,
      stamp: 5_000_000_006n,
      frameId: "lidar",
    });
  });

  test("is told by its bytes where the message names no format, also from base64", async () => {
    expect((await read(undefined, Buffer.from(bytes).toString("base64"))).data).toEqual(POINTS);
  });

  test("is refused where it is cut short, and the next message is read", async () => {
    for (const length of [1, 11, 40, bytes.length >> 1, bytes.length - 1]) {
      const refused = refusal(expect.stringMatching(/truncated|corrupt/), /\d/);
      await expect(read(format, bytes.subarray(0, length))).rejects.toThrow(refused);
    }
    expect((await read(format, bytes)).data).toEqual(POINTS);
  });

  test("keeps to the limit", async () => {
    const within = (maxDecompressedBytes) => read(format, bytes, { limits: { maxDecompressedBytes } });
    await expect(within(POINTS.length - 1)).rejects.toThrow(refusal("limit", /raise maxDecompressedBytes/));
    expect((await within(POINTS.length)).width).toBe(20);
  });

  test("may have no bytes for no points, and only then", async () => {
    expect(await read(format, [], {}, sampleColumns(0))).toMatchObject({ width: 0, fields: { length: 13 } });
    await expect(read(format, [])).rejects.toThrow(refusal("truncated", /no compressed data for its 20 × 1/));
  });
});

testWith("zstd")("zstd keeps rows and their padding", async () => {
  const rowSize = POINTS.length / 2;
  const padded = Buffer.concat([
    POINTS.subarray(0, rowSize),
    Buffer.alloc(3),
    POINTS.subarray(rowSize),
    Buffer.alloc(3),
  ]);
  const cloud = await fromCompressedPointCloud2({
    ...messageOf(COLUMNS, "zstd", zstd(padded), 2),
    row_step: rowSize + 3,
  });
  expect(cloud).toMatchObject({ width: 10, height: 2 });
  expect(columnsIn(cloud)).toEqual(asPairs(COLUMNS));
});

test("zlib is read across many pieces, and its checksum counts", async () => {
  const columns = [{ name: "x", values: Float64Array.from({ length: 12_000 }, (_, i) => Math.sin(i)) }];
  const bytes = gzipSync(pointsOf(columns));
  expect(bytes.length).toBeGreaterThan(2 ** 16);
  expect(column(await read("zlib", bytes, {}, columns), "x")).toEqual(columns[0].values);
  bytes[bytes.length - 6] ^= 1;
  await expect(read("zlib", bytes, {}, columns)).rejects.toThrow(
    refusal("corrupt", /gzip data .*: incorrect data check/),
  );
});

test("an unknown format, foreign bytes, too few points and another message are refused", async () => {
  await expect(read("shuffled", gzipSync(POINTS))).rejects.toThrow(refusal("unsupported", /"shuffled", and only zstd/));
  await expect(read("zstd", [1, 2, 3, 4, 5])).rejects.toThrow(refusal("corrupt", /01 02 03 04, unlike zstd/));
  await expect(read("zlib", gzipSync(POINTS.subarray(1)))).rejects.toThrow(refusal("bad-layout", /has only/));
  await expect(fromCompressedPointCloud2({ data: [] })).rejects.toThrow(refusal("bad-data", /compressed_data/));
});

describe("Cloudini", () => {
  const cases = [2, 3, 4, 5].flatMap((version) => ["NONE", "LOSSY", "LOSSLESS"].map((encoding) => [version, encoding]));
  test.each(cases)("version %i, %s, under either header", async (version, encoding) => {
    for (const isBinary of [false, true]) {
      // A width of 10 is also a newline.
      const cloud = await read("cloudini", encodeCloudini(COLUMNS, { version, encoding, isBinary, height: 2 }));
      expect(cloud).toMatchObject({ width: 10, height: 2, data: POINTS });
    }
  });

  test.each([0, 1, 2, 3])("a section of mode %i holds integers of each size", async (mode) => {
    const one = { name: "one", values: new Uint32Array(20).fill(7) };
    const columns = [...COLUMNS, one].map((each) => ({ ...each, mode }));
    expect(columnsIn(await read("cloudini", encodeCloudini(columns), {}, columns))).toEqual(asPairs(columns));
  });

  test("five leading floats have 64-bit differences", async () => {
    const columns = [..."abcde"].map((name) => ({ name, values: Float32Array.of(2 ** 40, -(2 ** 35)), resolution: 1 }));
    expect(columnsIn(await read("cloudini", encodeCloudini(columns), {}, columns))).toEqual(asPairs(columns));
  });

  for (const [tool, compress] of Object.entries({ zstd, lz4 })) {
    testWith(tool)("each chunk starts afresh", async () => {
      const columns = [{ name: "t", values: Uint32Array.from({ length: 32_770 }, (_, i) => i + 9), mode: 3 }];
      const bytes = encodeCloudini(columns, { compression: tool.toUpperCase(), compress });
      expect(column(await read("cloudini", bytes, {}, columns), "t").join()).toBe(columns[0].values.join());
    });
  }

  testWith("lz4")("version 2 may have one block of any size", async () => {
    const values = Buffer.alloc(8_000_000, "abcde");
    const empty = encodeCloudini([{ name: "a", values: new Float64Array(0) }], {
      version: 2,
      encoding: "NONE",
      compression: "LZ4",
    });
    const cloud = await read("cloudini", Buffer.concat([withText(empty, "width: 0", "width: 1000000"), lz4(values)]));
    expect(values.equals(new Uint8Array(column(cloud, "a").buffer))).toBe(true);
  });

  test("a field that it did not store is absent, with a warning", async () => {
    const message = messageOf(COLUMNS.slice(0, 4), "cloudini", encodeCloudini(COLUMNS.slice(0, 3)));
    message.fields[2].count = 2;
    const warnings = [];
    const cloud = await fromCompressedPointCloud2(message, { onWarning: (warning) => warnings.push(warning.message) });
    expect(columnsIn(cloud)).toEqual(asPairs(COLUMNS.slice(0, 3)));
    expect(warnings).toEqual([
      'Cloudini stored only the first of the 2 values of field "z"',
      'Cloudini stored no values of field "intensity"',
    ]);
  });

  test.each([
    ["_V05", "_V06", "unsupported", /version 6 of Cloudini, and only 2 to 5/],
    ["width: 20", "width: 19", "corrupt", /chunk at byte \d+/],
    ["width: 20", "width: 4000000000", "limit", /size of the Cloudini cloud/],
    ["width: 20", "width: 400000", "truncated", /a Cloudini chunk needs/],
    ["offset: 0", "offset: 900", "bad-layout", /field "x".* ends outside/],
    ["LOSSY", "FUZZY", "bad-header", /"FUZZY" for encoding_opt/],
    ["0.25", "-1", "bad-header", /"-1" for resolution/],
    ["height", "tallness", "bad-header", /lacks a height/],
  ])("%s changed to %s is refused", async (old, text, code, message) => {
    await expect(read("cloudini", withText(encodeCloudini(COLUMNS), old, text))).rejects.toThrow(
      refusal(code, message),
    );
  });
});

describe("Draco", () => {
  const series = (Type, value) => Type.from({ length: 60 }, (_, i) => value(i));
  const columns = [
    ...[..."xyz"].map((name, axis) => ({ name, values: series(Float32Array, (i) => Math.sin(i * (axis + 1))) })),
    { name: "ring", values: series(Uint16Array, (i) => i) },
    { name: "rgb", values: series(Uint32Array, (i) => 0xffc0_0100 + i) },
  ];
  const stored = [
    ...columns.slice(0, 4),
    { name: "rgb", values: new Uint8Array(columns[4].values.buffer), components: 4 },
  ];

  test("its own encoder's lossless form keeps the rows, and a colour's four bytes", async () => {
    const cloud = await fromCompressedPointCloud2(messageOf(columns, "draco", await encodeDraco(stored), 2));
    expect(cloud).toMatchObject({ width: 30, height: 2, data: pointsOf(columns) });
  });

  test("quantized points come sorted, in one row, each with its own values", async () => {
    const cloud = await fromCompressedPointCloud2(messageOf(columns, "draco", await encodeDraco(stored, 14), 2));
    expect(cloud).toMatchObject({ width: 60, height: 1 });
    const order = [...column(cloud, "ring")];
    expect(order).not.toEqual([...columns[3].values]);
    expect(order.toSorted((a, b) => a - b)).toEqual([...columns[3].values]);
    for (const { name, values } of columns) {
      expect([...column(cloud, name)]).toEqual(order.map((i) => expect.closeTo(values[i], 3)));
    }
  });

  test("the decoded count goes before the message's", async () => {
    const cloud = await fromCompressedPointCloud2(messageOf(COLUMNS, "draco", plainDraco(sampleColumns(7)), 2));
    expect(cloud).toMatchObject({ width: 7, height: 1, data: pointsOf(sampleColumns(7)) });
  });

  test("attributes that are not the fields are refused", async () => {
    const fewer = read("draco", plainDraco(COLUMNS.slice(1)));
    await expect(fewer).rejects.toThrow(refusal("bad-layout", /12 attributes, but the message has 13 fields/));
    const reversed = read("draco", plainDraco(COLUMNS.toReversed()));
    await expect(reversed).rejects.toThrow(refusal("bad-layout", /"x" is float32, but .* 8 bytes/));
  });

  test("a false count cannot take memory far past the limit", async () => {
    const bytes = Buffer.from(plainDraco(COLUMNS));
    bytes.writeUint32LE(1e8, 11);
    const limited = read("draco", bytes, { limits: { maxDecompressedBytes: 1e6 } });
    await expect(limited).rejects.toThrow(refusal("limit", /needs \d+ bytes of memory.*raise maxDecompressedBytes/));
  });
});
