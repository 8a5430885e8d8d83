import fc from "fast-check";
import binding from "lz4/lib/binding.js";
import { expect, test } from "vitest";
import { compressLz4, decompressLz4, salvageLz4 } from "../../../../formats/shared/compression/lz4.js";
import {
  contents,
  expectDamageCaught,
  expectSame,
  join,
  noise,
  refusal,
  run,
  SKIPPABLE_FRAME,
  sample,
  testWith,
  text,
} from "./support.js";

const word = (value) => new Uint8Array(Uint32Array.of(value).buffer);
const stored = (bytes) => join(word(2 ** 31 + bytes.length), bytes);
const block = (bytes) => join(word(bytes.length), bytes);
// Headers of frames with 64 KiB blocks and no checksums but their own.
const INDEPENDENT = [4, 0x22, 0x4d, 0x18, 0x60, 0x40, 0x82];
const LINKED = [4, 0x22, 0x4d, 0x18, 0x40, 0x40, 0xc0];
const END = word(0);

const large = join(sample(3_000_001), noise(2_200_000), new Uint8Array(300_000));

test("gives back what it compressed", () => {
  fc.assert(
    fc.property(contents, (content) => expectSame(decompressLz4(compressLz4(content), content.length), content)),
    { numRuns: 1000 },
  );
});

test("agrees with the lz4 package in both directions", () => {
  const property = fc.property(contents, (start) => {
    // The tail makes every case worth compressing, for both encoders.
    const content = join(start, new Uint8Array(200), noise(start.length % 20));
    const decoded = Buffer.alloc(content.length);
    expect(binding.uncompress(compressLz4(content).subarray(11, -8), decoded)).toBe(content.length);
    expectSame(decoded, content);

    const encoded = Buffer.alloc(binding.compressBound(content.length));
    const theirs = encoded.subarray(0, binding.compress(Buffer.from(content), encoded));
    expectSame(decompressLz4(join(INDEPENDENT, block(theirs), END), content.length), content);
  });
  fc.assert(property, { numRuns: 300 });
});

testWith("lz4")("reads every kind of frame that the lz4 command writes", () => {
  for (const options of ["-B4", "-B4 -BD", "-B5 -BD -BX -9", "-B6 --no-frame-crc", "-B7 -BX", "-B1001 -BD", "-B33"]) {
    expectSame(decompressLz4(run("lz4", options.split(" "), large), large.length), large);
  }
});

testWith("lz4")("writes frames that the lz4 command reads", () => {
  const small = Array.from({ length: 40 }, (_, length) => new Uint8Array(length).fill(7));
  const all = [...small, large, large.subarray(0, 2 ** 20)];
  expectSame(run("lz4", ["-d"], join(...all.map(compressLz4))), join(...all));
});

testWith("python3-roslz4", ["/usr/bin/python3", "-c", "import roslz4"])("agrees with rosbag's codec", () => {
  const roslz4 = (method, input) =>
    run(
      "/usr/bin/python3",
      ["-c", `import sys, roslz4; sys.stdout.buffer.write(roslz4.${method}(sys.stdin.buffer.read()))`],
      input,
    );
  expectSame(roslz4("decompress", compressLz4(large)), large);
  expectSame(decompressLz4(roslz4("compress", large), large.length), large);
});

test("reads concatenated, empty and skippable frames", () => {
  const frames = join(SKIPPABLE_FRAME, compressLz4(text("one")), compressLz4(text("")), compressLz4(text("two")));
  expectSame(decompressLz4(frames, 6), text("onetwo"));
});

test("lets a match reach into earlier blocks only where they are linked", () => {
  const blocks = join(stored(text("ab")), stored(text("cd")), block([0, 4, 0, 0x10, 33]), END);
  expectSame(decompressLz4(join(LINKED, blocks), 9), text("abcdabcd!"));
  expect(() => decompressLz4(join(INDEPENDENT, blocks), 9)).toThrow(refusal("corrupt", /sequence at byte 23/));
});

// From `lz4 --content-size -BX`.
const HELLO = Buffer.from("04224d187c400500000000000000030500008068656c6c6ff97700fb00000000f97700fb", "hex");

test.each([
  [0, /no LZ4 frame starts at byte 0/],
  [5, /header at byte 4 has an unknown version or block size/],
  [6, /header checksum at byte 14/],
  [17, /block at byte 19 claims 65541 bytes/],
  [19, /block checksum at byte 24/],
  [32, /content checksum at byte 32/],
])("names the damage at byte %i", (at, message) => {
  expectSame(decompressLz4(HELLO, 5), text("hello"));
  const damaged = Uint8Array.from(HELLO).with(at, HELLO[at] ^ 1);
  expect(() => decompressLz4(damaged, 5)).toThrow(refusal("corrupt", message));
});

test("refuses sizes that the data does not have", () => {
  expect(() => decompressLz4(HELLO, 4)).toThrow(refusal("corrupt", /past the declared 4/));
  expect(() => decompressLz4(HELLO, 6)).toThrow(refusal("corrupt", /5 of the declared 6/));
  expect(() => decompressLz4(HELLO, 2 ** 40)).toThrow(refusal("corrupt", /cannot expand/));
  const blockless = join(HELLO.subarray(0, 15), END);
  expect(() => decompressLz4(blockless, 0)).toThrow(refusal("corrupt", /holds 0 bytes, but declares 5/));
});

test("calls a frame truncated wherever it is cut", () => {
  for (let end = 1; end < HELLO.length; end++) {
    expect(() => decompressLz4(HELLO.subarray(0, end), 5)).toThrow(refusal("truncated", `ends at byte ${end},`));
  }
});

test("never misreads a damaged frame", async () => {
  const content = sample(3000);
  await expectDamageCaught(compressLz4(content), content, decompressLz4, 2000);
});

test("salvages the whole blocks before a cut", () => {
  const frame = join(LINKED, stored(text("abcd")), block([0, 4, 0, 0x10, 33]), END);
  for (let end = 0; end <= frame.length; end++) {
    expectSame(salvageLz4(frame.subarray(0, end), 9), text(end < 15 ? "" : end < 24 ? "abcd" : "abcdabcd!"));
  }
  expect(() => salvageLz4(frame, 8)).toThrow(refusal("limit", /limit of 8 bytes by byte 24/));
  expect(() => salvageLz4(frame.with(20, 5), 9)).toThrow(refusal("corrupt", /sequence at byte 19/));
});
