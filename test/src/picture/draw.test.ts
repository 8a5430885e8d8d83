import { readFileSync, writeFileSync } from "node:fs";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { column, convert, encodePcd, fromColumns, memorySink, writeCloud } from "../../../index.js";
import { BACKGROUND } from "../../../src/picture/options.js";
import { evenlyInto, Sample } from "../../../src/picture/sample.js";
import { pointfield, python, ROOT, refusal, scratch, testWithPython } from "../../support/tools.js";

const [RED, BLUE] = [0xff0000, 0x0000ff];

function cloudOf(points, options) {
  const [x, y, z] = [0, 1, 2].map((axis) => Float64Array.from(points, (point) => point[axis]));
  return fromColumns({ x, y, z, rgb: Uint32Array.from(points, (point) => point[3]) }, options);
}

/** 40 × 40 points, each made from two numbers from 0 to 1. */
const sheet = (make) => Array.from({ length: 1600 }, (_, i) => make((i % 40) / 39, Math.floor(i / 40) / 39));

async function draw(cloud, picture) {
  const sink = memorySink("a.png");
  await writeCloud(sink, cloud, { picture: { size: { width: 100, height: 100 }, ...picture } });
  const { data, width } = decode(sink.bytes());
  return (x, y) => {
    const [red, green, blue] = data.subarray(3 * (y * width + x));
    return `${[red, green, blue]}` === `${BACKGROUND}` ? "none" : red > blue ? "red" : "blue";
  };
}

test.each([
  ["top", (u, v, near) => [u, v, near]],
  ["front", (u, v, near) => [u, -near, v]],
  ["side", (u, v, near) => [near, u, v]],
])("%s has its axes, and near points hide far ones", async (view, place) => {
  const near = sheet((u, v) => [...place(0.5 + u / 2, 0.5 + v / 2, 1), RED]);
  const far = sheet((u, v) => [...place(u, v, 0), BLUE]);
  for (const points of [near.concat(far), far.concat(near)]) {
    const at = await draw(cloudOf(points), { view, up: "z" });
    expect([at(75, 25), at(25, 25), at(75, 75), at(0, 0)]).toEqual(["red", "blue", "blue", "none"]);
  }
});

test("map coordinates and far outliers leave the frame filled", async () => {
  const points = sheet((u, v) => [5e6 + u, 4e6 + v, 100, u < 0.5 ? RED : BLUE]);
  const at = await draw(cloudOf([...points, [0, 0, 0, RED], [1e30, 4e6, 0, RED]]), { view: "top" });
  expect([at(8, 8), at(92, 92), at(0, 0)]).toEqual(["red", "blue", "none"]);
});

test("a camera's cloud stands upright", async () => {
  const at = await draw(cloudOf(sheet((u, v) => [u - 0.5, v - 0.5, 2, v < 0.5 ? RED : BLUE])));
  expect([at(50, 25), at(50, 75)]).toEqual(["red", "blue"]);
});

test("one point is drawn in the middle", async () => {
  expect((await draw(cloudOf([[1, 2, 3, RED]]), { color: "rgb" }))(50, 50)).toBe("red");
});

testWithPython("open3d")("an organized cloud in small batches is its image, as Open3D reads it", async () => {
  const points = [1, 2, 3, 4, 5, 6].map((i) => [i, 0, 1, 0x010203 * i]);
  const sink = memorySink("a.png");
  const file = encodePcd(cloudOf(points, { height: 2 }));
  await convert(file, sink, { batchBytes: 30, picture: { view: "image" } });
  const path = scratch()("a.png");
  writeFileSync(path, sink.bytes());
  const script = "import sys, numpy, open3d; print(numpy.asarray(open3d.io.read_image(sys.argv[1])).tolist())";
  expect(python(script, path)).toEqual([0, 3].map((row) => [1, 2, 3].map((i) => [1, 2, 3].map((c) => c * (row + i)))));
});

test("a sample stays bounded and even", () => {
  const cloud = fromColumns({ i: Uint32Array.from({ length: 100_000 }, (_, i) => i) });
  const sample = new Sample(cloud.fields);
  evenlyInto(sample, 2000)(cloud);
  const kept = column(sample.take(), "i");
  expect(kept.length).toBeLessThanOrEqual(2000);
  expect(kept.filter((i) => i < 50_000).length / kept.length).toBeCloseTo(0.5, 1);
});

test.each([
  [[], {}, "out-of-range", /no points/],
  [[[Number.NaN, 0, 0, 0]], {}, "out-of-range", /NaN/],
  [[[0, 0, 0, 0]], { color: "ring" }, "field-mismatch", /"ring"; the cloud has x, y, z, rgb/],
  [[[0, 0, 0, 0]], { view: "image" }, "bad-argument", /organized/],
  [[[0, 0, 0, 0]], { view: "back" }, "bad-argument", /iso, top/],
  [[[0, 0, 0, 0]], { size: { width: 0, height: 5 } }, "bad-argument", /0 × 5/],
])("refusal %# says why", async (points, picture, code, message) => {
  await expect(draw(cloudOf(points), picture)).rejects.toThrow(refusal(code, message));
});

test("the command draws without warnings, and refuses flags that would do nothing", () => {
  const path = scratch();
  const run = (name, ...flags) => pointfield("convert", `${ROOT}/examples/sample.bag`, path(name), "--merge", ...flags);
  expect(run("a.png", "--size", "64x48", "--color", "ring")).toMatchObject({ status: 0, stderr: "" });
  expect(decode(readFileSync(path("a.png")))).toMatchObject({ width: 64, height: 48 });
  expect(run("a.pcd", "--view", "top").stderr).toMatch(/--view has no effect from bag to pcd: it is for pictures/);
  expect(run("a.png", "--strict").stderr).toMatch(/stores no points/);
});
