import { describe, expect, test } from "vitest";
import * as ops from "../../../src/ops/index.js";
import { refusal } from "../../support/tools.js";
import { cloudOf, NAN, times } from "./kd-support.js";
import { noise } from "./measure-support.js";

const random = noise(5);
const points = [NAN, ...times(2999, () => [random(), random(), 0.002 * random()])];
const cloud = cloudOf(points);
const model = cloudOf(points.slice(1, 1200).map(([x, y, z]) => [x + 0.001, y, z]));

const SEARCHES = {
  estimateNormals: (options) => ops.estimateNormals(cloud, { k: 8, ...options }),
  "estimateNormals by radius": (options) => ops.estimateNormals(cloud, { radius: 0.1, ...options }),
  removeStatisticalOutliers: (options) => ops.removeStatisticalOutliers(cloud, 8, 1, options),
  removeRadiusOutliers: (options) => ops.removeRadiusOutliers(cloud, 0.03, 3, options),
  euclideanClusters: (options) => ops.euclideanClusters(cloud, 0.03, options),
  dbscanClusters: (options) => ops.dbscanClusters(cloud, 0.03, 4, options),
  distancesTo: (options) => ops.distancesTo(model, cloud, options),
  alignIcp: (options) => ops.alignIcp(model, cloud, 0.05, options),
};
const OTHERS = {
  createKdTree: (options) => ops.createKdTree(cloud, options),
  fitPlane: (options) => ops.fitPlane(cloud, 1e-4, options),
  sampleFarthest: (options) => ops.sampleFarthest(cloud, 10, options),
  thinToCount: (options) => ops.thinToCount(cloud, 100, options),
  segmentTabletop: (options) => ops.segmentTabletop(cloud, options),
};

/** A signal that fires once it has been read so many times. */
function firingAfter(reads) {
  let left = reads;
  return {
    reason: "enough",
    get aborted() {
      return left-- <= 0;
    },
  };
}

// One tree serves every test, so an operation that changed it would fail the next.
const tree = ops.createKdTree(cloud);

describe.each(Object.entries(SEARCHES))("%s", (_, run) => {
  test("gives the same with a shared tree", () => {
    expect(run({ tree })).toEqual(run({}));
  });

  test("refuses the tree of another cloud", () => {
    const refused = refusal("bad-argument", "`tree` was not made of .* holds 1199 finite points, not 2999");
    expect(() => run({ tree: ops.createKdTree(model) })).toThrow(refused);
  });

  test("reads the signal while it searches", () => {
    expect(() => run({ tree, signal: firingAfter(5) })).toThrow(refusal("aborted", "stopped"));
  });
});

test.each(Object.entries({ ...SEARCHES, ...OTHERS }))("%s stops for a signal, before and during its work", (_, run) => {
  const stopped = expect.objectContaining({ code: "aborted", cause: "enough" });
  expect(() => run({ signal: AbortSignal.abort("enough") })).toThrow(stopped);
  expect(() => run({ signal: firingAfter(1) })).toThrow(stopped);
  expect(() => run({ signal: new AbortController().signal })).not.toThrow();
});

test("a tree fits any cloud with the same coordinates at the same indices, and no other", () => {
  const clusters = (other, given = tree) => ops.euclideanClusters(other, 0.03, { tree: given });
  expect(clusters(ops.estimateNormals(cloudOf(points, 3)))).toEqual(clusters(cloud));
  expect(() => clusters(cloudOf(points.with(7, [9, 9, 9])))).toThrow(refusal("bad-argument", "point 7 differs"));
  expect(() => clusters(cloudOf(points.slice(1)))).toThrow(refusal("bad-argument", "point 0 differs"));
  expect(() => clusters(cloud, { ...tree })).toThrow(refusal("bad-argument", "`createKdTree`"));
});
