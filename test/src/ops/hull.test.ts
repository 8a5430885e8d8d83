import fc from "fast-check";
import { expect, test } from "vitest";
import { convexHull } from "../../../src/ops/index.js";
import { cross, dot, minus } from "../../../src/ops/vector.js";
import { poseFromAngles } from "../../../src/rigid.js";
import { python, refusal, testWithPython } from "../../support/tools.js";
import { cloudOfPoints, grid, MAP, moved, scatter, shifted } from "./measure-support.js";

const hull = (points) => convexHull(cloudOfPoints(points));

test("a grid's hull has only its eight corners, also at map coordinates", () => {
  for (const origin of [[0, 0, 0], MAP]) {
    const found = hull(shifted(grid([4, 5, 6]), origin));
    expect(found).toMatchObject({ dimension: 3, area: expect.closeTo(148, 9), volume: expect.closeTo(120, 9) });
    expect([found.vertices.length, found.triangles.length]).toEqual([8, 36]);
  }
});

test("a turned grid, whose faces are flat only up to rounding, keeps its volume", () => {
  for (let i = 1; i < 20; i++) {
    const pose = poseFromAngles(i % 2 ? MAP : [0, 0, 0], [i, 2 * i, 0.3 * i]);
    expect(hull(moved(grid([4, 5, 6]), pose)).volume).toBeCloseTo(120, 5);
    expect(hull(moved(grid([4, 5, 0]), pose))).toMatchObject({ dimension: 2, area: expect.closeTo(40, 5), volume: 0 });
    expect(hull(moved(grid([4, 0, 0]), pose)).dimension).toBe(1);
  }
});

test("flat, straight and single points give polygons, segments and points", () => {
  expect([...hull(grid([2, 2, 0])).vertices]).toEqual([0, 6, 8, 2]);
  expect([...hull([[NaN, 0, 0], ...grid([0, 3, 0])]).vertices]).toEqual([1, 4]);
  expect(hull([MAP, MAP, MAP])).toMatchObject({ dimension: 0, vertices: Uint32Array.of(0), area: 0 });
  expect(() => hull([[NaN, 0, 0]])).toThrow(refusal("out-of-range", /needs 1 finite point/));
});

test("any lattice points give a closed surface around them all, and every vertex is needed", () => {
  const coordinate = fc.integer({ min: 0, max: 3 });
  const lattice = fc.uniqueArray(fc.tuple(coordinate, coordinate, coordinate), {
    minLength: 4,
    maxLength: 40,
    size: "max",
    selector: String,
  });
  fc.assert(
    fc.property(lattice, (points) => {
      const { dimension, vertices, triangles, volume } = hull(points);
      fc.pre(dimension === 3);
      const edges = new Set();
      for (let at = 0; at < triangles.length; at += 3) {
        const [a, b, c] = triangles.subarray(at, at + 3);
        const normal = cross(minus(points[b], points[a]), minus(points[c], points[a]));
        expect(points.filter((p) => dot(normal, minus(p, points[a])) > 0)).toEqual([]);
        edges.add(`${a} ${b}`).add(`${b} ${c}`).add(`${c} ${a}`);
      }
      expect(edges.size).toBe(6 * vertices.length - 12);
      expect([...edges].filter((edge) => !edges.has(edge.split(" ").reverse().join(" ")))).toEqual([]);
      for (const vertex of vertices) expect(hull(points.toSpliced(vertex, 1)).volume).toBeLessThan(volume - 0.1);
    }),
  );
});

testWithPython("open3d")("vertices, area and volume are Open3D's", () => {
  const points = scatter(800, [1, 2, 3]);
  const [vertices, area, volume] = python(
    `import json, sys, open3d as o
mesh, indices = o.geometry.PointCloud(o.utility.Vector3dVector(json.loads(sys.argv[1]))).compute_convex_hull()
print(json.dumps([sorted(indices), mesh.get_surface_area(), mesh.get_volume()]))`,
    JSON.stringify(points),
  );
  expect(hull(points)).toMatchObject({
    vertices: Uint32Array.from(vertices),
    area: expect.closeTo(area, 9),
    volume: expect.closeTo(volume, 9),
  });
});
