import fc from "fast-check";
import { expect, test } from "vitest";
import { createKdTree } from "../../../src/ops/index.js";
import { refusal } from "../../support/tools.js";
import { anyPoint, anyPoints, anyRadius, bruteForce, cloudOf, NAN, onMap, times } from "./kd-support.js";

const listed = ({ indices, distances }) => [...indices].map((index, i) => ({ index, distance: distances[i] }));

test("searches by radius, by number and by both equal brute force", () => {
  const queries = fc.array(fc.tuple(anyPoint, fc.integer({ min: 1, max: 70 }), anyRadius), { minLength: 1 });
  fc.assert(
    fc.property(anyPoints, queries, fc.boolean(), (local, asked, isOnMap) => {
      const points = isOnMap ? local.map(onMap) : local;
      const tree = createKdTree(cloudOf(points));
      for (const [place, k, radius] of asked) {
        const query = isOnMap ? onMap(place) : place;
        expect(listed(tree.within(query, radius))).toEqual(bruteForce(points, query, radius));
        for (const limit of [radius, undefined]) {
          const all = bruteForce(points, query, limit);
          const { indices, distances } = tree.nearest(query, k, { radius: limit });
          expect([...distances]).toEqual(all.slice(0, k).map(({ distance }) => distance));
          const distanceOf = new Map(all.map(({ index, distance }) => [index, distance]));
          expect([...new Set(indices)].map((index) => distanceOf.get(index))).toEqual([...distances]);
        }
      }
    }),
  );
}, 30_000);

test.each([[[]], [[NAN, NAN]]])("a tree of %j finds nothing", (points) => {
  const tree = createKdTree(cloudOf(points));
  expect([tree.size, listed(tree.nearest([0, 0, 0], 3)), listed(tree.within([0, 0, 0], Infinity))]).toEqual([
    0,
    [],
    [],
  ]);
});

test("a query that is not finite finds nothing, and an answer outlives the next query", () => {
  const tree = createKdTree(cloudOf([NAN, [3, 4, 0], [9, 9, 9], NAN], 2));
  const first = tree.nearest([0, 0, 0]);
  expect(listed(tree.nearest(NAN))).toEqual([]);
  expect(listed(tree.within([9, 9, 9], 0))).toEqual([{ index: 2, distance: 0 }]);
  expect(listed(first)).toEqual([{ index: 1, distance: 5 }]);
});

test("points that make a very deep tree, or differ in their last bit, are found", () => {
  const points = [...times(900, (i) => [2 ** (i - 450), 0, 0]), ...times(60, (i) => [1, 1 + (i % 2) * 2 ** -52, 0])];
  const tree = createKdTree(cloudOf(points));
  for (const point of points) expect(points[tree.nearest(point).indices[0]]).toEqual(point);
});

test("bad arguments are refused", () => {
  const tree = createKdTree(cloudOf([[0, 0, 0]]));
  expect(() => tree.nearest([0, 0, 0], 0)).toThrow(refusal("bad-argument", /neighbours .* not 0/));
  expect(() => tree.within([0, 0, 0], -1)).toThrow(refusal("bad-argument", /radius .* not -1/));
  expect(() => createKdTree({ ...cloudOf([]), fields: [] })).toThrow(refusal("field-mismatch", /x, y and z/));
});
