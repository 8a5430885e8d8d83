import { readFileSync } from "node:fs";
import { Las } from "copc";
import { expect, test } from "vitest";
import { readCloud } from "../../../index.js";
import { lazFile, noise, written } from "./support.js";

const file = lazFile(noise(3 * 34));

test("LAZ to LAS has the records that laz-perf's own reader gives", async () => {
  const las = (await written(await readCloud(file))).file;
  expect(las.subarray(227)).toEqual(Buffer.from(await Las.PointData.decompressFile(new Uint8Array(file))));
});

test("the fuzzer's seed is this file", () => {
  expect(readFileSync(new URL("../../fuzz/seeds/points.laz", import.meta.url))).toEqual(file);
});

test("a chunk that ends on the wrong byte is refused, and the next file is read", async () => {
  await expect(readCloud(lazFile(noise(3 * 34), 50))).rejects.toMatchObject({ code: "corrupt" });
  expect((await readCloud(file)).width).toBe(6);
});

test.each([0xffff_ffff, 0])("a chunk size of %i means that the table has each chunk's count", async (chunkSize) => {
  // The table codes 2 points and 42 bytes, and then no change twice.
  const varying = Buffer.concat([file.subarray(0, -7), Buffer.from("0c688878000000000000", "hex")]);
  varying.writeUInt32LE(chunkSize, 227 + 54 + 12);
  const las = (await written(await readCloud(varying))).file;
  expect(las.subarray(227)).toEqual(Buffer.from(await Las.PointData.decompressFile(new Uint8Array(file))));
});
