import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, watch, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeProgress } from "../../cli/progress.js";
import { encodePcd, fromColumns } from "../../index.js";
import { bagOfClouds, cloudOf } from "../support/bags.js";
import { pointfield, ROOT, scratch } from "../support/tools.js";

const CLOUD = cloudOf([1.5, Number.NaN, 0.1, 2], {
  height: 2,
  frameId: "a\u001b[2J\u009bb",
  stamp: 1_700_000_000_000_000_007n,
});

function files() {
  const path = scratch();
  writeFileSync(path("a.pcd"), encodePcd(CLOUD));
  writeFileSync(path("a.bag"), bagOfClouds([cloudOf([1]), CLOUD]));
  return path;
}

test("info --json describes a cloud, a recording and one message", { tags: "slow" }, () => {
  const path = files();
  const info = (...args) => JSON.parse(pointfield("info", ...args, "--json").stdout);
  const facts = {
    width: 2,
    height: 2,
    points: 4,
    pointStep: 14,
    frameId: CLOUD.frameId,
    stamp: "1700000000.000000007",
  };
  expect(info(path("a.pcd"))).toMatchObject({ format: "pcd", ...facts });
  expect(info(path("a.pcd")).fields[3]).toEqual({ name: "ring", type: "uint16", count: 1, offset: 12 });
  expect(info(path("a.pcd"), "--stats").fields[0]).toMatchObject({ min: 0.1, max: 2, nonFinite: 1 });
  expect(info(path("a.bag"), "--topic", "/points", "--index", "1")).toMatchObject({ format: "bag", ...facts });
  expect(info(path("a.bag"))).toMatchObject({
    topics: [{ topic: "/points", type: "sensor_msgs/PointCloud2", count: 2 }],
    start: "1.000000000",
    end: "2.000000000",
  });
});

test("info prints a table that cannot steer the terminal", () => {
  const { stdout } = pointfield("info", files()("a.pcd"), "--stats");
  expect(stdout).toContain("a\\u001b[2J\\u009bb");
  expect(stdout).toMatch(/bounds +\(0\.1, 1\.1, -2\) to \(2, 3, -0\.1\)/);
  expect(stdout).toMatch(/ring +uint16 +1 +12 +0 +3 +0/);
});

test("losses are warnings, or a refusal with --strict", () => {
  const path = scratch();
  writeFileSync(path("a.pcd"), encodePcd(fromColumns({ x: Float64Array.of(0.1) })));
  const convert = (...flags) => pointfield("convert", path("a.pcd"), path("b.pcd"), "--float32", ...flags);
  expect(convert("--strict")).toMatchObject({ status: 1, stderr: expect.stringMatching(/^error: .*precision/) });
  expect(readdirSync(path())).toEqual(["a.pcd"]);
  expect(convert()).toMatchObject({ status: 0, stderr: expect.stringMatching(/^warning: field "x" lost precision/) });
});

test.each([
  [2, "convert a.pcd", /input and an output/],
  [2, "convert a.pcd b.laz", /laz can be read, but not written/],
  [2, "convert a.pcd b.doc", /cannot tell the format/],
  [2, "convert a.pcd b.ply --encoding binary_compressed", /ply has no encoding/],
  [2, "convert a.pcd b.ply --index 0", /--index has no effect from pcd to ply: it is for selecting from a recording/],
  [2, "convert a.bag b.ply --index x", /whole number/],
  [2, "convert a.bag b.ply", /--index from 0 to 1/],
  [2, "info a.pcd --bogus", /unknown option/],
  [1, "convert a.bag b.ply --index 2", /no message 2/],
  [1, "convert gone.pcd b.ply", /no such file/],
  [1, "convert a.pcd gone/b.ply", /cannot write .*no such file/],
  [1, "info a.pcd --limit maxFields=2", /raise maxFields/],
])("exit %i: %s", (status, line, message) => {
  const path = files();
  const result = pointfield(...line.split(" ").map((word) => (word.includes(".") ? path(word) : word)));
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(path()).sort()).toEqual(["a.bag", "a.pcd"]);
});

test("every command's help has examples", { tags: "slow" }, () => {
  const commands = [...pointfield("--help").stdout.matchAll(/^ {2}([a-z]+) \[options\]/gm)].map((match) => match[1]);
  expect(commands).toContain("convert");
  for (const command of commands)
    expect(pointfield(command, "--help").stdout).toMatch(`Examples:\n  pointfield ${command} `);
});

test("Ctrl-C leaves no partial file", async () => {
  const path = scratch();
  writeFileSync(path("a.pcd"), encodePcd(cloudOf(Array(500_000).fill(0.1))));
  const inputs = Array(200).fill(path("a.pcd"));
  const watcher = watch(path());
  const child = spawn(process.execPath, [
    join(ROOT, "dist/bin/pointfield.js"),
    "convert",
    ...inputs,
    path("b.ply"),
    "--merge",
    "--encoding",
    "ascii",
  ]);
  await once(watcher, "change");
  watcher.close();
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
  expect(readdirSync(path())).toEqual(["a.pcd"]);
});

test("the progress line has the rate and the time left", () => {
  expect(describeProgress({ done: 250e6, total: 1000e6 }, 25)).toBe(
    "[######------------------] 25%  10.0 MB/s  1:15 left",
  );
});
