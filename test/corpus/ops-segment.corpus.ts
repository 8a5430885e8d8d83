import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { decodePcd } from "../../index.js";
import { convexHull, fitPlane } from "../../src/ops/index.js";
import { centreOf, largestDifference } from "../src/ops/measure-support.js";
import { pointfield, python, scratch } from "../support/tools.js";

const SCENE = join(process.env.CORPUS, "clouds/pcd/pcldata_table_scene_mug_stereo_textured.pcd");
const READ = `import json, sys, open3d as o
o.utility.random.seed(1)
cloud = o.io.read_point_cloud(sys.argv[1], remove_nan_points=True)
`;

test("with no flags, segment finds the table and the mug, and nothing else", () => {
  const { surfaces } = JSON.parse(pointfield("segment", SCENE, scratch()("out.pcd"), "--json").stdout);
  expect(surfaces.map((surface) => surface.objects.length)).toEqual([1]);
  const [
    {
      points,
      objects: [mug],
    },
  ] = surfaces;
  expect(points / 123_700).toBeCloseTo(1, 1);
  expect(mug.points / 15_700).toBeCloseTo(1, 1);
  expect(largestDifference([centreOf(mug.box), mug.box.size], [0.067, 0.07, 0.762, 0.086, 0.124, 0.111])).toBeLessThan(
    0.005,
  );
});

test("the table's plane is Open3D's", () => {
  const [plane, inliers] = python(
    `${READ}p, i = cloud.segment_plane(0.01, 3, 1000)\nprint(json.dumps([list(p), len(i)]))`,
    SCENE,
  );
  const ours = fitPlane(decodePcd(readFileSync(SCENE)), 0.01);
  expect(
    largestDifference(
      [...ours.normal, ours.offset],
      plane.map((value) => value * Math.sign(plane[3])),
    ),
  ).toBeLessThan(0.002);
  expect(ours.inliers.length / inliers).toBeCloseTo(1, 2);
});

test("the scene's hull has Open3D's area and volume", () => {
  const [area, volume] = python(
    `${READ}import numpy as n
m, _ = cloud.compute_convex_hull()
# get_volume takes this hull for not watertight, so its tetrahedra are summed here.
corners = n.asarray(m.vertices)[n.asarray(m.triangles)] - m.get_center()
print(json.dumps([m.get_surface_area(), abs(n.linalg.det(corners)).sum() / 6]))`,
    SCENE,
  );
  expect(convexHull(decodePcd(readFileSync(SCENE)))).toMatchObject({
    area: expect.closeTo(area, 8),
    volume: expect.closeTo(volume, 8),
  });
});
