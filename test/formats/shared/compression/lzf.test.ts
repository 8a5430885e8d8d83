import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { compressLzf, decompressLzf } from "../../../../formats/shared/compression/lzf.js";
import { contents, expectSame, join, noise, refusal, run, sample, testWith, text } from "./support.js";

test("decodes literals, short matches and long overlapping matches", () => {
  const tokens = Uint8Array.of(2, 97, 98, 99, 0x20, 2, 0xe0, 11, 1);
  expectSame(decompressLzf(tokens, 26), text(`abcabc${"bc".repeat(10)}`));
});

test("gives back what it compressed", () => {
  fc.assert(
    fc.property(contents, (content) => expectSame(decompressLzf(compressLzf(content), content.length), content)),
    { numRuns: 1000 },
  );
});

test.each([
  ["nothing", new Uint8Array(), 0],
  ["noise", noise(2 ** 20 + 1), 1.032],
  ["zeros", new Uint8Array(2 ** 20 + 1), 0.012],
  ["repeats", sample(2 ** 20 + 1), 0.7],
])("compresses %s", (_, content, ratio) => {
  const compressed = compressLzf(content);
  expect(compressed.length).toBeLessThanOrEqual(content.length * ratio);
  expectSame(decompressLzf(compressed, content.length), content);
});

test.each([
  [[2, 97, 98], 3, "truncated", /ends at byte 3, inside the token at byte 0/],
  [[0, 97, 0xe0, 0], 10, "truncated", /inside the token at byte 2/],
  [[0, 97], 2, "truncated", /1 of the declared 2 bytes/],
  [[0, 97, 0x20, 1], 4, "corrupt", /match at byte 2 reaches 2 bytes back, but only 1/],
  [[0, 97, 0x20, 0], 3, "corrupt", /token at byte 2 expands past the declared 3/],
  [[0, 97, 0, 98], 1, "corrupt", /token at byte 2 expands past the declared 1/],
  [[0, 97], 2 ** 40, "corrupt", /cannot expand/],
])("refuses %j as %i bytes", (tokens, size, code, message) => {
  expect(() => decompressLzf(Uint8Array.from(tokens), size)).toThrow(refusal(code, message));
});

const CONVERT = "pcl_convert_pcd_ascii_binary";

/** Has PCL rewrite a cloud of one byte to a point. Returns what follows the header. */
function throughPcl(points, encoding, data, mode) {
  const folder = mkdtempSync(`${tmpdir()}/lzf-`);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const shape = `WIDTH ${points}\nHEIGHT 1\nPOINTS ${points}`;
  const header = `VERSION 0.7\nFIELDS v\nSIZE 1\nTYPE U\nCOUNT 1\n${shape}\nDATA ${encoding}\n`;
  writeFileSync(`${folder}/in.pcd`, join(text(header), data));
  run(CONVERT, [`${folder}/in.pcd`, `${folder}/out.pcd`, mode]);
  const file = readFileSync(`${folder}/out.pcd`);
  return file.subarray(file.indexOf("\n", file.indexOf("DATA ")) + 1);
}

testWith("pcl-tools", ["which", CONVERT])("agrees with PCL in both directions, at much the same size", () => {
  const content = sample(1_000_003);
  const ours = compressLzf(content);
  const sizes = new Uint8Array(Uint32Array.of(ours.length, content.length).buffer);
  const plain = throughPcl(content.length, "binary_compressed", join(sizes, ours), "1");
  expectSame(plain.subarray(0, content.length), content);

  const data = throughPcl(content.length, "binary", content, "2");
  const theirs = data.subarray(8, 8 + data.readUInt32LE(0));
  expectSame(decompressLzf(theirs, content.length), content);
  expect(ours.length).toBeLessThan(theirs.length * 1.03);
});
