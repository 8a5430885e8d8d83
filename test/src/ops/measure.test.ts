import { expect, test } from "vitest";
import { bounds, centroid, covariance, orientedBoundingBox } from "../../../src/ops/index.js";
import { invertPose, poseFromAngles } from "../../../src/rigid.js";
import { python, refusal, testWithPython } from "../../support/tools.js";
import {
  centreOf,
  cloudOfPoints,
  grid,
  largestDifference,
  MAP,
  moved,
  noise,
  scatter,
  shifted,
} from "./measure-support.js";

test("bounds, centroid and covariance skip NaN and keep their digits at map coordinates", () => {
  const cloud = cloudOfPoints([[NaN, 0, 0], ...shifted(grid([2, 0, 1]), MAP)]);
  expect(bounds(cloud)).toEqual({ min: MAP, max: shifted([MAP], [2, 0, 1])[0] });
  expect(centroid(cloud)).toEqual(shifted([MAP], [1, 0, 0.5])[0]);
  expect(covariance(cloud).flat()).toEqual([2 / 3, 0, 0, 0, 0, 0, 0, 0, 0.25]);
});

test("big-endian, row-padded clouds are measured", () => {
  const data = Buffer.alloc(32, 0xff);
  for (const [i, at] of [0, 4, 8, 16, 20, 24].entries()) data.writeFloatBE(i, at);
  const fields = ["x", "y", "z"].map((name, i) => ({ name, offset: 4 * i, datatype: 7, count: 1 }));
  const cloud = { fields, width: 1, height: 2, pointStep: 12, rowStep: 16, isBigEndian: true, isDense: true, data };
  expect(centroid(cloud)).toEqual([1.5, 2.5, 3.5]);
});

test.each([bounds, centroid, covariance, orientedBoundingBox])(
  "%o refuses a cloud without a finite point",
  (measure) => {
    for (const points of [[], [[NaN, 0, 0]]])
      expect(() => measure(cloudOfPoints(points))).toThrow(refusal("out-of-range", /has 0/));
  },
);

test.each([[[3, 5, 2]], [[2, 2, 2]], [[3, 5, 0]], [[0, 5, 0]], [[0, 0, 0]]])(
  "a turned grid of %j gets its own box",
  (size) => {
    for (let i = 0; i < 10; i++) {
      const pose = poseFromAngles(i % 2 ? MAP : [1, 2, 3], [i, 2 * i, 3 * i]);
      const box = orientedBoundingBox(cloudOfPoints(moved(grid(size), pose)));
      expect(largestDifference(box.size, size)).toBeLessThan(1e-6);
      expect(largestDifference(centreOf(box), moved([size.map((side) => side / 2)], pose))).toBeLessThan(1e-6);
    }
  },
);

test("an upright box touches the points on all sides, and no turn of it is smaller", () => {
  const random = noise();
  for (let count = 3; count < 40; count++) {
    const points = scatter(count, [1, 2, 5], random);
    const { pose, size } = orientedBoundingBox(cloudOfPoints(points), { up: [0, 0, 2] });
    const { min, max } = bounds(cloudOfPoints(moved(points, invertPose(pose))));
    expect(
      largestDifference(
        [min, max],
        [-0.5, 0.5].map((half) => size.map((side) => side * half)),
      ),
    ).toBeLessThan(1e-12);
    expect(Math.hypot(pose.orientation.x, pose.orientation.y)).toBe(0);
    expect(size[0]).toBeLessThanOrEqual(size[1]);
    for (let yaw = 0; yaw < Math.PI / 2; yaw += 0.02) {
      const turned = bounds(cloudOfPoints(moved(points, poseFromAngles([0, 0, 0], [0, 0, yaw]))));
      expect((turned.max[0] - turned.min[0]) * (turned.max[1] - turned.min[1])).toBeGreaterThan(
        size[0] * size[1] - 1e-12,
      );
    }
  }
});

testWithPython("open3d")("mean and covariance are Open3D's, and the box is no larger", () => {
  const points = moved(scatter(500, [1, 2, 3]), poseFromAngles([1, 2, 3], [1, 2, 3]));
  const [mean, matrix, volume] = python(
    `import json, sys, open3d as o
cloud = o.geometry.PointCloud(o.utility.Vector3dVector(json.loads(sys.argv[1])))
print(json.dumps([*(m.tolist() for m in cloud.compute_mean_and_covariance()), cloud.get_oriented_bounding_box().volume()]))`,
    JSON.stringify(points),
  );
  const cloud = cloudOfPoints(points);
  expect(largestDifference([centroid(cloud), ...covariance(cloud)], [mean, ...matrix])).toBeLessThan(1e-12);
  expect(orientedBoundingBox(cloud).size.reduce((a, b) => a * b)).toBeLessThanOrEqual(volume);
});
