import { expect, test } from "vitest";
import { column } from "../../../index.js";
import { segmentTabletop } from "../../../src/ops/index.js";
import { poseFromAngles } from "../../../src/rigid.js";
import { refusal } from "../../support/tools.js";
import {
  block,
  centreOf,
  cloudOfPoints,
  grid,
  largestDifference,
  MAP,
  moved,
  noise,
  shifted,
} from "./measure-support.js";

const UP = [0, 0, 1];
const board = (z, size = [0.8, 0.4]) => shifted(grid([...size, 0], 0.008), [0, 0, z]);
const TABLE = [
  ...board(0.7),
  ...block([0.2, 0.2, 0.7], [0.12, 0.06, 0.2]),
  ...block([0.6, 0.2, 0.7], [0.05, 0.08, 0.1]),
];

function noisy(points, amount = 0.002) {
  const random = noise();
  return cloudOfPoints(points.map((p) => p.map((value) => value + amount * random())));
}

const counts = ({ surfaces }) => surfaces.map((surface) => surface.objects.length);

test.each([
  ["the origin under the table", [0, 0, 0], [0, 0, 0]],
  ["a camera's frame", [0, 0.5, 2], [2.2, 0.1, 0.4]],
  ["map coordinates", MAP, [0, 0, 1]],
])("a table and its objects are found with no up, in %s", (_, position, angles) => {
  const pose = poseFromAngles(position, angles);
  const found = segmentTabletop(noisy([[NaN, 0, 0], ...moved(TABLE, pose)]));
  expect(largestDifference(found.up, moved([UP], poseFromAngles([0, 0, 0], angles)))).toBeLessThan(0.01);
  expect(counts(found)).toEqual([2]);
  const [table] = found.surfaces;
  expect(largestDifference(table.box.size.slice(0, 2), [0.4, 0.8])).toBeLessThan(0.01);
  const boxes = table.objects.map((object) => object.box);
  expect(
    largestDifference(
      boxes.map((box) => box.size),
      [0.06, 0.12, 0.2, 0.05, 0.08, 0.1],
    ),
  ).toBeLessThan(0.006);
  expect(
    largestDifference(
      boxes.map(centreOf),
      moved(
        [
          [0.2, 0.2, 0.8],
          [0.6, 0.2, 0.75],
        ],
        pose,
      ),
    ),
  ).toBeLessThan(0.003);
  const labels = new Uint32Array(TABLE.length + 1);
  for (const [i, { indices }] of [table, ...table.objects].entries())
    for (const index of indices) labels[index] = i + 1;
  expect(column(found.cloud, "label")).toEqual(labels);
  expect(labels[0]).toBe(0);
});

test("each board of a shelf has its own objects; walls and undersides are neither", { tags: "slow" }, () => {
  const sides = grid([0, 0.4, 1.2], 0.008);
  const walls = [...sides, ...shifted(sides, [0.8, 0, 0]), ...shifted(grid([0.8, 0, 1.2], 0.008), [0, 0.4, 0])];
  const boards = [0.2, 0.55, 0.9].flatMap((z) => [...board(z), ...board(z - 0.03)]);
  const things = [
    [0.2, 0.2, 0.2],
    [0.5, 0.2, 0.2],
    [0.4, 0.15, 0.9],
  ].flatMap((foot) => block(foot, [0.06, 0.1, 0.15]));
  const { surfaces } = segmentTabletop(noisy([...walls, ...boards, ...things]), { up: UP });
  surfaces.sort((a, b) => centreOf(a.box)[2] - centreOf(b.box)[2]);
  expect(surfaces.map((s) => centreOf(s.box)[2])).toEqual([0.2, 0.55, 0.9].map((z) => expect.closeTo(z, 2)));
  expect(counts({ surfaces })).toEqual([2, 0, 1]);
  for (const { box } of surfaces.flatMap((s) => s.objects))
    expect(largestDifference(box.size, [0.06, 0.1, 0.15])).toBeLessThan(0.006);
});

test("two tables of one height are two surfaces", () => {
  expect(
    counts(segmentTabletop(noisy([...TABLE, ...shifted(board(0.7, [0.4, 0.4]), [1.2, 0, 0])]), { up: UP })),
  ).toEqual([2, 0]);
});

test("the tolerances decide what counts", { tags: "slow" }, () => {
  const tilted = noisy(moved(TABLE, poseFromAngles([0, 0, 0], [0.26, 0, 0])));
  const find = (options) => counts(segmentTabletop(tilted, { up: UP, maxDegrees: 20, ...options }));
  expect(find({})).toEqual([2]);
  expect(find({ maxDegrees: 10 })).toEqual([]);
  expect(find({ minArea: 0.5 })).toEqual([]);
  for (const options of [{ margin: 0.12 }, { minPoints: 2000 }, { maxPoints: 2000 }])
    expect(find(options)).toEqual([1]);
});

test("degenerate clouds and wrong options are refused, or have no surface", () => {
  const segment = (points, options) => () => segmentTabletop(cloudOfPoints(points), options);
  expect(segment([], {})).toThrow(refusal("out-of-range", /needs 3 finite points/));
  for (const points of [[MAP, MAP, MAP], grid([1, 0, 0], 0.01)]) {
    expect(segment(points, {})).toThrow(refusal("out-of-range", /no plane/));
    expect(segment(points, { up: UP })().surfaces).toEqual([]);
  }
  for (const options of [
    { up: [0, 0, 0] },
    { maxDegrees: 91 },
    { margin: 1 },
    { planeDistance: 0 },
    { maxPoints: 1 },
  ]) {
    expect(segment(TABLE, options)).toThrow(refusal("bad-argument", /must be/));
  }
});

test("a speck in mid-air is no object, but a lid seen from above is", () => {
  const floating = (side) => shifted(grid([side, side, 0], side / 10), [0.4, 0.2, 0.9]);
  const find = (side) => counts(segmentTabletop(noisy([...board(0.7), ...floating(side)]), { up: UP }));
  expect([find(0.01), find(0.05)]).toEqual([[0], [1]]);
});
