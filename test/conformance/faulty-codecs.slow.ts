import { describe, expect, test } from "vitest";
import { LawError } from "../../conformance/index.js";
import { FAULTY } from "./faulty-codecs.js";

const SEEDS = Array.from({ length: 10 }, (_, i) => i + 1);

describe.each(FAULTY)("$file", ({ slips, check }) => {
  test("passes without a slip", async () => {
    for (const seed of SEEDS.slice(0, 3)) await check(undefined, { seed });
  });

  test.each(slips)("is caught on ten seeds of ten where it %s", async (slip) => {
    for (const seed of SEEDS) await expect(check(slip, { seed }), `seed ${seed}`).rejects.toThrow(LawError);
  });

  test.each(slips)("is caught with one drawn case, and so not by luck, where it %s", async (slip) => {
    await expect(check(slip, { runs: 1 })).rejects.toThrow(LawError);
  });
});
