import fc from "fast-check";
import { expect, test } from "vitest";
import { fromInterleaved } from "../../../index.js";
import { createOctree } from "../../../src/ops/index.js";
import { refusal } from "../../support/tools.js";

const cloudOf = (points) => fromInterleaved(Float64Array.from(points.flat()), ["x", "y", "z"]);
const coordinate = fc.oneof(
  fc.integer({ min: -12, max: 12 }).map((n) => n / 4),
  fc.constant(Number.NaN),
);
const anyPoint = fc.tuple(
  coordinate,
  coordinate,
  fc.integer({ min: 0, max: 3 }).map((n) => 5e6 + n / 2),
);
const keyOf = (point, size) => point.map((value) => Math.floor(value / size)).join();

test("occupancy, deleting and centroids agree with a map of voxels", () => {
  const property = fc.property(
    fc.array(anyPoint, { size: "medium" }),
    fc.array(anyPoint),
    fc.constantFrom(0.5, 2, 64),
    (points, probes, size) => {
      const tree = createOctree(cloudOf(points), size);
      const voxels = new Map();
      for (const [i, point] of points.entries()) {
        if (point.every(Number.isFinite))
          voxels.set(keyOf(point, size), [...(voxels.get(keyOf(point, size)) ?? []), i]);
      }
      for (const probe of [...probes, ...points.slice(0, 3), [1e9, 0, 0]]) {
        const key = keyOf(probe, size);
        expect([tree.isOccupied(probe), [...tree.pointsAt(probe)]]).toEqual([voxels.has(key), voxels.get(key) ?? []]);
        expect(tree.deleteVoxel(probe)).toBe(voxels.delete(key));
      }
      const leaves = [...tree.leaves()];
      expect(new Map(leaves.map((leaf) => [keyOf(leaf.min, size), [...leaf.indices()]]))).toEqual(voxels);
      expect([...tree.depthFirst()].every((node) => node.indices().length > 0)).toBe(true);
      for (const [i, centroid] of tree.voxelCentroids().entries()) {
        const members = [...leaves[i].indices()].map((index) => points[index]);
        for (const axis of [0, 1, 2]) {
          expect(centroid[axis]).toBeCloseTo(members.reduce((sum, point) => sum + point[axis], 0) / members.length, 6);
        }
      }
    },
  );
  fc.assert(property);
});

test("the three walks give their own orders, down to a depth", () => {
  const tree = createOctree(
    cloudOf([
      [3, 0, 0],
      [0, 0, 0],
      [1, 0, 0],
    ]),
    1,
  );
  const spell = (nodes) => [...nodes].map((node) => `${node.depth}:${node.min[0]}-${node.max[0]}`).join(" ");
  expect(spell(tree.depthFirst())).toBe("0:0-4 1:0-2 2:0-1 2:1-2 1:2-4 2:3-4");
  expect(spell(tree.breadthFirst())).toBe("0:0-4 1:0-2 1:2-4 2:0-1 2:1-2 2:3-4");
  expect(spell(tree.leaves(Infinity))).toBe("2:0-1 2:1-2 2:3-4");
  expect([spell(tree.depthFirst(1)), spell(tree.breadthFirst(0)), spell(tree.leaves(1))]).toEqual([
    "0:0-4 1:0-2 1:2-4",
    "0:0-4",
    "1:0-2 1:2-4",
  ]);
});

test("a voxel size must be usable", () => {
  expect(() => createOctree(cloudOf([]), 0)).toThrow(refusal("bad-argument", /voxel size/));
  expect(() => createOctree(cloudOf([[1e9, 0, 0]]), 1e-9)).toThrow(refusal("out-of-range", /too small/));
});
