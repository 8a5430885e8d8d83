import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { contents, damages, expectSame, outcome, sample } from "./support.js";

/** Fresh copies of the codecs, with their kernels loaded while `WebAssembly` is this value. */
async function codecsWith(webAssembly) {
  vi.resetModules();
  const { compressLzf, decompressLzf } = await import("../../../../formats/shared/compression/lzf.js");
  const { compressLz4, decompressLz4 } = await import("../../../../formats/shared/compression/lz4.js");
  vi.stubGlobal("WebAssembly", webAssembly);
  decompressLzf(compressLzf(new Uint8Array()), 0);
  compressLz4(new Uint8Array());
  vi.unstubAllGlobals();
  return {
    LZF: { compress: compressLzf, decompress: decompressLzf },
    LZ4: { compress: compressLz4, decompress: decompressLz4 },
  };
}

const { Instance, Memory, Module } = WebAssembly;
const instances = [];
class CountedInstance extends Instance {
  constructor(...args) {
    super(...args);
    instances.push(this);
  }
}
class ForbiddenModule {
  constructor() {
    throw new Error("refused by the content security policy");
  }
}

const compiled = await codecsWith({ Instance: CountedInstance, Memory, Module });
const missing = await codecsWith(undefined);
const forbidden = await codecsWith({ Instance, Memory, Module: ForbiddenModule });

test("WebAssembly is the default, instantiated on first use", () => {
  expect(instances).toHaveLength(3);
});

test.each(["LZF", "LZ4"])("%s is the same in TypeScript, on valid and on damaged input", async (name) => {
  const property = fc.asyncProperty(contents, damages, async (content, damage) => {
    const compressed = compiled[name].compress(content);
    expectSame(missing[name].compress(content), compressed);
    expectSame(missing[name].decompress(compressed, content.length), content);
    const [expected, actual] = await Promise.all(
      [compiled, missing].map((codecs) => outcome(() => codecs[name].decompress(damage(compressed), content.length))),
    );
    if (typeof expected === "string") expect(actual).toBe(expected);
    else expectSame(actual, expected);
  });
  await fc.assert(property, { numRuns: 2000 });
});

test.each(["LZF", "LZ4"])("%s results outlive later calls, with WebAssembly or without", (name) => {
  for (const content of [sample(1000), sample(2_500_000)]) {
    const expected = compiled[name].compress(content).slice();
    for (const { compress, decompress } of [compiled[name], forbidden[name]]) {
      const compressed = compress(content);
      const restored = decompress(compressed, content.length);
      decompress(compress(sample(5000, 7)), 5000);
      expectSame(compressed, expected);
      expectSame(restored, content);
    }
  }
});
