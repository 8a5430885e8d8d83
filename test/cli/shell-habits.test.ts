import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import * as portable from "../../index.js";
import { cloudFilesIn, convert, describe, encodePcd, readCloud } from "../../node.js";
import { cloudOf } from "../support/bags.js";
import { writeDrive } from "../support/drive.js";
import { pointfield, python, refusal, scratch, testWithPython } from "../support/tools.js";

/** A folder of these files, each a PCD of as many points as the number in its name. */
function folderOf(...names) {
  const path = scratch();
  mkdirSync(path("in"));
  for (const name of names) {
    writeFileSync(path(`in/${name}`), encodePcd(cloudOf(Array(Number(/\d+/.exec(name) ?? 1)).fill(1))));
  }
  return path;
}

testWithPython("rosbag")("a folder's clouds go into a bag in the order of their numbers", () => {
  const path = folderOf("10.pcd", "2.PCD", "1.pcd", "._1.pcd", "poses.txt");
  mkdirSync(path("in/more"));
  const { stdout, stderr } = pointfield("convert", path("in"), path("a.bag"), "--quiet");
  expect([stdout, stderr]).toEqual([
    "",
    `warning: only the pcd files of ${path("in")} are read, not "poses.txt", "more/"\n`,
  ]);
  const script = "import sys, rosbag; print([m.width for _, m, _ in rosbag.Bag(sys.argv[1]).read_messages()])";
  expect(python(script, path("a.bag"))).toEqual([1, 2, 10]);
});

test.for([
  [["a.ply", "b.pcd", "a.png", "b.png", "c.png"], undefined, ["a.ply", "b.pcd"]],
  [["1.bin", "2.bin", "times.txt"], undefined, ["1.bin", "2.bin"]],
  [["1.bin", "2.bin", "map.pcd"], "raw", ["1.bin", "2.bin"]],
  [["a.dat", "b"], "pcd", ["a.dat", "b"]],
  [["a.pcd", "b.pcd", "run_0.db3"], undefined, []],
  [["a.pcd", "b.pcd", "metadata.yaml"], "pcd", ["a.pcd", "b.pcd"]],
  [["a.pcd"], undefined, []],
  [["a.pcd", "a.ply", "b.pcd"], undefined, ["a.pcd", "b.pcd"]],
])("of %j, from %s, the clouds are %j", async ([names, from, expected]) => {
  const files = names.map((name) => new File([], name));
  const lists = [
    await cloudFilesIn(folderOf(...names)("in"), { from }),
    await portable.cloudFilesIn({ files }, { from }),
  ];
  for (const list of lists) expect(list.map(({ name }) => basename(name))).toEqual(expected);
});

test("a folder picker's files are converted too", async () => {
  const files = [2, 1].map((x) => new File([encodePcd(cloudOf([x]))], `${x}.pcd`));
  const sink = portable.memorySink("a.pcd");
  await portable.convert({ files }, sink, { merge: true });
  expect((await readCloud(sink.bytes())).data).toEqual(Uint8Array.of(...cloudOf([1]).data, ...cloudOf([2]).data));
});

test("no file of an input folder is destroyed, or missed in silence", async () => {
  const path = folderOf("1.pcd", "2.pcd");
  const bytes = readFileSync(path("in/2.pcd"));
  const merging = convert(path("in"), path("in/2.pcd"), { merge: true, overwrite: true });
  await expect(merging).rejects.toThrow(refusal("bad-argument", /one of the files of a folder that is read/));
  await convert(path("in"), path("in/"), { encoding: "ascii" });
  expect(readdirSync(path("in"))).toEqual(["1.pcd", "1.pcd.orig", "2.pcd", "2.pcd.orig"]);
  expect(readFileSync(path("in/2.pcd.orig"))).toEqual(bytes);
  await expect(describe(path("in"))).rejects.toThrow(refusal("not-found", /folder of cloud files.*name one of them/));
  symlinkSync("nowhere", path("in/3.pcd"));
  await expect(convert(path("in"), path("out/"))).rejects.toThrow(refusal("not-found", /3\.pcd/));
});

test("info and check go on after a file that fails, and name each", { tags: "slow" }, () => {
  const path = folderOf("1.pcd", "2.pcd", "3.pcd");
  writeFileSync(path("in/2.pcd"), readFileSync(path("in/2.pcd")).subarray(0, -1));
  const info = pointfield("info", path("none.pcd"), path("in"), "--json");
  expect(JSON.parse(info.stdout)).toMatchObject([
    { file: path("none.pcd"), error: { code: "not-found" } },
    { file: path("in/1.pcd"), points: 1, size: statSync(path("in/1.pcd")).size },
    { file: path("in/2.pcd"), error: { code: "truncated" } },
    { file: path("in/3.pcd"), points: 3 },
  ]);
  const check = pointfield("check", path("in"));
  expect(check.stdout).toMatch(/1.pcd: valid: 1 point.*\n.*2.pcd: not valid.*\n.*3.pcd: valid: 3 points/);
  expect(check.stderr.split(path("in/2.pcd"))).toHaveLength(2);
  expect(pointfield("check", path("in"), "-q").stdout).toMatch(/^.*2.pcd: not valid.*\n$/);
  expect([info.status, check.status]).toEqual([1, 1]);
  expect(pointfield("check", path("in/1.pcd"), path("in/3.pcd"), "-q")).toMatchObject({
    status: 0,
    stdout: "",
    stderr: "",
  });
});

test.for([
  ["b.bag", { compression: "lz4" }, "lz4"],
  ["b.mcap", { profile: "ros2" }, "zstd"],
  ["b/", { to: "rosbag2" }, "none"],
])("info shows the compression, rates and frames of %s", async ([name, options, compression]) => {
  const path = scratch();
  await convert(await writeDrive(path("a.bag")), path(name), options);
  const { compressions, topics } = await describe(path(name));
  expect(compressions).toEqual([compression]);
  expect(topics.map(({ rate, frameId }) => [rate, frameId])).toEqual([
    [2, undefined],
    [2, undefined],
    [10, "lidar"],
    [undefined, undefined],
  ]);
  expect(pointfield("info", path(name)).stdout).toMatch(
    /size +[\d.]+ kB .*\/lidar\/points .* 30 +yes +10 Hz +lidar\n/s,
  );
});

test("info still lists a recording whose chunk is damaged", async () => {
  const path = scratch();
  await convert(await writeDrive(path("a.bag")), path("a.mcap"));
  const bytes = readFileSync(path("a.mcap"));
  bytes[bytes.indexOf("zstd") + 60] ^= 0xff;
  const { topics } = await describe(bytes);
  expect(topics[2]).toEqual({ topic: "/lidar/points", type: "sensor_msgs/PointCloud2", count: 30 });
});

test("an output without an extension is told how to be a folder", () => {
  const path = folderOf("1.pcd");
  const { status, stderr } = pointfield("convert", path("in/1.pcd"), path("newdir"));
  expect([status, stderr]).toEqual([2, expect.stringContaining(`for a folder, write "${path("newdir")}/"`)]);
  expect(pointfield("convert", path("in/1.pcd"), path("a.pdc")).stderr).not.toContain("folder");
});

test.for([
  [["1700000000.125.pcd", "1700000000.25.pcd", "1700000000.5.pcd", "1700000001.0.pcd"], 4, /sorted as decimals/],
  [["1.pcd", "2.pcd", "run.mcap"], 0, /read as a recording, so its pcd files are not/],
])("%j gives %i clouds in that order, and a warning", async ([names, count, warning]) => {
  const warnings = [];
  const files = names.toReversed().map((name) => new File([], name));
  const found = await portable.cloudFilesIn({ files }, { onWarning: ({ message }) => warnings.push(message) });
  expect([found.map(({ name }) => name), warnings]).toEqual([names.slice(0, count), [expect.stringMatching(warning)]]);
});
