import { expect, test } from "vitest";
import { column, decodePcd, encodePcd, fromColumns } from "../../../index.js";
import { scanValue } from "../../../src/bytes/scan-number.js";
import { text } from "../../support/clouds.js";
import { refusal } from "../../support/tools.js";

/** A file with one field, whose rows start on line 9. */
const pcd = (type, count, rows, encoding = "ascii") =>
  `FIELDS v\nSIZE ${type.slice(1)}\nTYPE ${type[0]}\nCOUNT 1\nWIDTH ${count}\nHEIGHT 1\nPOINTS ${count}\nDATA ${encoding}\n${rows}`;
const read = (file, options) => column(decodePcd(Buffer.from(file), options), "v");

test.each([
  ["1\n\n# note\n\nx\n", /line 13 has "x"/],
  ["1\r\n\r\n\r\nx\r\n", /line 12 has "x"/],
  ["1\r\r\rx\r", /line 12 has "x"/],
  ["1\n2;\n", /line 10 has "2;" for field "v", which is no int32/],
  ["1\n2147483648\n", /line 10 has "2147483648"/],
])("a bad value in %j is refused with its line", (rows, message) => {
  expect(() => read(pcd("I4", 2, rows))).toThrow(refusal("bad-data", message));
});

test("an integer keeps its sign in every spelling", () => {
  expect([...read(pcd("I4", 5, "-1e3\n-2.0\n+3.00\n-40e-1\n0e99\n"))]).toEqual([-1000, -2, 3, -4, 0]);
});

test("NaN has the usual bits, and its sign", () => {
  const bits = (type, Words) => [...new Words(read(pcd(type, 2, "nan\n-nan\n")).slice().buffer)];
  expect(bits("F4", Uint32Array)).toEqual([0x7fc0_0000, 0xffc0_0000]);
  expect(bits("F8", BigUint64Array)).toEqual([0x7ff8n << 48n, 0xfff8n << 48n]);
});

test("a number ends before any character that no number has", () => {
  const endBefore = (next) => scanValue(Buffer.from(`12${next} `), 0, 7, new DataView(new ArrayBuffer(4)), 0, 0x2e);
  expect([...",;|@[`{/:"].map(endBefore)).toEqual(Array(9).fill(2));
  expect([..."azAZ#_("].map(endBefore)).toEqual(Array(7).fill(-1));
});

test("zeros and ones are printed as they are spoken", () => {
  const file = encodePcd(fromColumns({ v: Float32Array.of(0, -0, 1, -1) }), { encoding: "ascii" });
  expect(text(file).split("DATA ascii\n")[1]).toBe("0\n-0\n1\n-1\n");
});

test("a header may be as long as its limit, and no longer", () => {
  const file = pcd("I4", 1, "7\n");
  const length = file.indexOf("\n7\n");
  expect([...read(file, { limits: { maxHeaderBytes: length } })]).toEqual([7]);
  expect(() => read(file, { limits: { maxHeaderBytes: length - 1 } })).toThrow(
    refusal("limit", /length of the header/),
  );
});

test("binary data that was saved as UTF-16 is refused", () => {
  const file = Buffer.from(`\ufeff${pcd("U1", 1, "a", "binary")}`, "utf16le");
  expect(() => read(file)).toThrow(refusal("bad-data", /saved as UTF-16/));
});
