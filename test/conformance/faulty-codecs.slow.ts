import { describe, expect, test } from "vitest";
import { LawError } from "../../conformance/index.js";
import { FAULTY } from "./faulty-codecs.js";

const SEEDS = Array.from({ length: 10 }, (_, i) => i + 1);

describe.each(FAULTY)("$file", { timeout: 600_000 }, ({ slips, check }) => {
  test("passes without a slip", async () => {
    await check(undefined, {});
  });

  test.each(slips)("is caught without luck, and on ten seeds of ten, where it %s", async (slip) => {
    const error = await check(slip, { runs: 1 }).catch((error) => error);
    expect(error).toBeInstanceOf(LawError);
    // The laws before this one take long to pass, and have no bearing on it.
    for (const seed of SEEDS) await expect(check(slip, { seed }, error.law), `seed ${seed}`).rejects.toThrow(LawError);
  });
});
