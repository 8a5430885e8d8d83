import { expect, test } from "vitest";
import { fitPlane } from "../../../src/ops/index.js";
import { poseFromAngles } from "../../../src/rigid.js";
import { refusal } from "../../support/tools.js";
import { cloudOfPoints, grid, largestDifference, MAP, scatter, shifted } from "./measure-support.js";

const FLOOR = shifted(scatter(600, [2, 2, 0.01]), [0, 0, 2]);
const WALL = shifted(scatter(300, [0.01, 2, 1]), [1.5, 0, 3]);
const SCENE = [[NaN, 0, 0], ...FLOOR, ...WALL, ...shifted(scatter(600, [2, 2, 1]), [0, 0, 1])];
const from = (first, length) => Uint32Array.from({ length }, (_, i) => first + i);

test.each([[[0, 0, 0]], [MAP]])("the largest plane is found among clutter at %j, and faces the viewpoint", (origin) => {
  const cloud = cloudOfPoints(shifted(SCENE, origin), { viewpoint: poseFromAngles(origin, [0, 0, 0]) });
  const plane = fitPlane(cloud, 0.01, { seed: 4 });
  expect(plane.inliers).toEqual(from(1, 600));
  expect(largestDifference(plane.normal, [0, 0, -1])).toBeLessThan(1e-3);
  expect(plane.normal.reduce((sum, n, i) => sum + n * origin[i], plane.offset)).toBeCloseTo(2, 2);
  expect(fitPlane(cloud, 0.01, { seed: 4 })).toEqual(plane);
});

test("a direction picks a smaller plane", () => {
  const plane = fitPlane(cloudOfPoints(SCENE), 0.01, { normal: [2, 0, 0] });
  expect(plane.inliers).toEqual(from(601, 300));
  expect(plane.offset).toBeCloseTo(-1.5, 2);
});

test("points that span no plane, and wrong arguments, are refused", () => {
  const fit =
    (points, distance = 0.1, options = {}) =>
    () =>
      fitPlane(cloudOfPoints(points), distance, options);
  expect(fit([MAP, MAP])).toThrow(refusal("out-of-range", /needs 3 finite points/));
  for (const points of [[MAP, MAP, MAP], grid([9, 0, 0])])
    expect(fit(points)).toThrow(refusal("out-of-range", /no plane/));
  expect(fit(grid([3, 3, 0]), 0.1, { normal: [1, 0, 0] })).toThrow(refusal("out-of-range", /given direction/));
  expect(fit(FLOOR, 0)).toThrow(refusal("bad-argument", /above 0/));
  expect(fit(FLOOR, 1, { normal: [0, 0, 0] })).toThrow(refusal("bad-argument", /not all zero/));
});
