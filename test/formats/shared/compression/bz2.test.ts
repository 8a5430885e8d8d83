import { expect, test } from "vitest";
import { decompressBz2 } from "../../../../formats/shared/compression/bz2.js";
import { expectDamageCaught, expectSame, join, refusal, run, sample, testWith, text } from "./support.js";

// From `bzip2 -1`.
const HELLO = Uint8Array.from(
  Buffer.from("425a68313141592653591931653d00000081000244a000219a68334d07338bb9229c28480c98b29e80", "hex"),
);

testWith("bzip2")("reads streams of no, one and many blocks, end to end", async () => {
  const parts = [sample(350_000), new Uint8Array(), new Uint8Array(100_000), sample(10)];
  const streams = parts.map((part, index) => run("bzip2", [`-${index + 1}`], part));
  expectSame(await decompressBz2(join(...streams), 450_010), join(...parts));
});

testWith("bzip2")("never misreads a damaged stream", { tags: "slow" }, async () => {
  const content = sample(3000);
  await expectDamageCaught(run("bzip2", ["-1"], content), content, decompressBz2, 1000);
});

test("refuses a wrong size or checksum", async () => {
  await expect(decompressBz2(HELLO, 4)).rejects.toThrow(refusal("corrupt", /past the declared 4/));
  await expect(decompressBz2(HELLO, 6)).rejects.toThrow(refusal("corrupt", /5 of the declared 6/));
  await expect(decompressBz2(HELLO.with(10, 0), 5)).rejects.toThrow(refusal("corrupt", /bytes 0 and \d+ .* checksum/));
  expectSame(await decompressBz2(HELLO, 5), text("hello"));
});

test("calls a stream truncated wherever it is cut", async () => {
  for (let end = 1; end < HELLO.length; end++) {
    await expect(decompressBz2(HELLO.subarray(0, end), 5)).rejects.toThrow(refusal("truncated", `at byte ${end},`));
  }
});
