import fc from "fast-check";
import { expect, test } from "vitest";
import { distancesTo } from "../../../src/ops/index.js";
import { anyPoints, bruteForce, cloudOf, NAN, PILE, pileCloud } from "./kd-support.js";

test("distances equal brute force", () => {
  fc.assert(
    fc.property(anyPoints, anyPoints, (points, target) => {
      const expected = points.map((point) =>
        point.every(Number.isFinite) ? (bruteForce(target, point)[0]?.distance ?? Infinity) : Number.NaN,
      );
      expect([...distancesTo(cloudOf(points), cloudOf(target))]).toEqual(expected);
    }),
    { numRuns: 40 },
  );
});

test("nothing is near an empty cloud", () => {
  expect([...distancesTo(cloudOf([[1, 2, 3], NAN], 2), cloudOf([]))]).toEqual([Infinity, Number.NaN]);
  expect(distancesTo(cloudOf([]), cloudOf([[1, 2, 3]]))).toHaveLength(0);
});

test("a pile of equal points is at no distance from itself", () => {
  expect(distancesTo(pileCloud(), pileCloud()).filter((distance) => distance === 0).length).toBe(PILE + 3);
});
