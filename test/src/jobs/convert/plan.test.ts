import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { column, convert, decodePcd, encodePcd, fromColumns, memorySink } from "../../../../node.js";
import { bagOfClouds, cloudOf } from "../../../support/bags.js";
import { pointfield, ROOT, refusal, scratch } from "../../../support/tools.js";

const SAMPLE = `${ROOT}/examples/sample.bag`;
const stamped = (i) => cloudOf([i, i + 1], { stamp: BigInt(i + 1), frameId: "lidar" });
const viewpoint = { position: { x: 1, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };

function files() {
  const path = scratch();
  writeFileSync(path("a.bag"), bagOfClouds([0, 1, 2, 3, 4].map(stamped)));
  writeFileSync(path("a.pcd"), encodePcd({ ...stamped(0), viewpoint }));
  writeFileSync(path("b.pcd"), encodePcd(stamped(1)));
  return path;
}

test.for([
  [["a.pcd"], "out.bin", {}],
  [["a.pcd"], "out.bin", { operations: [{ op: "normals", k: 3 }] }],
  [["a.pcd", "b.pcd"], "out.pcd", { merge: true }],
  [["a.pcd", "b.pcd"], "out.bag", {}],
  [["a.pcd", "b.pcd"], "out.parquet", {}],
  [["a.bag"], "out.ply", { merge: true, fields: ["x", "y", "z"] }],
  [["a.bag", "b.pcd"], "out/", { to: "raw", every: 2 }],
])("a dry run of %j to %s writes nothing, and foresees the files and losses", async ([inputs, output, options]) => {
  const path = files();
  const run = (more) =>
    convert(
      inputs.map((name) => path(name)),
      path(output),
      { ...options, ...more },
    );
  const { plan, losses, ...counts } = await run({ dryRun: true });
  expect(readdirSync(path())).toEqual(["a.bag", "a.pcd", "b.pcd"]);
  expect(counts).toEqual({ files: 0, messages: 0, points: 0 });
  expect(structuredClone(plan)).toEqual(plan);
  expect(losses).not.toEqual([]);
  expect(losses).toEqual((await run()).losses);
  expect(plan.outputs.toSorted()).toEqual(output.endsWith("/") ? readdirSync(path(output)) : [path(output)]);
});

test("the plan counts what is selected, and tells copied topics from edited ones", async () => {
  const path = files();
  const planOf = async (options) => (await convert(path("a.bag"), path("b.mcap"), { ...options, dryRun: true })).plan;
  expect(await planOf({ start: "+1", every: 2 })).toEqual({
    inputs: [{ name: path("a.bag"), format: "bag" }],
    topics: [{ topic: "/points", type: "sensor_msgs/PointCloud2", messages: 2, asClouds: false }],
    edits: {},
    format: "mcap",
    compression: "zstd",
    profile: "ros1",
    outputs: [path("b.mcap")],
  });
  expect(await planOf({ dropNan: true })).toMatchObject({
    topics: [{ messages: 5, asClouds: true }],
    edits: { dropNan: true },
  });
});

test("a dry run refuses what the conversion would, and calls no edit function", async () => {
  const path = files();
  const dry = (input, output, options) => convert(path(input), path(output), { ...options, dryRun: true });
  await expect(dry("a.bag", "c.pcd")).rejects.toThrow(refusal("bad-argument", /5 clouds/));
  await expect(dry("a.pcd", "c.bin", { strict: true })).rejects.toThrow(refusal("lossy", /viewpoint/));
  await expect(dry("a.pcd", "c.pcd", { fields: ["nope"] })).rejects.toThrow(refusal("field-mismatch", /nope/));
  expect((await dry("a.pcd", "c.bin", { edit: () => expect.unreachable() })).losses).toEqual([]);
});

test("a wrong topic in the last input is refused before the first is converted", async () => {
  const path = files();
  writeFileSync(path("b.bag"), bagOfClouds([stamped(0)], "/other"));
  await expect(convert([path("a.bag"), path("b.bag")], path("out/"), { topic: "/points" })).rejects.toThrow(
    refusal("not-found", /b\.bag/),
  );
  expect(readdirSync(path())).not.toContain("out");
});

test("more recordings than are kept open are all converted, and each is warned of once", async () => {
  const warnings = [];
  const inputs = Array.from({ length: 20 }, (_, i) => bagOfClouds([cloudOf([i])]).subarray(0, -20));
  const sink = memorySink("a.pcd");
  await convert(inputs, sink, { merge: true, onWarning: ({ message }) => warnings.push(message.split(":")[0]) });
  expect([...column(decodePcd(sink.bytes()), "x")]).toEqual([...inputs.keys()]);
  expect(warnings).toEqual(inputs.map((_, i) => `input ${i + 1}`));
});

test("--dry-run prints the plan", () => {
  const path = scratch();
  const { stdout, stderr } = pointfield(
    "convert",
    SAMPLE,
    `${path("out")}/`,
    "--to",
    "raw",
    "--max-points",
    "9",
    "--dry-run",
  );
  expect(stdout).toMatch(
    /^read +.*sample\.bag \(bag\)\ntopics +\/points \(.*\): 3 messages, as clouds\nedit +--max-points 9\n/,
  );
  expect(stdout).toMatch(/write +3 files in .*\(raw, binary\)\n +points_000000\.bin\n/);
  expect(stdout).toMatch(/lose +.*"ring"; --output-columns sets their layout/);
  expect([stderr, readdirSync(path())]).toEqual(["", []]);
});

test.for([
  ["--pass z:-1:", { op: "pass", field: "z", min: -1 }],
  ["--crop -5:-5:-5:5:5:5", { op: "crop", min: [-5, -5, -5], max: [5, 5, 5] }],
  ["--voxel 0.5", { op: "voxel", size: 0.5 }],
  ["--max-points 100", { op: "maxPoints", count: 100 }],
  ["--remove-outliers 8:1", { op: "removeOutliers", k: 8, deviations: 1 }],
  ["--normals 5", { op: "normals", k: 5 }],
])("the library does with plain data what %s does", async ([flag, operation]) => {
  const path = scratch();
  pointfield("convert", SAMPLE, path("a.pcd"), "--index", "0", ...flag.split(" "));
  const sinks = [[JSON.parse(JSON.stringify(operation))], []].map(async (operations) => {
    const sink = memorySink("a.pcd");
    await convert(SAMPLE, sink, { index: 0, operations });
    return Buffer.from(sink.bytes());
  });
  expect((await Promise.all(sinks)).map((bytes) => bytes.equals(readFileSync(path("a.pcd"))))).toEqual([true, false]);
  expect((await convert(SAMPLE, path("out/"), { operations: [operation], dryRun: true })).plan.edits).toEqual({
    operations: [operation],
  });
});

test("operations run before the edit function, and a wrong one is refused before anything is read", async () => {
  const file = encodePcd(fromColumns({ x: Float32Array.of(1, 5), y: new Float32Array(2), z: new Float32Array(2) }));
  const widths = [];
  const edit = (cloud) => widths.push(cloud.width) && cloud;
  await convert(file, memorySink("a.pcd"), { edit, operations: [{ op: "pass", field: "x", max: 2 }] });
  expect(widths).toEqual([1]);
  for (const [operations, message] of [
    [{ op: "voxel", size: 1 }, /is a list/],
    [[{ op: "voxl" }], /item 0 .* "voxl", not one of pass, /],
    [[{ op: "crop", min: [0, 0, 0] }], /is crop, which needs a min/],
    [[null], /item 0/],
  ]) {
    await expect(convert(new Uint8Array(0), memorySink("a.pcd"), { operations })).rejects.toThrow(
      refusal("bad-argument", message),
    );
  }
});

test.each([
  [{ op: "pass", field: "z", mn: 0 }, /has "mn", but pass takes field, min, max/],
  [{ op: "pass", field: "z", min: null }, /needs a field/],
  [{ op: "crop", min: "000", max: "111" }, /needs a min of three numbers/],
])("the operation %j is refused", async (operation, message) => {
  const converting = convert(new Uint8Array(0), memorySink("a.pcd"), { operations: [operation] });
  await expect(converting).rejects.toEqual(refusal("bad-argument", message));
});
