import fc from "fast-check";
import { expect, test } from "vitest";
import { dbscanClusters, euclideanClusters } from "../../../src/ops/index.js";
import { refusal } from "../../support/tools.js";
import { anyPoints, anyRadius, bruteForce, cloudOf, NAN, onMap, PILE, pileCloud, times } from "./kd-support.js";

const listed = (clusters) => clusters.map((cluster) => [...cluster]);
const sizes = (clusters) => clusters.map((cluster) => cluster.length);

function textbookDbscan(points, distance, minPoints) {
  const around = points.map((point) => bruteForce(points, point, distance).map(({ index }) => index));
  const taken = new Set();
  const clusters = [];
  for (const seed of points.keys()) {
    if (taken.has(seed) || around[seed].length < minPoints) continue;
    const cluster = new Set([seed]);
    for (const i of cluster) {
      taken.add(i);
      if (around[i].length >= minPoints) for (const j of around[i]) if (!taken.has(j)) cluster.add(j);
    }
    clusters.push([...cluster].sort((a, b) => a - b));
  }
  return clusters.sort((a, b) => b.length - a.length || a[0] - b[0]);
}

test("Euclidean clusters and DBSCAN equal brute force", () => {
  fc.assert(
    fc.property(anyPoints, anyRadius, fc.integer({ min: 1, max: 8 }), (points, distance, minPoints) => {
      const cloud = cloudOf(points);
      const all = textbookDbscan(points, distance, 1);
      expect(listed(euclideanClusters(cloud, distance))).toEqual(all);
      expect(listed(euclideanClusters(cloud, distance, { minPoints, maxPoints: 30 }))).toEqual(
        all.filter(({ length }) => length >= minPoints && length <= 30),
      );
      expect(listed(dbscanClusters(cloud, distance, minPoints))).toEqual(textbookDbscan(points, distance, minPoints));
    }),
    { numRuns: 60 },
  );
});

test("degenerate clouds", () => {
  expect(euclideanClusters(cloudOf([]), 1)).toEqual([]);
  expect(dbscanClusters(cloudOf([NAN]), 1, 1)).toEqual([]);
  expect(listed(euclideanClusters(cloudOf([NAN, [1, 2, 3]], 2), 1))).toEqual([[1]]);
  const line = times(100, (i) => onMap([(i < 30 ? i : i + 1) / 1000, 0, 0]));
  expect(sizes(euclideanClusters(cloudOf(line), 0.0015))).toEqual([70, 30]);
});

test("a pile of equal points, or of points all within reach, is one cluster", () => {
  expect(sizes(euclideanClusters(pileCloud(), 1))).toEqual([PILE + 2, 1]);
  expect(sizes(dbscanClusters(pileCloud(), 1, PILE))).toEqual([PILE + 2]);
  expect(sizes(dbscanClusters(cloudOf(times(PILE, (i) => [i / PILE, 0, 0])), 2, 10))).toEqual([PILE]);
});

test("bad arguments are refused", () => {
  const cloud = cloudOf([]);
  expect(() => euclideanClusters(cloud, 0)).toThrow(refusal("bad-argument", /distance/));
  expect(() => euclideanClusters(cloud, 1, { minPoints: 5, maxPoints: 4 })).toThrow(refusal("bad-argument", /from 5/));
  expect(() => dbscanClusters(cloud, 1, 0.5)).toThrow(refusal("bad-argument", /not 0.5/));
});
