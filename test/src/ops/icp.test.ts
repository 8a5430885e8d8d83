import { expect, test } from "vitest";
import { alignIcp } from "../../../src/ops/index.js";
import { matrixOf, poseFromAngles } from "../../../src/rigid.js";
import { python, refusal, testWithPython } from "../../support/tools.js";
import { cloudOfPoints, grid, largestDifference, MAP, moved, noise, scatter, shifted } from "./measure-support.js";

const MODEL = scatter(400, [1, 2, 0.5]);
const NUDGE = poseFromAngles([0.03, -0.02, 0.04], [0.05, -0.04, 0.08]);

test.each([
  ["a solid", MODEL, [0, 0, 0]],
  ["a solid at map coordinates", MODEL, MAP],
  ["a flat model", scatter(200, [1, 2, 0]), [0, 0, 0]],
  ["a line", grid([2, 0, 0], 0.5), [0, 0, 0]],
  [
    "equal points",
    [
      [0, 0, 0],
      [0, 0, 0],
      [0, 0, 0],
    ],
    [0, 0, 0],
  ],
])("%s is moved onto its copy", (_, points, origin) => {
  const [model, target] = [shifted(points, origin), shifted(moved(points, NUDGE), origin)];
  const found = alignIcp(cloudOfPoints([[NaN, 0, 0], ...model]), cloudOfPoints(target), 0.3);
  expect(found).toMatchObject({ fitness: 1, converged: true, rmse: expect.closeTo(0, 6) });
  expect(largestDifference(moved(model, found.pose), target)).toBeLessThan(1e-6);
});

test("a far model needs an initial pose", () => {
  const truth = poseFromAngles([9, 8, 7], [3, 1, 2]);
  const [model, target] = [cloudOfPoints(MODEL), cloudOfPoints(moved(MODEL, truth))];
  expect(() => alignIcp(model, target, 0.2)).toThrow(refusal("out-of-range", /only 0 of the model's 400/));
  const initial = poseFromAngles([9.05, 8, 7], [3.05, 1, 2]);
  expect(largestDifference(matrixOf(alignIcp(model, target, 0.2, { initial }).pose), matrixOf(truth))).toBeLessThan(
    1e-9,
  );
  expect(alignIcp(model, target, 0.2, { initial, maxIterations: 1 })).toMatchObject({
    iterations: 1,
    converged: false,
  });
  expect(() => alignIcp(cloudOfPoints([]), target, 1)).toThrow(refusal("out-of-range", /needs 3 finite points/));
});

testWithPython("open3d")("on a noisy, partial view the result is Open3D's", () => {
  const random = noise(7);
  const target = moved(MODEL.slice(100), NUDGE).map((p) => p.map((value) => value + 0.01 * random()));
  const [matrix, fitness, rmse] = python(
    `import json, sys, numpy, open3d as o
r = o.pipelines.registration
model, target = (o.geometry.PointCloud(o.utility.Vector3dVector(json.loads(a))) for a in sys.argv[1:])
found = r.registration_icp(model, target, 0.1, criteria=r.ICPConvergenceCriteria(1e-12, 1e-12, 100))
print(json.dumps([found.transformation[:3].tolist(), found.fitness, found.inlier_rmse]))`,
    JSON.stringify(MODEL),
    JSON.stringify(target),
  );
  const found = alignIcp(cloudOfPoints(MODEL), cloudOfPoints(target), 0.1);
  expect(
    largestDifference([...matrixOf(found.pose), found.fitness, found.rmse], [...matrix, fitness, rmse]),
  ).toBeLessThan(1e-9);
});
