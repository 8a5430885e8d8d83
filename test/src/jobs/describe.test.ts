import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { describe, encodePcd, open } from "../../../node.js";
import { bagOfClouds, cloudOf } from "../../support/bags.js";
import { pointfield, refusal, scratch, toArray } from "../../support/tools.js";

const cloud = cloudOf([1, 3], { frameId: "lidar", stamp: 1_500_000_000n });
const [pcd, bag] = [encodePcd(cloud), bagOfClouds([cloudOf([7]), cloud])];

test("open gives a cloud file or a recording, and says which", async () => {
  const [file, recording] = [await open(pcd), await open(bag)];
  expect(file).toMatchObject({ kind: "cloud", format: "pcd", header: { width: 2, frameId: "lidar" } });
  expect((await toArray(file.batches()))[0].data).toEqual(cloud.data);
  expect(recording).toMatchObject({ kind: "recording", format: "bag", topics: [{ topic: "/points", count: 2 }] });
  expect((await recording.cloud({ index: 1 })).data).toEqual(cloud.data);
  await expect(open(new Uint8Array(9))).rejects.toThrow(refusal("unsupported", /tell its format/));
});

test("describe gives a recording's topics, or the one cloud that is asked for", async () => {
  expect(await describe(bag)).toEqual({
    kind: "recording",
    format: "bag",
    size: bag.length,
    compressions: ["none"],
    topics: [{ topic: "/points", type: "sensor_msgs/PointCloud2", count: 2, rate: 1, frameId: "lidar" }],
    cloudTopics: ["/points"],
    start: "1.000000000",
    end: "2.000000000",
  });
  const bounds = { min: [1, 2, -3], max: [3, 4, -1] };
  expect(await describe(bag, { index: 1, stats: true })).toMatchObject({
    kind: "cloud",
    points: 2,
    stamp: "1.500000000",
    bounds,
  });
  await expect(describe(bag, { stats: true })).rejects.toThrow(refusal("bad-argument", /`index` from 0 to 1$/));
  await expect(describe(pcd.subarray(0, -1))).rejects.toThrow(refusal("truncated", /./));
});

test.for([
  [pcd, { stats: true }],
  [bag, {}],
])("info --json prints just what describe gives (%#)", async ([bytes, options]) => {
  const path = scratch()("input");
  writeFileSync(path, bytes);
  const printed = pointfield("info", path, "--json", ...(options.stats ? ["--stats"] : [])).stdout;
  expect(await describe(path, options)).toStrictEqual(JSON.parse(printed));
});
