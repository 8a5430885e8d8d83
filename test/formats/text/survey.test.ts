import fc from "fast-check";
import { expect, test } from "vitest";
import { keepsDigitsAsFloat32 } from "../../../formats/text/survey.js";
import { isSurelyPrintedAs } from "../../../src/bytes/print-number.js";

test("the quick test of a float32's digits accepts only what the exact one does", () => {
  const decimals = fc.tuple(fc.nat(10 ** 9), fc.integer({ min: 1, max: 9 }), fc.integer({ min: -14, max: 0 }));
  const values = fc
    .sample(fc.noBias(decimals), { numRuns: 100_000, seed: 16 })
    .map(([digits, precision, power]) => Number(Number(`${digits}e${power}`).toPrecision(precision)));
  const accepted = values.filter(isSurelyPrintedAs);
  expect(accepted.filter((value) => !keepsDigitsAsFloat32(value))).toEqual([]);
  expect(accepted.length).toBeGreaterThan(values.length / 2);
  expect(values.filter((value) => !keepsDigitsAsFloat32(value)).length).toBeGreaterThan(values.length / 20);
});
