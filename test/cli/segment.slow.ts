import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { column, decodePcd, encodePcd, fromColumns } from "../../index.js";
import { block, cloudOfPoints, grid } from "../src/ops/measure-support.js";
import { bagOfClouds } from "../support/bags.js";
import { pointfield, scratch } from "../support/tools.js";

const POINTS = cloudOfPoints([...grid([0.5, 0.5, 0], 0.01), ...block([0.2, 0.2, 0], [0.05, 0.1, 0.15])]);
const [x, y, z] = ["x", "y", "z"].map((name) => column(POINTS, name));
const ring = Uint16Array.from(x, (_, i) => i);
const SCENE = fromColumns({ x, y, z, ring });

function files() {
  const path = scratch();
  writeFileSync(path("a.pcd"), encodePcd(SCENE));
  writeFileSync(path("a.bag"), bagOfClouds([SCENE, SCENE]));
  return path;
}

test("segment labels the cloud, keeps its fields and prints what it found", () => {
  const path = files();
  const { surfaces } = JSON.parse(pointfield("segment", path("a.pcd"), path("b.pcd"), "--json").stdout);
  expect(surfaces).toMatchObject([{ label: 1, objects: [{ label: 2 }] }]);
  const written = decodePcd(readFileSync(path("b.pcd")));
  expect(column(written, "ring")).toEqual(ring);
  expect(column(written, "label").filter((label) => label === 2).length).toBe(surfaces[0].objects[0].points);
  const again = pointfield("segment", path("b.pcd"), path("c.ply"), "--up", "0,0,1");
  expect(again.stdout).toMatch(/object +2 +\d+ +0.200, 0.200, 0.075 +0.050 × 0.100 × 0.150/);
  expect(again.stderr).toMatch(/warning: .*"label" are replaced/);
  expect(pointfield("segment", path("b.pcd"), path("d.pcd"), "--strict").status).toBe(1);
  expect(existsSync(path("d.pcd"))).toBe(false);
});

test("a recording needs one message chosen, or all merged", () => {
  const path = files();
  const segment = (...flags) => pointfield("segment", path("a.bag"), path("b.pcd"), ...flags);
  expect(segment()).toMatchObject({ status: 2, stderr: expect.stringMatching(/--index from 0 to 1/) });
  expect(segment("--index", "1").stdout).toContain(`wrote ${x.length} points`);
  expect(segment("--merge").stdout).toContain(`wrote ${2 * x.length} points`);
});

test("a wrong direction is wrong usage, and finding nothing is a warning", () => {
  const path = files();
  const segment = (up) => pointfield("segment", path("a.pcd"), path("b.pcd"), "--up", up);
  for (const up of ["0,0,0", "0,1", "0,,1"]) expect(segment(up).status).toBe(2);
  expect(segment("-1,0,0")).toMatchObject({ status: 0, stderr: expect.stringMatching(/no level surface/) });
});
