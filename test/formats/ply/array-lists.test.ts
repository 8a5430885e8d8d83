import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodePcd, decodePly, encodePcd, encodePly, readCloud, selectFields } from "../../../index.js";
import { bytes, text, valuesOf } from "../../support/clouds.js";
import { refusal, run, scratch, testWith } from "../../support/tools.js";

const head = "ply\nformat ascii 1.0\nelement first 1\nproperty int a\nelement vertex 2\nproperty float x\n";
const file = (rows) => bytes(`${head}property list uint float h\nproperty list uchar short k\nend_header\n9\n${rows}`);
const EVEN = file("1 3 0.5 1.5 2.5 2 -1 7\n2 3 4 5 6 2 8 9\n");
const VALUES = { x: [1, 2], h: [0.5, 1.5, 2.5, 4, 5, 6], k: [-1, 7, 8, 9] };

test.each(["ascii", "binary", "binary_big_endian"])(
  "lists of one length are arrays, and lists again in %s",
  async (encoding) => {
    const written = encodePly(decodePly(EVEN), { encoding, strict: true });
    expect(text(written)).toContain("property list uint float h\n");
    for (const batchBytes of [1, 1 << 20]) expect(valuesOf(await readCloud(written, { batchBytes }))).toEqual(VALUES);
    expect(text(encodePly(decodePly(written), { encoding: "ascii" }))).toBe(text(EVEN));
  },
);

test("an array can be left out", () => {
  const written = encodePly(selectFields(decodePly(EVEN), ["x", "k"]));
  expect(valuesOf(decodePly(written))).toEqual({ x: VALUES.x, k: VALUES.k });
});

test("lists that differ in length, or are cut short, are no arrays", () => {
  expect(valuesOf(decodePly(file("1 1 0.5 1 7\n2 2 4 5 1 8\n")))).toEqual({ x: [1, 2] });
  expect(() => decodePly(file("1 1 0.5 1 7\n"))).toThrow(refusal("truncated", /vertex row/));
});

testWith("pcl_pcd2ply", ["which", "pcl_pcd2ply"])("an array that PCL wrote is read as it was", () => {
  const at = scratch();
  writeFileSync(at("a.pcd"), encodePcd(selectFields(decodePly(EVEN), ["x", "h"])));
  run("pcl_pcd2ply", [at("a.pcd"), at("a.ply")]);
  expect(valuesOf(decodePly(readFileSync(at("a.ply"))))).toEqual(valuesOf(decodePcd(readFileSync(at("a.pcd")))));
});
