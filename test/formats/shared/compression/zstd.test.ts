import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { libzstd } from "../../../../formats/shared/compression/libzstd.js";
import { nativeZstd } from "../../../../formats/shared/compression/native-zstd.js";
import {
  compressZstd,
  decompressSizedZstd,
  decompressZstd,
  decompressZstdStream,
} from "../../../../formats/shared/compression/zstd.js";
import {
  contents,
  damages,
  expectDamageCaught,
  expectSame,
  join,
  noise,
  outcome,
  refusal,
  run,
  SKIPPABLE_FRAME,
  sample,
  testWith,
} from "./support.js";

const large = join(sample(1_000_001), noise(300_000), new Uint8Array(400_000));
const prints = ["log", "warn", "error"].map((method) => vi.spyOn(console, method));

afterEach(() => {
  for (const print of prints) expect(print).not.toHaveBeenCalled();
});

async function* inPieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function collect(stream, blocks = []) {
  for await (const block of stream) blocks.push(block);
  return join(...blocks);
}

function hideNativeZstd() {
  const hidden = vi.spyOn(process, "getBuiltinModule").mockReturnValue({});
  onTestFinished(() => hidden.mockRestore());
}

describe.for(["WebAssembly", "Node's own"])("through %s", (engine) => {
  beforeEach(({ skip }) => {
    if (engine === "WebAssembly") hideNativeZstd();
    else if (!nativeZstd()) skip("this Node has no zstd; `npm run test:node24` runs it");
  });

  test("gives back what it compressed, whole or in pieces of any size", async () => {
    const property = fc.asyncProperty(contents, fc.integer({ min: 1, max: 50 }), async (content, pieceSize) => {
      const frame = await compressZstd(content);
      expectSame(await decompressSizedZstd(frame, content.length), content);
      expectSame(await decompressZstd(frame), content);
      expectSame(await collect(decompressZstdStream(inPieces(frame, pieceSize))), content);
    });
    await fc.assert(property);
  });

  testWith("zstd")("agrees with the zstd command in both directions", async () => {
    expectSame(run("zstd", ["-d"], await compressZstd(large)), large);
    // Given a pipe, the command writes no content size unless it is told one.
    for (const options of ["-1", "-19", "--no-check", "--long=27", `--stream-size=${large.length}`]) {
      const frame = run("zstd", [options], large);
      expectSame(await decompressSizedZstd(frame, large.length), large);
      expectSame(await decompressZstd(frame), large);
    }
  });

  test("small content has its memory to itself", async () => {
    const content = await decompressSizedZstd(await compressZstd(sample(500)), 500);
    expect(content.buffer.byteLength).toBe(500);
  });

  test("reads concatenated, empty and skippable frames", async () => {
    const parts = [sample(300), new Uint8Array(), large];
    const frames = join(SKIPPABLE_FRAME, ...(await Promise.all(parts.map(compressZstd))), SKIPPABLE_FRAME);
    expectSame(await decompressZstd(frames), join(...parts));
  });

  test("keeps streams apart that run at once", async () => {
    const parts = [large, sample(900_000, 5)];
    const frames = await Promise.all(parts.map(compressZstd));
    const results = await Promise.all(frames.map((frame) => collect(decompressZstdStream(inPieces(frame, 50_000)))));
    expectSame(join(...results), join(...parts));
  });

  test("a cut-off stream gives its whole blocks, then says where it ends", async () => {
    const content = noise(400_000);
    const cutOff = (await compressZstd(content)).subarray(0, 300_000);
    const blocks = [];
    await expect(collect(decompressZstdStream(inPieces(cutOff, 7000)), blocks)).rejects.toThrow(
      refusal("truncated", /ends at byte 300000, inside the block at byte 262159/),
    );
    expectSame(join(...blocks), content.subarray(0, 2 ** 18));
  });

  test("a stream that is left early closes its source and frees its memory", async () => {
    const frame = await compressZstd(large);
    const library = await libzstd();
    const before = library.HEAPU8.length;
    for (let round = 0; round < 200; round++) {
      const source = inPieces(frame, 1000);
      for await (const _ of decompressZstdStream(source)) break;
      expect((await source.next()).done).toBe(true);
    }
    expect(library.HEAPU8.length).toBe(before);
  });

  test("refuses a wrong size, and sizes above the limits", async () => {
    const frame = await compressZstd(sample(1000));
    await expect(decompressSizedZstd(frame, 999)).rejects.toThrow(refusal("corrupt", /past the declared 999/));
    await expect(decompressSizedZstd(frame, 1001)).rejects.toThrow(refusal("corrupt", /1000 of the declared 1001/));
    await expect(decompressSizedZstd(frame, 2 ** 40)).rejects.toThrow(refusal("corrupt", /cannot expand/));
    await expect(decompressZstd(frame, { maxDecompressedBytes: 999 })).rejects.toThrow(
      refusal("limit", /maxDecompressedBytes/),
    );
    const hugeWindow = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0x90, 1, 0, 0);
    await expect(decompressSizedZstd(hugeWindow, 0)).rejects.toThrow(refusal("limit", /window of 268435456/));
  });

  testWith("zstd")("never misreads a damaged frame that has a checksum", { tags: "slow" }, async () => {
    for (const content of [sample(3000), sample(300_000)]) {
      const frame = run("zstd", [], content);
      await expectDamageCaught(frame, content, decompressSizedZstd, 500);
      const wrongChecksum = frame.with(-1, frame.at(-1) ^ 1);
      await expect(decompressZstd(wrongChecksum)).rejects.toThrow(refusal("corrupt", /fails its checksum/));
    }
  });

  testWith("zstd")(
    "with no checksum or size to go by, accepts only what the zstd command does",
    { tags: "slow" },
    async () => {
      const frame = run("zstd", ["--no-check"], sample(300_000));
      const property = fc.asyncProperty(damages, async (damage) => {
        const damaged = damage(frame);
        const result = await outcome(() => decompressZstd(damaged));
        if (typeof result !== "string" && damaged.length > 0) expectSame(result, run("zstd", ["-d"], damaged));
      });
      await fc.assert(property, { numRuns: 300 });
    },
  );

  test("the quick ways give what going block by block gives, or the same error", async () => {
    const frame = await compressZstd(sample(300_000));
    const property = fc.asyncProperty(
      damages,
      fc.constantFrom([], [frame], [SKIPPABLE_FRAME], [Uint8Array.of(1, 2)]),
      async (damage, more) => {
        const input = join(damage(frame), ...more);
        const plain = await outcome(() => collect(decompressZstdStream(inPieces(input, 70_000))));
        expectSameOutcome(await outcome(() => decompressZstd(input)), plain);
        for (const mayRunAside of [false, true]) {
          const sized = await outcome(() => decompressSizedZstd(input, 300_000, mayRunAside));
          if (plain.length === 300_000) expectSame(sized, plain);
          else expect(typeof sized).toBe("string");
        }
      },
    );
    await fc.assert(property);
  });
});

function expectSameOutcome(actual, expected) {
  if (typeof expected === "string") expect(actual).toBe(expected);
  else expectSame(actual, expected);
}

test("says so where WebAssembly is missing", async () => {
  hideNativeZstd();
  vi.resetModules();
  const fresh = await import("../../../../formats/shared/compression/zstd.js");
  vi.stubGlobal("WebAssembly", undefined);
  const attempt = fresh.compressZstd(large).finally(() => vi.unstubAllGlobals());
  await expect(attempt).rejects.toThrow(refusal("unsupported", /needs WebAssembly/));
});
