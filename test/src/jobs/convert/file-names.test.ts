import { expect, test } from "vitest";
import { convert, encodePcd, memorySink, writeRecording } from "../../../../index.js";
import { bytesSource } from "../../../../src/bytes/source.js";
import { cloudOf } from "../../../support/bags.js";

const cloud = cloudOf([1], { stamp: 1n });
const file = (name) => ({ ...bytesSource(encodePcd(cloud)), name });

async function bag(name, ...topics) {
  const sink = memorySink(name);
  await writeRecording(
    sink,
    topics.map((topic) => ({ topic, cloud })),
  );
  return { ...bytesSource(sink.bytes()), name };
}

async function namesFor(inputs, options) {
  const names = [];
  const writeFile = (name, write) => names.push(name) && write(memorySink(name));
  await convert(inputs, { writeFile }, options);
  return names;
}

// On macOS and Windows, the second file would replace the first.
test.each([
  [
    ["scan.pcd", "Scan.pcd", "SCAN.pcd"],
    ["scan.pcd", "Scan_2.pcd", "SCAN_3.pcd"],
  ],
  [
    ["Scan_2.pcd", "a/scan.pcd", "b/scan.pcd"],
    ["Scan_2.pcd", "scan.pcd", "scan_2_2.pcd"],
  ],
  [
    ["scan_2.pcd", "a/Scan.pcd", "b/Scan.pcd"],
    ["scan_2.pcd", "Scan.pcd", "Scan_2_2.pcd"],
  ],
])("%j give names that differ in more than case", async (inputs, names) => {
  expect(await namesFor(inputs.map(file))).toEqual(names);
});

test.each([
  ["/Points", "/points"],
  ["/points", "/Points"],
])("the topics %s and %s give names that differ in more than case", async (...topics) => {
  const names = await namesFor(await bag("a.bag", ...topics), { topic: topics });
  expect(names.map((name) => name.toLowerCase()).sort()).toEqual(["points_000000.pcd", "points_2_000000.pcd"]);
});

test("recordings whose names differ in case are numbered", async () => {
  const names = await namesFor([await bag("run.bag", "/p"), await bag("Run.bag", "/p")]);
  expect(names).toEqual(["run_1_p_000000.pcd", "Run_2_p_000000.pcd"]);
});
