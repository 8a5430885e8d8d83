import { expect, test } from "vitest";
import { column, fromInterleaved, PointWithRange, view } from "../../../index.js";
import { cropRangeImage, pixelOf, pointOf, rangeImage } from "../../../src/ops/index.js";
import { refusal } from "../../support/tools.js";

const cloudOf = (points) => fromInterleaved(Float64Array.from(points.flat()), ["x", "y", "z"], { frameId: "lidar" });
const near = (values) => values.map((value) => expect.closeTo(value, 4));
const ahead = (range, degrees) => [
  range * Math.cos((degrees * Math.PI) / 180),
  range * Math.sin((degrees * Math.PI) / 180),
  0,
];

test("a pixel has its nearest range, and one that saw nothing has -Infinity", () => {
  const image = rangeImage(cloudOf([ahead(5, 0.2), ahead(2, 0.2), ahead(3, -4.2), [Number.NaN, 0, 0]]), 1, {
    axes: "lidar",
  });
  expect([...column(image, "range")].slice(0, image.width)).toEqual([2, 2, -Infinity, -Infinity, -Infinity, 3, 3]);
  const { x, y, z } = view(image, PointWithRange).at(1, 0);
  expect([x, y, z]).toEqual(near([2, 0, 0]));
  expect([view(image, PointWithRange).at(2, 0).x, image.frameId]).toEqual([Number.NaN, "lidar"]);
  expect(pointOf(image, { column: 2, row: 0 })).toBeUndefined();
});

test("noise averages, and minRange and the field of view leave out", () => {
  const cloud = cloudOf([
    [0, 0, 0.1],
    [0, 0, 2],
    [0, 0, 2.02],
    [0, 0, 3],
    [0, 0.1, -1],
  ]);
  const image = rangeImage(cloud, 1, { noise: 0.05, minRange: 0.5, fieldOfView: [90, 90] });
  expect([...column(image, "range")]).toEqual(near([2.01]));
});

test("pixels and points map to each other, from any pose and after cropping", () => {
  const pose = { position: { x: 5e5, y: 4e6, z: 10 }, orientation: { x: 0, y: 0, z: 0.6, w: 0.8 } };
  const points = [
    [5e5 + 3, 4e6 + 1, 11],
    [5e5 + 1, 4e6 + 4, 9],
  ];
  const image = rangeImage(cloudOf(points), [0.5, 2], { pose, axes: "lidar", border: 2 });
  const window = cropRangeImage(image, { left: -1, top: 1, width: 9, height: 30 });
  expect(cropRangeImage(image)).toMatchObject({ width: image.width - 4, height: image.height - 4 });
  for (const point of points) {
    const pixel = pixelOf(image, point);
    expect(pointOf(image, pixel)).toEqual(near(point));
    expect(view(image, PointWithRange).at(Math.round(pixel.column), Math.round(pixel.row)).range).toBeCloseTo(
      pixel.range,
      5,
    );
    expect([pixelOf(window, point).column, pixelOf(window, point).row]).toEqual(
      near([pixel.column + 1, pixel.row - 1]),
    );
  }
});

test("nothing to see gives an empty image, and a bad resolution an error", () => {
  expect(rangeImage(cloudOf([[0, 0, 0]]), 1)).toMatchObject({ width: 0, height: 0 });
  expect(() => rangeImage(cloudOf([]), 0)).toThrow(refusal("bad-argument", /resolution/));
  expect(() => rangeImage(cloudOf([]), 1e-4)).toThrow(refusal("limit", /too many/));
});
