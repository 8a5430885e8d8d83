import fc from "fast-check";
import { expect, test } from "vitest";
import { removeRadiusOutliers, removeStatisticalOutliers } from "../../../src/ops/index.js";
import { valuesOf } from "../../support/clouds.js";
import { refusal } from "../../support/tools.js";
import { anyPoints, anyRadius, bruteForce, cloudOf, NAN, onMap, PILE, pileCloud, times } from "./kd-support.js";

const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

test("radius outliers equal brute force", () => {
  fc.assert(
    fc.property(anyPoints, anyRadius, fc.nat(35), (points, radius, least) => {
      const kept = [...points.keys()].filter((i) => bruteForce(points, points[i], radius).length > least);
      expect(valuesOf(removeRadiusOutliers(cloudOf(points), radius, least)).id).toEqual(kept);
    }),
    { numRuns: 50 },
  );
});

test("statistical outliers equal brute force", () => {
  fc.assert(
    fc.property(anyPoints, fc.integer({ min: 2, max: 40 }), fc.constantFrom(-0.5, 0.3, 2), (points, k, deviations) => {
      const finite = [...points.keys()].filter((i) => points[i].every(Number.isFinite));
      fc.pre(finite.length > k + 1);
      const distancesFrom = (i) => bruteForce(points, points[i]).map(({ distance }) => distance);
      const spacings = finite.map((i) => average(distancesFrom(i).slice(1, k + 1)));
      const mean = average(spacings);
      const variance = (average(spacings.map((s) => (s - mean) ** 2)) * finite.length) / (finite.length - 1);
      const kept = finite.filter((_, i) => spacings[i] <= mean + deviations * Math.sqrt(variance));
      expect(valuesOf(removeStatisticalOutliers(cloudOf(points), k, deviations)).id).toEqual(kept);
    }),
    { numRuns: 40 },
  );
});

test.each([
  ["statistical", (cloud) => removeStatisticalOutliers(cloud, 2, 1)],
  ["radius", (cloud) => removeRadiusOutliers(cloud, 0.6, 2)],
])("%s removal takes degenerate clouds, and keeps metadata", (_, clean) => {
  const line = [...times(8, (i) => onMap([i / 1000, 0, 0])), NAN, onMap([0, 0.9, 0])];
  const cleaned = clean({ ...cloudOf(line, 2), frameId: "map" });
  expect([valuesOf(cleaned).id, cleaned.frameId]).toEqual([times(8, (i) => i), "map"]);
  expect([clean(cloudOf([])).width, clean(cloudOf([NAN])).width]).toEqual([0, 0]);
  expect(clean(cloudOf(times(50, () => [1, 1, 1]))).width).toBe(50);
  expect(clean(pileCloud()).width).toBeGreaterThanOrEqual(PILE);
  expect(clean(pileCloud()).width).toBeLessThan(PILE + 3);
});

test("too few points and bad arguments are refused", () => {
  const one = cloudOf([[0, 0, 0]]);
  expect(() => removeStatisticalOutliers(one, 8, 1)).toThrow(refusal("out-of-range", /9 finite points.* has 1/));
  expect(() => removeStatisticalOutliers(one, 0, 1)).toThrow(refusal("bad-argument", /neighbours/));
  expect(() => removeStatisticalOutliers(one, 1, Number.NaN)).toThrow(refusal("bad-argument", /deviations/));
  expect(() => removeRadiusOutliers(one, 0, 1)).toThrow(refusal("bad-argument", /radius/));
});

test.each([3, 5, 7])("the corners of a box lie equally far from their %i nearest, so none is an outlier", (k) => {
  for (let size = 1; size < 60; size++) {
    const corners = times(8, (i) => [i & 1, ((i >> 1) & 1) * (1 + size / 7), (i >> 2) * (1.3 + size / 3)]);
    expect([0, 1].map((deviations) => removeStatisticalOutliers(cloudOf(corners), k, deviations).width)).toEqual([
      8, 8,
    ]);
  }
});
