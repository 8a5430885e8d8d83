import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Las } from "copc";
import { expect, test } from "vitest";
import { readCloud } from "../../index.js";
import { written } from "../formats/las/support.js";

const filesIn = (kind) => {
  const folder = join(process.env.CORPUS, "clouds", kind);
  return readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);
};

test.each(filesIn("las"))("%s is written again with the same bytes after its header", async (_, file) => {
  const copy = await written(await readCloud(file));
  const header = file.readUInt16LE(94);
  expect(copy.losses).toEqual([]);
  expect(copy.file.subarray(header).equals(file.subarray(header))).toBe(true);
});

test.each(filesIn("laz"))("%s as LAS has the records of laz-perf's own reader", async (_, file) => {
  const copy = (await written(await readCloud(file, { batchBytes: 4096 }))).file;
  const records = await Las.PointData.decompressFile(new Uint8Array(file));
  expect(copy.subarray(copy.readUInt32LE(96)).equals(records)).toBe(true);
});

test.each(filesIn("laz"))(
  "%s with a changed byte gives a cloud or a clear error",
  async (_, file) => {
    for (let i = 1; i < 20; i++) {
      const damaged = Buffer.from(file);
      damaged[Math.floor((i * file.length) / 20)] ^= 0x55;
      const outcome = await readCloud(damaged).then(
        () => "read",
        (error) => error.name,
      );
      expect(["read", "PointfieldError"]).toContain(outcome);
    }
  },
  60_000,
);
