import { expect, test } from "vitest";
import { decodePcd, encodePcd, readCloud } from "../../../index.js";
import { bytes, contentOf, text, valuesOf, warned } from "../../support/clouds.js";
import { refusal } from "../../support/tools.js";

/** A file whose lines are separated by `|`. */
const pcd = (lines, ...data) => bytes(`${lines.replaceAll("|", "\n")}\n`, ...data);
const f32 = (...values) => Float32Array.of(...values);
const XY = "FIELDS x y|SIZE 4 4|TYPE F F|COUNT 1 1|WIDTH 2|HEIGHT 1|POINTS 2";
const ASCII = `${XY}|DATA ascii|1 2|3 4`;

// LZF that is one run of literal bytes.
function compressed(...columns) {
  const data = bytes(...columns);
  return bytes(Uint32Array.of(data.length + 1, data.length), [data.length - 1], data);
}

test.each([
  ["only COLUMNS and POINTS", pcd("COLUMNS x y|POINTS 2|DATA ascii|1 2|3 4")],
  ["no POINTS", pcd("FIELDS x y|WIDTH 2|DATA ascii|1 2|3 4")],
  ["WIDTH and HEIGHT left at 0", pcd("FIELDS x y|WIDTH 0|HEIGHT 0|POINTS 2|DATA ascii|1 2|3 4")],
  ["lower-case types and VERSION .7", pcd(`VERSION .7|${ASCII.replace("F F", "f f")}`)],
  ["a byte order mark", bytes("\ufeff", pcd(ASCII))],
  ["UTF-16", bytes(Buffer.from(`\ufeff${text(pcd(ASCII))}`, "utf16le"))],
  ["CRLF, tabs, blank lines and no last line end", bytes(ASCII.replaceAll("|", " \r\n\r\n").replaceAll(" ", "\t "))],
  ["bare CR", bytes(ASCII.replaceAll("|", "\r"))],
  ["a long Latin-1 comment", bytes("# DATA ", new Uint8Array(3000).fill(0xe9), "\n", pcd(ASCII))],
  ["signs and exponents", pcd(`${XY}|DATA ascii|+1. 0.2E+001|30e-1 .4e1`)],
  [
    "padding in text",
    pcd("FIELDS x _ y _|SIZE 4 1 4 1|TYPE F U F U|COUNT 1 2 1 0|POINTS 2|DATA ascii|1 9 9 2|3 9 9 4"),
  ],
  [
    "padding in binary",
    pcd("FIELDS _ x _ y _|COUNT 1 1 0 1 2|POINTS 2|DATA binary", f32(9, 1, 2, 9, 9, 9, 3, 4, 9, 9)),
  ],
  ["zeros after binary data", pcd(`${XY}|DATA binary`, f32(1, 2, 3, 4), new Uint8Array(4000))],
  [
    "zeros after compressed data",
    pcd(`${XY}|DATA binary_compressed`, compressed(f32(1, 3, 2, 4)), new Uint8Array(4000)),
  ],
  [
    "padding left out of compressed data",
    pcd("FIELDS x _ y|POINTS 2|DATA binary_compressed", compressed(f32(1, 3, 2, 4))),
  ],
  [
    "padding kept in compressed data",
    pcd("FIELDS x _ y|POINTS 2|DATA binary_compressed", compressed(f32(1, 3, 9, 9, 2, 4))),
  ],
])("reads %s", async (_, file) => {
  const { cloud, warnings } = warned(decodePcd, file);
  expect(valuesOf(cloud)).toEqual({ x: [1, 3], y: [2, 4] });
  expect([cloud.width, cloud.height]).toEqual([2, 1]);
  expect(warnings.map((warning) => warning.code)).toEqual(file.at(-1) === "4".charCodeAt(0) ? ["truncated"] : []);
  expect(await readCloud(file, { batchBytes: 1 })).toEqual(cloud);
});

test.each([
  ["F", 4, "nan NaN -nan -nan(ind) 1.#QNAN -1.#IND", new Array(6).fill(Number.NaN)],
  ["F", 4, "+inf Infinity 1.#INF -inf", [Infinity, Infinity, Infinity, -Infinity]],
  ["F", 4, "-0 1e-45", [-0, 2 ** -149]],
  ["F", 8, "5412345.678 1700000000.123456", [5412345.678, 1700000000.123456]],
  ["U", 8, "18446744073709551615", [2n ** 64n - 1n]],
  ["I", 8, "-9007199254740993", [-9007199254740993n]],
  ["U", 4, "4294967295", [2 ** 32 - 1]],
  ["U", 1, "7.000 2.550000000000000000e+02", [7, 255]],
])("reads TYPE %s SIZE %i from %j", (type, size, row, v) => {
  const file = pcd(`FIELDS v|SIZE ${size}|TYPE ${type}|COUNT ${v.length}|POINTS 1|DATA ascii|${row}`);
  expect(valuesOf(decodePcd(file))).toEqual({ v });
});

test("rgb of TYPE F is a float even where it looks like an integer", () => {
  const cloud = decodePcd(pcd("FIELDS rgb|POINTS 2|DATA ascii|4210800|3.57e-43"));
  expect(contentOf(cloud).fields[0].bits).toEqual(["4a8080e0", "000000ff"]);
});

test("a colour that is a signalling NaN is written to text as TYPE U", () => {
  const cloud = decodePcd(pcd("FIELDS rgb|POINTS 1|DATA binary", Uint32Array.of(0xff80_0001)));
  expect(text(encodePcd(cloud, { encoding: "ascii" }))).toMatch(/\nTYPE U\n.*\n4286578689\n$/s);
});

test("compressed data keeps a point's array elements together", () => {
  const header = "FIELDS h r|SIZE 2 1|TYPE I U|COUNT 2 1|WIDTH 1|HEIGHT 2|DATA binary_compressed";
  const cloud = decodePcd(pcd(header, compressed(Int16Array.of(1, 2, 3, -4), [5, 6])));
  expect([cloud.height, valuesOf(cloud)]).toEqual([2, { h: [1, 2, 3, -4], r: [5, 6] }]);
});

test.each(["DATA", "\n\r\n#", "# a\n"])("binary data may start with %j", (start) => {
  expect(text(decodePcd(pcd("FIELDS x|POINTS 1|DATA binary", start)).data)).toBe(start);
});

test("only a line's first word is a keyword", () => {
  const cloud = decodePcd(pcd("FIELDS a_#2 DATA width|POINTS 1|DATA ascii|1 2 3"));
  expect(valuesOf(cloud)).toEqual({ "a_#2": [1], DATA: [2], width: [3] });
});

test("PDAL's upper-case coordinates keep their names", () => {
  expect(valuesOf(decodePcd(pcd("FIELDS X Y Z|POINTS 1|DATA ascii|1 2 3")))).toEqual({ X: [1], Y: [2], Z: [3] });
});

test.each(["ascii", "binary", "binary_compressed"])("an empty %s cloud keeps its fields", (encoding) => {
  expect(valuesOf(decodePcd(pcd(`FIELDS x y|WIDTH 0|HEIGHT 1|POINTS 0|DATA ${encoding}`)))).toEqual({ x: [], y: [] });
});

test.each([
  ["renamed-field", pcd("FIELDS x x|POINTS 1|DATA ascii|1 2"), { x: [1], x_2: [2] }],
  ["ignored", pcd("FIELDS x|SENSOR a|POINTS 1|DATA ascii|1"), { x: [1] }],
  ["trailing-data", pcd("FIELDS x|POINTS 1|DATA binary", f32(1), [1]), { x: [1] }],
])("reads on with the warning %s", (code, file, values) => {
  const { cloud, warnings } = warned(decodePcd, file);
  expect([valuesOf(cloud), warnings]).toMatchObject([values, [{ code }]]);
});

test.each([
  ["truncated", /holds 1 of the 2 points/, pcd(`${XY}|DATA binary`, f32(1, 2, 3))],
  ["truncated", /holds 1 of the 999999999999 points/, pcd("FIELDS x|POINTS 999999999999|DATA ascii|1")],
  ["truncated", /before the DATA line/, pcd(XY)],
  ["truncated", /needs 99 bytes at byte \d+/, pcd(`${XY}|DATA binary_compressed`, Uint32Array.of(99, 16))],
  ["bad-header", /line 2: SIZE has 1 entries, but FIELDS names 2/, pcd(ASCII.replace("4 4", "4"))],
  ["bad-header", /line 3: field "y" has TYPE "F" and SIZE 2/, pcd(ASCII.replace("4 4", "4 2"))],
  ["bad-header", /line 7: POINTS is 2, but WIDTH × HEIGHT is 2 × 3/, pcd(ASCII.replace("HEIGHT 1", "HEIGHT 3"))],
  ["bad-header", /line 6: WIDTH contradicts line 1/, pcd(`WIDTH 3|${ASCII}`)],
  ["bad-header", /line 2: POINTS must be a whole number/, pcd("FIELDS x|POINTS -1|DATA ascii")],
  ["bad-header", /line 8: DATA is "zip"/, pcd(`${XY}|DATA zip`)],
  ["bad-header", /line 1: expected a PCD header line/, pcd("<html>")],
  [
    "bad-header",
    /expands to 12 bytes, but 2 points of 8/,
    pcd(`${XY}|DATA binary_compressed`, compressed(f32(1, 2, 3))),
  ],
  [
    "bad-header",
    /4 for each of its 20 points/,
    pcd("FIELDS x y z|POINTS 20|DATA binary", new Float32Array(80).fill(1)),
  ],
  ["bad-data", /line 9 has only 1 values, and none for field "y"/, pcd(`${XY}|DATA ascii|1|3 4`)],
  ["bad-data", /line 9 has 3 values/, pcd(`${XY}|DATA ascii|1 2 3|3 4`)],
  ["bad-data", /line 11 holds more values/, pcd(`${ASCII}|5 6`)],
  ["bad-data", /line 6 has "256" for field "r"/, pcd("FIELDS r|SIZE 1|TYPE U|POINTS 1|DATA ascii|256")],
  ["corrupt", /compressed data at byte \d+/, pcd(`${XY}|DATA binary_compressed`, Uint32Array.of(2, 16), [0x20, 9])],
])("refuses as %s: %s", (code, message, file) => {
  expect(() => decodePcd(file)).toThrow(refusal(code, message));
});

test.each(["maxHeaderBytes", "maxFields", "maxDecompressedBytes"])("obeys %s", (limit) => {
  const file = pcd(`${XY}|DATA binary_compressed`, compressed(f32(1, 3, 2, 4)));
  expect(() => decodePcd(file, { limits: { [limit]: 1 } })).toThrow(refusal("limit", limit));
});
