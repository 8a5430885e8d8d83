import fc from "fast-check";
import { expect, test } from "vitest";
import { column, convert, decodePcd, memorySink, openCloud, readCloud } from "../../../index.js";
import { typeNameOf } from "../../../src/datatype.js";
import { refusal, toArray } from "../../support/tools.js";

const bytes = (text) => (typeof text === "string" ? new TextEncoder().encode(text) : text);
const valuesOf = (cloud) => Object.fromEntries(cloud.fields.map(({ name }) => [name, [...column(cloud, name)]]));

async function read(text, format = "csv", options = {}) {
  const warnings = [];
  const cloud = await readCloud(bytes(text), { format, ...options, onWarning: (w) => warnings.push(w.message) });
  expect((await readCloud(bytes(text), { format, ...options, batchBytes: 3 })).data).toEqual(cloud.data);
  const fields = cloud.fields.map(({ name, datatype }) => `${name}:${typeNameOf(datatype)}`);
  return { values: valuesOf(cloud), fields, warnings };
}

test.each([
  ["no header", "1.5 -2 3\n4 5 1234.25\n"],
  ["aligned columns", "   1.5\t-2    3 \r\n\r\n   4\t 5  1234.25\r\n"],
  ["CR alone", "1.5, -2, 3\r4, 5, 1234.25\r"],
  ["a mark and quotes", '\ufeff"X","Y","Z"\n"1.5","-2","3"\n"4","5","1,234.25"\n'],
  ["UTF-16", Buffer.from("\ufeffx\ty\tz\r\n1,5\t-2\t3\r\n4\t5\t1234,25\r\n", "utf16le")],
  ["a code page", Buffer.from("Höhen 2024;;\nx;y;z\n1,5;-2;3\n;;\n4;5;1.234,25\n", "latin1")],
  ["another order", "Z (m),Easting,Northing,\n3,1.5,-2,\n1234.25,4,5,\n"],
  ["a row of units", "sep=,\nx,y,z\n-,-,-\n1.5,-2,3\n4,5,1234.25\n"],
  ["CloudCompare's header", "//X Y Z\n2\n1.5 -2 3\n4 5 1234.25\n"],
  ["Leica's count lines", "1\n1.5 -2 3\n1\n4 5 1234.25\n"],
  ["numpy.savetxt", "# x y z\n1.500000000000000000e+00,-2.0e+00,3.0e+00\n4.0e+00,5.0e+00,1.234250000000000000e+03\n"],
  ["decimal commas between spaces", "1,5 -2 3\n4 5 1234,25\n"],
  ["decimal commas in quotes", 'x,y,z\n"1,5",-2,3\n4,5,"1234,25"\n'],
])("reads %s", async (_, text) => {
  const { values, warnings } = await read(text);
  expect(values).toEqual({ x: [1.5, 4], y: [-2, 5], z: [3, 1234.25] });
  expect(warnings).toEqual([]);
});

test("an empty or failed cell is NaN, and shifts nothing", async () => {
  const { values } = await read("x,t,y,z\n#DIV/0!,,2,3\n4,NA,5,6\n");
  expect(values).toEqual({ x: [NaN, 4], t: [NaN, NaN], y: [2, 5], z: [3, 6] });
});

test("a column's type holds its digits, whichever row needs them", { tags: "slow" }, async () => {
  const rows = `,x,y,z,ring,t\n${"0,0.1,0.1,1,3,1\n".repeat(20000)}1,0.25,612354.81,2,4,1700000000000000007\n`;
  const { fields, values } = await read(rows);
  expect(fields).toEqual(["index:int32", "x:float64", "y:float64", "z:float64", "ring:int32", "t:uint64"]);
  expect([values.y[0], values.y.at(-1), values.t.at(-1)]).toEqual([0.1, 612354.81, 1700000000000000007n]);
});

test("text to text keeps every decimal's digits", { tags: "slow" }, async () => {
  const decimal = fc.tuple(fc.integer({ min: 1, max: 999_999_999 }), fc.nat(7), fc.nat(14));
  const property = fc.asyncProperty(decimal, async ([digits, cut, places]) => {
    const value = Number(`${Math.ceil(digits / 10 ** cut)}e-${places}`);
    const sink = memorySink("out.xyz");
    await convert(bytes(`${value} 0 0\n`), sink, { from: "xyz", strict: true });
    expect(Number.parseFloat(new TextDecoder().decode(sink.bytes()))).toBe(value);
  });
  await fc.assert(property, { numRuns: 500, seed: 1 });
});

test.each([
  ["xyz", "1 2 3 9", "column_4"],
  ["pts", "1 2 3 9", "intensity"],
  ["pts", "1 2 3 9 10 20 30", "intensity red green blue"],
  ["xyz", "1 2 3 9 10 20 30", "column_4 column_5 column_6 column_7"],
  ["xyz", "1 2 3 10.0 20.0 30.0 255.0", "red green blue column_7"],
  ["xyz", "1 2 3 0 0.6 0.8", "nx ny nz"],
  ["txt", "1 2 3 10 20 30 0 -0.6 0.8", "red green blue nx ny nz"],
  ["xyzrgb", "1 2 3 0 0.6 0.8", "red green blue"],
])("in %s, the rest of %s is %s", async (format, row, names) => {
  expect(Object.keys((await read(`${row}\n`, format)).values).join(" ")).toBe(`x y z ${names}`);
});

test("colour is packed in PCD, and words are reported", async () => {
  const sink = memorySink("a.pcd");
  const { losses } = await convert(bytes('X,Y,Z,R,G,B,note\n1,2,3,1,2,3,"two,\nlines"\n'), sink, {
    from: "csv",
    batchBytes: 5,
  });
  expect(valuesOf(decodePcd(sink.bytes()))).toEqual({ x: [1], y: [2], z: [3], rgb: [0x010203] });
  expect(losses.map((loss) => loss.message)).toEqual(['pcd has no place for the words of column "note"']);
});

test("columns renames, types and skips; names from the header stay in their places", async () => {
  const listed = await read("a 1 2 3 4\n", "txt", { columns: ["_", "y", "x", "z:float64", "ring:uint16"] });
  expect(listed.fields).toEqual(["y:float32", "x:float32", "z:float64", "ring:uint16"]);
  expect(listed.values).toEqual({ y: [1], x: [2], z: [3], ring: [4] });
  const named = await read("ring,x,y\n1,2,3\n", "csv", { columns: ["x", "y", "ring:uint8"] });
  expect(named.fields).toEqual(["ring:uint8", "x:float32", "y:float32"]);
});

test.each([
  ["x,y,z\n1,2,3\n4,5\n", {}, /line 3 has 2 values/],
  ["1 2 3\n4 5 6 7\n", {}, /line 2 has 4 values/],
  ["1.2x 2 3\n4 5 6\n", {}, /line 1 has "1.2x"/],
  ["x\ty\tz\n1,234\t2\t3\n", {}, /line 2 has "1,234".*`decimal`/],
  ["1,5.5,6.5,7.5\n2,5.5,6.5,7.5\n3,5.5,6.5,7.5\n", {}, /`columns` id,x,y,z/],
  ["1 2 300\n", { columns: ["x", "y", "z:uint8"] }, /line 1 has "300".*no uint8/],
])("refuses %j", async (text, options, message) => {
  await expect(read(text, "csv", options)).rejects.toThrow(refusal("bad-data", message));
});

test("pandas's numbered columns are no point", async () => {
  expect((await read(",0,1,2\n0,1.5,2.0,3.0\n")).values).toEqual({ index: [0], x: [1.5], y: [2], z: [3] });
  const { values, warnings } = await read("0,1,2\n1.5,2.0,3.0\n");
  expect(values).toEqual({ x: [1.5], y: [2], z: [3] });
  expect(warnings).toEqual([expect.stringMatching(/line 1.*is read as a title/)]);
});

test("with no header, an empty column keeps its place, unless it is the margin", async () => {
  expect((await read(",1,2,,7\n")).values).toEqual({ x: [1], y: [2], z: [NaN], column_5: [7] });
});

test("a label that starts with # is no comment", async () => {
  expect((await read("id,x,y\n#1,1,2\n# 2,3,4\n#3,5,6\n")).values).toEqual({ x: [1, 5], y: [2, 6] });
});

test("a comment that names other columns than the rows have is a warning", async () => {
  expect((await read("//Y X Z Scalar field\n1 2 3 4\n", "txt")).warnings).toEqual([expect.stringMatching(/`columns`/)]);
});

test("decimal settles 1,234", async () => {
  const x = async (decimal) => (await read("x\ty\tz\n1,250\t2\t3\n", "tsv", { decimal })).values.x;
  expect([await x("comma"), await x("point")]).toEqual([[1.25], [1250]]);
});

test("a count line that the rows do not meet is a warning", async () => {
  expect((await read("3\n1 2 3\n", "pts")).warnings).toEqual(["the file declares 3 points, but holds 1"]);
});

test("a long file comes in batches", async () => {
  const file = await openCloud(bytes("1 2 3\n".repeat(1000)), { format: "xyz", batchBytes: 600 });
  expect(file.header.width).toBe(1000);
  expect((await toArray(file.batches())).length).toBeGreaterThan(5);
});

test("surveyed points whose numbers have gaps are not read with the number as x", async () => {
  const text = "101,5000.12,4000.5,100.2,IP\n105,5001.12,4001.5,100.3,TREE\n110,5002.12,4001.5,100.3,TREE\n";
  await expect(read(text, "txt")).rejects.toThrow(refusal("bad-data", /`columns` id,x,y,z/));
});

test("columns that are aligned with doubled tabs do not shift y into z", async () => {
  const text = "1.5\t\t2.5\t\t3.5\n4.5\t\t5.5\t\t6.5\n";
  await expect(read(text, "txt")).rejects.toThrow(refusal("bad-data", /column 2 is empty.*`columns` x,_,y,_,z/));
  const { values } = await read(text, "txt", { columns: ["x", "_", "y", "_", "z"] });
  expect(values).toEqual({ x: [1.5, 4.5], y: [2.5, 5.5], z: [3.5, 6.5] });
});

test("the heights of an Esri grid are not taken for coordinates", async () => {
  const text = "ncols 4\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1.5 2 3 4\n5 6 7 8\n";
  await expect(read(text, "txt")).rejects.toThrow(refusal("unsupported", /Esri grid/));
});

test("VeloView's coordinates are found, unless there are plainer ones", async () => {
  const header = '"Points_m_XYZ:0","Points_m_XYZ:1","Points_m_XYZ:2"';
  expect((await read(`${header}\n1,2,3\n`)).values).toEqual({ x: [1], y: [2], z: [3] });
  expect((await read(`${header},X,Y,Z\n1,2,3,4,5,6\n`)).values).toMatchObject({ x: [4], y: [5], z: [6] });
});

test("map coordinates are read as typed, though their digits would fit a float32", async () => {
  expect((await read("612345.1 412345.3 101.2\n", "xyz")).values).toEqual({ x: [612345.1], y: [412345.3], z: [101.2] });
  expect((await read("612345.125 2 0.1\n", "xyz")).fields).toEqual(["x:float32", "y:float32", "z:float32"]);
});

test("a comment with a word for each column is a header, or is questioned", async () => {
  const rows = "7,4133,1.5,2.25,3\n";
  const ouster = await read(`# frame num: 0\n# TIMESTAMP (ns), RANGE (mm), X1 (m), Y1 (m), Z1 (m)\n${rows}`);
  expect(ouster.values).toMatchObject({ x: [1.5], y: [2.25], z: [3] });
  for (const comment of ["# t, range, px, py, pz", "# t range px py pz"]) {
    await expect(read(`${comment}\n${rows}`)).rejects.toEqual(refusal("bad-data", /line 1.*`columns`/));
    expect((await read(`${comment}\n${rows}`, "csv", { columns: ["_", "_", "x", "y", "z"] })).values.x).toEqual([1.5]);
  }
  expect((await read("# range azimuth elevation\n1 2 3\n")).warnings).toEqual([expect.stringContaining("`columns`")]);
  expect((await read(`# Site A, Zurich, LV95, metres, 2024 survey\n${rows}`)).values.x).toEqual([7]);
  expect(Object.keys((await read("x1,y1,z1\n1,2,3\n")).values)).toEqual(["x1", "y1", "z1"]);
  expect((await read("x\n9007199254740993\n")).values.x).toEqual([9007199254740993n]);
  expect((await read(`# t range px py pz\n# units: m\n${rows}`)).warnings).toEqual([
    expect.stringContaining("`columns`"),
  ]);
  expect((await read("# px py pz\n1 2 3\n")).warnings).toEqual([]);
});

test.each([
  ["255 0 9 0.25", { red: [255], green: [0], blue: [9], column_7: [0.25] }],
  ["0.25 255 0 9", { intensity: [0.25], red: [255], green: [0], blue: [9] }],
  ["7 255 0 9", { intensity: [7], red: [255], green: [0], blue: [9] }],
  ["255 0 9 -3 0.6 0 0.8", { red: [255], column_7: [-3], ny: [0] }],
])("the columns %s of a .pts file", async (cells, wanted) => {
  expect((await read(`1\n1.5 2.5 3.5 ${cells}\n`, "pts")).values).toMatchObject(wanted);
});
