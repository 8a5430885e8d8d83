import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { describe, expect, test } from "vitest";
import {
  column,
  convert,
  encodePcd,
  openCloud,
  openRecording,
  readCloud,
  writeCloud,
  writeRecording,
} from "../../node.js";
import { bagOfClouds, cloudOf } from "../support/bags.js";
import { pointfield, ROOT, refusal, scratch, toArray } from "../support/tools.js";

const xsOf = async (path) => [...column(await readCloud(path), "x")];
const xsIn = async (path) =>
  (await toArray((await openRecording(path)).clouds())).map((cloud) => column(cloud, "x")[0]);
const bagOf = (...xs) => bagOfClouds(xs.map((x) => cloudOf([x])));

/** A folder with these files: a number is a cloud whose one point has that x. */
function folderOf(files) {
  const path = scratch();
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path(name.replace(/[^/]*$/, "")), { recursive: true });
    fs.writeFileSync(path(name), typeof content === "number" ? encodePcd(cloudOf([content])) : content);
  }
  return path;
}

describe("converting in place", () => {
  test("keeps the older file under a free name, and says so", async () => {
    const path = folderOf({ "a.pcd": encodePcd(cloudOf([1, Number.NaN])), "a.pcd.orig": "older still" });
    fs.symlinkSync("a.pcd", path("link.pcd"));
    const { stderr } = pointfield("convert", path("a.pcd"), path("link.pcd"), "--drop-nan");
    expect(stderr).toMatch(
      /^warning: the input .*link\.pcd is replaced, and is kept as .*a\.pcd\.orig\.2; --overwrite does without\n$/,
    );
    expect([await xsOf(path("a.pcd")), await xsOf(path("a.pcd.orig.2"))]).toEqual([[1], [1, Number.NaN]]);
    expect(fs.readFileSync(path("a.pcd.orig"), "utf8")).toBe("older still");
  });

  test("does without under overwrite, yet leaves another name of the input alone", async () => {
    const path = folderOf({ "a.pcd": encodePcd(cloudOf([1, Number.NaN])) });
    fs.linkSync(path("a.pcd"), path("b.pcd"));
    await convert(path("a.pcd"), path("b.pcd"), { dropNan: true, overwrite: true });
    expect(fs.readdirSync(path())).toEqual(["a.pcd", "b.pcd"]);
    expect([await xsOf(path("a.pcd")), await xsOf(path("b.pcd"))]).toEqual([[1, Number.NaN], [1]]);
  });

  test("holds for segment, for a stream's file, and for a recording that is read as it is written", async () => {
    const path = folderOf({ "a.pcd": encodePcd(cloudOf([1, 2, 4])), "b.pcd": 2, "c.bag": bagOf(1, 2) });
    pointfield("segment", path("a.pcd"), path("a.pcd"), "--up", "0,0,1");
    await convert(fs.createReadStream(path("b.pcd")), path("b.pcd"));
    await writeRecording(path("c.bag"), (await openRecording(path("c.bag"))).rawMessages({ index: 1 }));
    expect(fs.readdirSync(path()).filter((name) => name.endsWith(".orig"))).toEqual([
      "a.pcd.orig",
      "b.pcd.orig",
      "c.bag.orig",
    ]);
    expect([await xsIn(path("c.bag")), await xsIn(path("c.bag.orig"))]).toEqual([[2], [1, 2]]);
  });
});

describe("a forgotten output", () => {
  test.for([
    ["b.pcd", 2, "ply", true],
    ["b.pcd", 2, "csv", true],
    ["b.csv", "x,y,z\n1,2,3\n", "ply", true],
    ["b.pcd", "", "ply", false],
    ["b.dat", 2, "ply", false],
    ["b.txt", 2, "pcd", false],
    ["b.txt", "1 2 3\n", "csv", false],
  ])("%s (%#) is refused only where name and content both disagree", async ([name, content, to, isRefused]) => {
    const path = folderOf({ "a.pcd": 1, [name]: content });
    const outcome = await convert(path("a.pcd"), path(name), { to }).catch((error) => error);
    expect(outcome).toEqual(
      isRefused ? refusal("bad-argument", /is the output missing/) : expect.objectContaining({ files: 1 }),
    );
    await convert(path("a.pcd"), path(name), { to, overwrite: true });
  });

  test.for([
    ["scan_08 scan_09 scan_10", true],
    ["a b c", true],
    ["hall kitchen office", true],
    ["a b", true],
    ["day1/scan day2/scan day3/scan", true],
    ["scan_08 scan_09 whole", false],
    ["a b both", false],
    ["hall kitchen flat", false],
    ["in/a in/b out/c", false],
  ])("merging %s keeps the last: %s", async ([stems, isKept]) => {
    const names = stems.split(" ").map((stem) => `${stem}.pcd`);
    const path = folderOf(Object.fromEntries(names.map((name, i) => [name, i])));
    const output = path(names.at(-1));
    // The second run is a rerun, whose output is what is there already.
    for (const _ of [1, 2])
      await convert(
        names.slice(0, -1).map((name) => path(name)),
        output,
        { merge: true },
      );
    expect([fs.existsSync(`${output}.orig`), fs.existsSync(`${output}.orig.2`)]).toEqual([isKept, false]);
    if (isKept) expect(await xsOf(`${output}.orig`)).toEqual([names.length - 1]);
  });
});

describe("names in a folder", () => {
  const contents = async (folder) =>
    Promise.all(
      fs
        .readdirSync(folder)
        .sort()
        .map(async (name) => (await xsOf(`${folder}/${name}`))[0]),
    );

  test("sort in the order of inputs that share one", async () => {
    const names = Array.from({ length: 12 }, (_, i) => `${i}/cloud.pcd`);
    const path = folderOf(Object.fromEntries(names.map((name, i) => [name, i])));
    await convert(
      names.map((name) => path(name)),
      path("out/"),
    );
    expect(await contents(path("out"))).toEqual([...names.keys()]);
    expect(fs.readdirSync(path("out")).slice(0, 2)).toEqual(["cloud.pcd", "cloud_02.pcd"]);
  });

  test("avoid the other inputs, and one that is converted in place keeps its own", async () => {
    const path = folderOf({ "scan.csv": "x,y,z\n1,0,0\n", "scan.pcd": 2 });
    await convert([path("scan.csv"), path("scan.pcd")], `${path()}/`);
    expect([await xsOf(path("scan_2.pcd")), await xsOf(path("scan.pcd"))]).toEqual([[1], [2]]);
  });

  test("are the same in every shard, and no two shards write one file", async () => {
    const path = folderOf({ "1/drive.bag": bagOf(0, 1), "2/drive.bag": bagOf(2, 3, 4, 5), "more.pcd": 6 });
    const inputs = [path("1/drive.bag"), path("2/drive.bag"), path("more.pcd")];
    let files = 0;
    for (const index of [4, 3, 2, 1, 0])
      files += (await convert(inputs, path("out/"), { shard: { index, count: 5 } })).files;
    expect([files, await contents(path("out"))]).toEqual([7, [0, 1, 2, 3, 4, 5, 6]]);
  });
});

describe("a rosbag2 folder", () => {
  async function recorded() {
    const path = folderOf({ "a.bag": bagOf(0, 1, 2, 3), "run/notes.txt": "mine", "run/other.mcap": "mine too" });
    await convert(path("a.bag"), path("run"), { to: "rosbag2" });
    return path;
  }

  test("moves its recording aside whole, and leaves other files", async () => {
    const path = await recorded();
    await convert(path("run"), path("run/"), { to: "rosbag2", index: 2 });
    expect(fs.readdirSync(path("run"))).toEqual(["metadata.yaml", "notes.txt", "other.mcap", "run_0.mcap"]);
    expect(fs.readdirSync(path("run.orig"))).toEqual(["metadata.yaml", "run_0.mcap"]);
    expect([await xsIn(path("run")), await xsIn(path("run.orig"))]).toEqual([[2], [0, 1, 2, 3]]);
  });

  test("keeps it where the conversion fails, and drops it under overwrite", async () => {
    const path = await recorded();
    fs.writeFileSync(path("run/run_1.db3"), "of the same series");
    await expect(convert(path("a.bag"), path("run"), { to: "rosbag2", start: "+9" })).rejects.toThrow(/no message/);
    expect(await xsIn(path("run"))).toEqual([0, 1, 2, 3]);
    await convert(path("a.bag"), path("run"), { to: "rosbag2", index: 0, overwrite: true });
    expect([fs.existsSync(path("run.orig")), fs.existsSync(path("run/run_1.db3")), await xsIn(path("run"))]).toEqual([
      false,
      false,
      [0],
    ]);
  });

  test("gets a file from each shard, which together are one recording", async () => {
    const path = folderOf({ "a.bag": bagOf(0, 1, 2, 3) });
    const shard = (index, input = "a.bag") =>
      convert(path(input), path("run"), { to: "rosbag2", shard: { index, count: 5 } });
    await Promise.all([3, 0, 2, 4, 1].map((index) => shard(index)));
    await shard(1);
    const warnings = [];
    await openRecording(path("run"), { onWarning: (warning) => warnings.push(warning) });
    expect([await xsIn(path("run")), warnings, fs.readdirSync(path())]).toEqual([[0, 1, 2, 3], [], ["a.bag", "run"]]);
    expect(fs.readFileSync(path("run/metadata.yaml"), "utf8")).toMatch(/^ {2}message_count: 4$/m);
    await expect(convert(path("run"), path("run"), { to: "rosbag2", shard: { index: 0, count: 2 } })).rejects.toThrow(
      /other shards must read/,
    );
    await expect(shard(0, "run")).rejects.toThrow(/other shards must read/);
  });
});

describe("as with cp", () => {
  test("a file keeps its mode and its other names, and a link its place", async () => {
    const path = folderOf({ "shared.pcd": 0, "twin.pcd": encodePcd(cloudOf([0, 0, 0])), "store/x": "" });
    fs.chmodSync(path("shared.pcd"), 0o676);
    fs.linkSync(path("twin.pcd"), path("other.pcd"));
    fs.symlinkSync("store/new.pcd", path("dangling.pcd"));
    for (const name of ["shared.pcd", "twin.pcd", "dangling.pcd"]) await writeCloud(path(name), cloudOf([7]));
    expect(fs.statSync(path("shared.pcd")).mode & 0o777).toBe(0o676);
    for (const name of ["other.pcd", "store/new.pcd"])
      expect(new Uint8Array(fs.readFileSync(path(name)))).toEqual(encodePcd(cloudOf([7])));
    expect(fs.lstatSync(path("dangling.pcd")).isSymbolicLink()).toBe(true);
  });

  test("a write-protected file is refused, and a writable one in a protected folder is written", async () => {
    const path = folderOf({ "open/locked.pcd": 1, "locked/open.pcd": 1 });
    for (const [name, mode] of [
      ["", 0o755],
      ["open", 0o777],
      ["open/locked.pcd", 0o444],
      ["locked/open.pcd", 0o666],
      ["locked", 0o555],
    ])
      fs.chmodSync(path(name), mode);
    // Permissions do not bind root, which must load the code before it gives that up.
    const program = `
      const { readCloud, writeCloud } = await import(${JSON.stringify(`${ROOT}/dist/node.js`)});
      const cloud = { ...(await readCloud("open/locked.pcd")), frameId: "new" };
      await writeCloud("open/first.pcd", cloud);
      if (process.getuid() === 0) process.setuid(65534);
      for (const name of ["open/locked.pcd", "locked/open.pcd"]) await writeCloud(name, cloud).catch((error) => console.log(error.message));`;
    const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program], {
      cwd: path(),
      encoding: "utf8",
    });
    fs.chmodSync(path("locked"), 0o755);
    expect(stdout).toBe("cannot write open/locked.pcd: permission denied\n");
    expect([
      (await readCloud(path("open/locked.pcd"))).frameId,
      (await readCloud(path("locked/open.pcd"))).frameId,
    ]).toEqual([undefined, "new"]);
  });

  test.for([
    ["rewritten at the same size", (path) => fs.writeFileSync(path, encodePcd(cloudOf(Array(5000).fill(2)))), false],
    ["rewritten longer", (path) => fs.writeFileSync(path, encodePcd(cloudOf(Array(6000).fill(2)))), false],
    ["only grown", (path) => fs.appendFileSync(path, new Uint8Array(99)), true],
  ])("an input that is %s while it is read", async ([, change, isRead]) => {
    const path = folderOf({ "a.pcd": encodePcd(cloudOf(Array(5000).fill(1))) })("a.pcd");
    fs.utimesSync(path, 1e9, 1e9);
    const file = await openCloud(path, { batchBytes: 4096 });
    change(path);
    const outcome = await toArray(file.batches()).then(
      (batches) => batches.flatMap((batch) => [...column(batch, "x")]),
      (error) => error,
    );
    expect(outcome).toEqual(isRead ? Array(5000).fill(1) : refusal("io", /was rewritten while it was read/));
  });
});

test.each([
  [["kitchen/cloud.pcd", "lab/cloud.pcd"], "office/cloud.pcd", true],
  [["scan1.pcd", "scan2.pcd"], "scan_final.pcd", true],
  [["a.pcd", "b.pcd"], "c.ply", true],
  [["scan1.pcd", "scan2.pcd"], "whole.pcd", false],
])("merging %j over %s keeps that file: %s", async (inputs, output, isKept) => {
  const path = folderOf(Object.fromEntries([...inputs, output].map((name, i) => [name, i])));
  await convert(inputs.map(path), path(output), { merge: true });
  expect(fs.existsSync(path(`${output}.orig`))).toBe(isKept);
});

test("entries that were read beforehand still guard their recording", async () => {
  const path = folderOf({ "a.bag": bagOf(1, 2) });
  const entries = await toArray((await openRecording(path("a.bag"))).rawMessages());
  await writeRecording(path("a.bag"), entries.slice(1));
  expect([await xsIn(path("a.bag")), await xsIn(path("a.bag.orig"))]).toEqual([[2], [1, 2]]);
});

test("a file that a flag names is an input", () => {
  const urdf = '<robot name="r"><link name="a"/></robot>';
  const path = folderOf({ "a.pcd": encodePcd(cloudOf([1], { frameId: "a" })), "r.urdf": urdf });
  pointfield("convert", path("a.pcd"), path("r.urdf"), "--to", "pcd", "--frame", "a", "--urdf", path("r.urdf"));
  expect(fs.readFileSync(path("r.urdf.orig"), "utf8")).toBe(urdf);
});

describe("a rosbag2 folder", () => {
  test("keeps the shard of another job, but not that of a rerun", async () => {
    const path = folderOf({ "a.bag": bagOf(1, 2), "b.bag": bagOf(3, 4) });
    const options = { to: "rosbag2", shard: { index: 0, count: 2 } };
    for (const name of ["a.bag", "a.bag", "b.bag"]) await convert(path(name), path("o/"), options);
    expect(fs.readdirSync(path("o"))).toEqual(["metadata.yaml", "o_of2_0.mcap", "o_of2_0.mcap.orig"]);
    expect([await xsIn(path("o")), await xsIn(path("o/o_of2_0.mcap.orig"))]).toEqual([[3], [1]]);
  });

  test("without metadata is moved aside whole, and none of its files is replaced alone", async () => {
    const path = folderOf({ "a.bag": bagOf(1, 2), "o/notes.txt": "stays" });
    await convert(path("a.bag"), path("o/drive_0.mcap"), { profile: "ros2" });
    await expect(convert(path("o"), path("o/drive_0.mcap"))).rejects.toEqual(
      refusal("bad-argument", /part of the recording/),
    );
    await convert(path("o"), path("o/"), { to: "rosbag2", index: 1 });
    expect([await xsIn(path("o")), await xsIn(path("o.orig"))]).toEqual([[2], [1, 2]]);
  });
});

test("a function of a path can be given to map, and a path's backticks are no options", async () => {
  const path = folderOf({ "a.pcd": 7, "a; `frame` b.pcd": "FIELDS x\n" });
  expect((await Promise.all([path("a.pcd")].map(readCloud)))[0].width).toBe(1);
  expect(pointfield("check", path("a; `frame` b.pcd")).stderr).toMatch(/a; `frame` b\.pcd": \w/);
});
