import fc from "fast-check";
import { expect, test } from "vitest";
import { voxelGrid } from "../../../src/ops/index.js";
import { positionsOf } from "../../../src/ops/positions.js";
import { buildNodes } from "../../../src/ops/search/kd-nodes.js";
import { KdSearch } from "../../../src/ops/search/kd-search.js";
import { createSweep } from "../../../src/ops/search/kd-sweep.js";
import { rankKeys } from "../../../src/ops/thin/ranks.js";
import { anyPoints, cloudOf, times } from "./kd-support.js";
import { noise } from "./measure-support.js";
import { awkward, cloudAt } from "./select-support.js";

const treeOf = (points) => buildNodes(positionsOf(cloudOf(points)));
const sorted = (squares, count) => Array.from(squares.slice(0, count).sort());

/** Checks one answer of a sweep against the plain search. */
function isRight(tree, sweep, search, slot) {
  const count = sweep.nearest(slot);
  return String(sorted(sweep.squares, count)) === String(sorted(search.squares, search.nearest(tree.xyz, 3 * slot)));
}

/** Sheets whose density changes by orders of magnitude, some of them on a lattice. */
const sheets = fc.tuple(fc.integer({ min: 1, max: 1e6 }), fc.boolean()).map(([seed, isLattice]) => {
  const random = noise(seed);
  const value = () => (isLattice ? Math.round(12 * random()) : 30 * random() ** 5);
  return times(500, () => [value(), value(), isLattice ? 0 : 0.01 * random()]);
});

test("a sweep finds the distances that the plain search finds", { tags: "slow" }, () => {
  const scale = fc.constantFrom(1, 1, 1, 1e-161, 1e153);
  const k = fc.constantFrom(1, 2, 5, 21, 60, 201);
  fc.assert(
    fc.property(fc.oneof(anyPoints, sheets), scale, k, (points, by, k) => {
      const tree = treeOf(points.map((point) => point.map((value) => value * by)));
      const [sweep, search] = [createSweep(tree, k), new KdSearch(tree, k)];
      expect(times(tree.count, (slot) => slot).filter((slot) => !isRight(tree, sweep, search, slot))).toEqual([]);
    }),
    { numRuns: 60 },
  );
});

test("sweeps may take turns, and go in any order", () => {
  const random = noise(3);
  const sweeps = [3000, 2000].map((count) => {
    const tree = treeOf(times(count, () => [random(), random(), random()]));
    return [tree, createSweep(tree, 9), new KdSearch(tree, 9)];
  });
  const slots = times(1000, (i) => (i % 7 === 0 ? 1999 - i : i));
  expect(slots.filter((slot) => !sweeps.every((each) => isRight(...each, slot)))).toEqual([]);
});

test("keys get the ranks that sorting gives", () => {
  const cases = fc
    .constantFrom(0, 31, 32, 5000, 2 ** 20, 2 ** 31 - 1)
    .chain((largest) =>
      fc.tuple(fc.constant(largest), fc.array(fc.integer({ min: -1, max: largest }), { size: "large" })),
    );
  fc.assert(
    fc.property(cases, ([largest, keys]) => {
      const distinct = [...new Set(keys)].filter((key) => key >= 0).sort((a, b) => a - b);
      const ranks = new Int32Array(keys.length);
      expect(rankKeys(Int32Array.from(keys), largest, ranks)).toBe(distinct.length);
      expect([...ranks]).toEqual(keys.map((key) => distinct.indexOf(key)));
    }),
  );
});

// A big-endian cloud takes neither the grid in a box nor the sums side by side.
test("the quick voxel grid gives the plain one's bytes", () => {
  const centre = fc.constantFrom(0, -300, 4e4);
  const leaf = fc.constantFrom(0.003, 0.1, 0.25, 7);
  const count = fc.constantFrom(1, 40, 2500);
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 1e6 }),
      count,
      centre,
      fc.tuple(leaf, leaf, leaf),
      (seed, count, at, sides) => {
        const random = noise(seed);
        const odd = [Number.NaN, Infinity, -Infinity, -0, 0.25];
        const value = (around) => (Math.abs(random()) < 0.01 ? odd[seed++ % odd.length] : around + 3 * random());
        const others = {
          intensity: Float32Array.from(times(count, () => value(50))),
          range: Float32Array.from(times(count, () => 1e6 * random())),
          label: Uint16Array.from(times(count, (i) => i % 3)),
        };
        const cloud = cloudAt(
          times(count, () => [value(at), value(-at), value(0)]),
          Float32Array,
          others,
        );
        expect(Buffer.compare(voxelGrid(cloud, sides).data, voxelGrid(awkward(cloud), sides).data)).toBe(0);
      },
    ),
  );
});
