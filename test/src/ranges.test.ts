import { expect, test } from "vitest";
import { fromColumns } from "../../index.js";
import { FieldRanges } from "../../src/ranges.js";

test("a range spans all batches, and counts the values that are not finite", () => {
  const batchOf = (x, id) =>
    fromColumns({ x: Float32Array.from(x), id: BigInt64Array.from(id), none: Float64Array.of(NaN, Infinity) });
  const batches = [batchOf([0.1, NaN], [-1n, 0n]), batchOf([-Infinity, 2.3], [2n ** 63n - 1n, 5n])];
  const ranges = new FieldRanges(batches[0].fields);
  for (const batch of batches) ranges.add(batch);
  expect(ranges.result()).toEqual([
    { min: 0.1, max: 2.3, nonFinite: 2 },
    { min: "-1", max: "9223372036854775807", nonFinite: 0 },
    { nonFinite: 4 },
  ]);
});
