import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { encodePcd, selectFields } from "../../index.js";
import { bagOfClouds, buildBag, cloudOf } from "../support/bags.js";
import { pointfield, ROOT, scratch } from "../support/tools.js";

const SAMPLE = `${ROOT}/examples/sample.bag`;

test("diff suggests only flags that it has", () => {
  expect(pointfield("diff", SAMPLE, SAMPLE).stderr).toMatch(/choose an --index from 0 to 2\n/);
});

test.for(["convert", "info", "segment"])("%s has the --frame-id that it advises", (command) => {
  const path = scratch();
  writeFileSync(path("a.pcd"), encodePcd(cloudOf([1, 2, 4])));
  const words = [command, path("a.pcd"), ...(command === "info" ? [] : [path("b.pcd")]), "--frame", "base"];
  expect(pointfield(...words).stderr).toMatch(/; name it with --frame-id\n/);
  expect(pointfield(...words, "--frame-id", "base").stderr).not.toMatch(/frame/);
});

test("segment does not advise the --fields that only convert has", () => {
  const path = scratch();
  writeFileSync(path("a.bag"), bagOfClouds([cloudOf([1]), selectFields(cloudOf([2]), ["x", "y", "z"])]));
  const said = (command) => pointfield(command, path("a.bag"), path("a.pcd"), "--merge").stderr;
  expect(said("convert")).toMatch(/cannot merge.*--fields\n/);
  expect(said("segment")).toMatch(/cannot merge[^-`]*\n/);
});

test("--as-clouds is not suggested where there is no sensor data", () => {
  const path = scratch();
  const messages = [{ conn: 0, time: 1n, data: new Uint8Array(4) }];
  writeFileSync(path("a.bag"), buildBag([{ topic: "/note", type: "std_msgs/String" }], [messages]));
  expect(pointfield("convert", path("a.bag"), path("b.bag"), "--voxel", "1").stderr).toMatch(/holds clouds\n/);
});

test("a failure among a folder's files names the file", () => {
  const path = scratch();
  writeFileSync(path("a.bag"), bagOfClouds([cloudOf([1]), cloudOf([])]));
  const { stderr } = pointfield("convert", path("a.bag"), `${path("out")}/`, "--to", "png", "--size", "8x8");
  expect(stderr).toMatch(/points_000001\.png: there is nothing to draw/);
});

test("segment draws the picture that convert draws of its labels", () => {
  const path = scratch();
  const flags = ["--index", "0", "--up", "0,0,1", "--plane-distance", "0.1", "--cluster-distance", "0.5"];
  for (const name of ["a.png", "a.pcd"]) expect(pointfield("segment", SAMPLE, path(name), ...flags).status).toBe(0);
  pointfield("convert", path("a.pcd"), path("b.png"), "--color", "label");
  expect(readFileSync(path("a.png")).equals(readFileSync(path("b.png")))).toBe(true);
});
