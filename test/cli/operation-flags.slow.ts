import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { convert, encodePcd, memorySink, openRecording, readCloud } from "../../node.js";
import { cloudAt } from "../src/ops/select-support.js";
import { bagOfClouds, cloudOf } from "../support/bags.js";
import { valuesOf } from "../support/clouds.js";
import { pointfield, refusal, scratch, toArray } from "../support/tools.js";

const MESH = `ply\nformat ascii 1.0\nelement vertex 4\n${["x", "y", "z"].map((name) => `property float ${name}\n`).join("")}element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 1\n1 0 1\n0 1 1\n9 9 1\n3 0 1 2\n`;

async function converted(cloud, ...flags) {
  const path = scratch();
  writeFileSync(path("in.pcd"), encodePcd(cloud));
  expect(pointfield("convert", path("in.pcd"), path("out.pcd"), ...flags)).toMatchObject({ status: 0, stderr: "" });
  return valuesOf(await readCloud(path("out.pcd")));
}

test("flags apply in the order given, may repeat, and take negative numbers", async () => {
  const cloud = cloudAt([-0.75, -0.25, 0.25, 0.75].map((x) => [x, 0, 0]));
  expect((await converted(cloud, "--pass", "x:-0.3:", "--voxel", "1")).x).toEqual([-0.25, 0.5]);
  expect((await converted(cloud, "--voxel", "1", "--pass", "x:-0.3:")).x).toEqual([0.5]);
  expect((await converted(cloud, "--pass", "id:1:inf", "--voxel", "1", "--pass", "x:-1:0")).x).toEqual([-0.25]);
  expect(await converted(cloud, "--crop", "-1:-1:-1:0:1:1", "--fields", "id")).toEqual({ id: [0, 1] });
  expect((await converted(cloud, "--max-points", "3")).x).toHaveLength(3);
});

test("outliers go, and normals come", async () => {
  const plane = Array.from({ length: 25 }, (_, i) => [i % 5, Math.floor(i / 5), 1]);
  const { normal_z } = await converted(cloudAt([...plane, [90, 0, 50]]), "--remove-outliers", "4:1", "--normals", "8");
  expect(normal_z).toEqual(plane.map(() => expect.closeTo(-1)));
});

test("each message is changed, into a recording or a folder, and an error names it", async () => {
  const path = scratch();
  writeFileSync(path("in.bag"), bagOfClouds([cloudOf([1, 2, 9]), cloudOf([9])]));
  for (const output of ["out.mcap", "out/"]) {
    expect(pointfield("convert", path("in.bag"), path(output), "--pass", "x:0:5").status).toBe(0);
  }
  const clouds = await toArray((await openRecording(path("out.mcap"))).clouds());
  expect(clouds.map((cloud) => valuesOf(cloud).x)).toEqual([[1, 2], []]);
  expect(valuesOf(await readCloud(path("out/points_000000.pcd"))).x).toEqual([1, 2]);
  const failed = pointfield("convert", path("in.bag"), path("few.mcap"), "--remove-outliers", "2:1");
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringMatching(/\/points.*needs 3 finite points/) });
  expect(existsSync(path("few.mcap"))).toBe(false);
});

test("a mesh keeps its faces with new normals, and losing them is reported", () => {
  const path = scratch();
  writeFileSync(path("in.ply"), MESH);
  const run = (...flags) => pointfield("convert", path("in.ply"), path("out.ply"), "--encoding", "ascii", ...flags);
  expect(run("--normals", "3")).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(path("out.ply"), "utf8")).toMatch(/float nx\n.*element face 1/s);
  expect(run("--voxel", "2")).toMatchObject({ status: 0, stderr: expect.stringMatching(/^warning:.*face/) });
  expect(run("--voxel", "2", "--strict").status).toBe(1);
});

test.each([
  "--voxel 0",
  "--voxel -1",
  "--pass z:2:1",
  "--pass z:a:1",
  "--pass z",
  "--crop 0:0:0:1:1",
  "--max-points 0",
  "--remove-outliers 5",
  "--normals 2",
])("%s is refused before anything is read", (flag) => {
  const { status, stderr } = pointfield("convert", "absent.pcd", "out.pcd", ...flag.split(" "));
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining("is invalid. Expected") });
});

test("the library's edit sees the whole cloud once, and must return one", async () => {
  const [file, seen] = [encodePcd(cloudOf([1, 2, 3])), []];
  const edit = (cloud) => seen.push(cloud.width) && cloud;
  await convert(file, memorySink("out.ply"), { edit, batchBytes: 1 });
  expect(seen).toEqual([3]);
  await expect(convert(file, memorySink("out.ply"), { edit() {} })).rejects.toThrow(
    refusal("bad-argument", /return a cloud/),
  );
});
