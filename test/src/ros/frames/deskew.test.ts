import { expect, test } from "vitest";
import {
  column,
  convert,
  fromColumns,
  openRecording,
  readCloud,
  writeCloud,
  writeRecording,
} from "../../../../node.js";
import { deskew, transform, voxelGrid } from "../../../../src/ops/index.js";
import { refusal, scratch, toArray } from "../../../support/tools.js";
import {
  inOrder,
  kittiOf,
  MESSAGES,
  offWalls,
  poseAt,
  START,
  SWEEPS,
  stampAt,
  sweepAt,
  TIME_FIELDS,
  tfAt,
  tumOf,
} from "./simulated-drive.js";
import { pose, vectorsOf, yaw } from "./support.js";

const { mount, tf, odometry, poses, sweeps } = MESSAGES;
const inMap = { frame: "map", deskew: true, skipUnposed: true };

async function record(path, ...lists) {
  await writeRecording(path, inOrder(...lists));
  return path;
}
async function mapOf(input, options) {
  const output = scratch()("map.pcd");
  await convert(input, output, { merge: true, dropNan: true, ...inMap, ...options });
  return readCloud(output);
}
// Transforms that the poses must replace.
const wrongTf = () => [0, 1].map((time) => tfAt(time, "/tf", "map", "base", pose([5, 5, 0])));

test.each([
  ["/tf", () => [mount(), tf()], {}],
  ["odometry", () => [mount(), wrongTf(), odometry()], { poseTopic: "/odom" }],
  ["a pose topic", () => [mount(), poses()], { poseTopic: "/pose", poseFrame: "base" }],
  ["a TUM file of the lidar", () => [], { trajectory: tumOf("lidar") }],
  ["a TUM file of the vehicle", () => [mount(), wrongTf()], { trajectory: tumOf("base"), poseFrame: "base" }],
  ["a KITTI file", () => [], { trajectory: kittiOf() }],
])("by %s, the corrected map lies within 1 cm of the walls, and the plain one does not", async (_, others, options) => {
  const path = await record(scratch()("drive.bag"), sweeps(), ...others());
  const [sharp, plain] = [await mapOf(path, options), await mapOf(path, { ...options, deskew: false })];
  expect(offWalls(sharp)).toBeLessThan(0.01);
  expect(offWalls(plain)).toBeGreaterThan(0.5);
  // The poses end at the last sweep's stamp.
  expect([sharp.width, plain.width]).toEqual([354 * (SWEEPS - 1), 354 * SWEEPS]);
  const third = await (await openRecording(path)).cloud({ ...inMap, ...options, index: 3 });
  expect(offWalls(third)).toBeLessThan(0.01);
  expect(third).toMatchObject({ height: 2, frameId: "map", stamp: stampAt(0.3) });
});

test.each(Object.keys(TIME_FIELDS))("understands the times of %s", (driver) => {
  const sharp = deskew(sweepAt(2, TIME_FIELDS[driver]), (stamp) => poseAt(Number(stamp - START) / 1e9, "lidar"));
  expect(offWalls(sharp)).toBeLessThan(1e-4);
});

test.each([
  [undefined, "lidar"],
  ["base", "base"],
])("with the frame %s, a sweep is as it would have been seen at its stamp", async (frame, frameId) => {
  const path = scratch();
  await record(path("a.bag"), sweeps(), mount(), tf());
  await convert(path("a.bag"), path("b.mcap"), { ...inMap, frame });
  const clouds = await toArray((await openRecording(path("b.mcap"))).clouds());
  expect(clouds.map((cloud) => cloud.frameId)).toEqual(Array(SWEEPS - 1).fill(frameId));
  expect(offWalls(...clouds.map((cloud, i) => transform(cloud, poseAt(i / 10, frameId))))).toBeLessThan(0.01);
});

test("poses of the lidar also place the vehicle that it is fixed to", async () => {
  const recording = await openRecording(await record(scratch()("a.bag"), sweeps(), mount()));
  const cloud = await recording.cloud({ frame: "base", deskew: true, trajectory: tumOf("lidar"), index: 1 });
  expect(offWalls(transform(cloud, poseAt(0.1, "base")))).toBeLessThan(0.01);
});

test("turns normals, and makes no false point of (0, 0, 0)", () => {
  const [ones, zeros] = [Float32Array.of(1, 1, 1), new Float32Array(3)];
  const columns = { x: Float32Array.of(1, 1, 0), y: zeros, z: zeros, normal_x: ones, normal_y: zeros, normal_z: zeros };
  const cloud = fromColumns({ ...columns, time: Float32Array.of(-0.125, 0, 0) }, { stamp: START });
  const moved = deskew(cloud, (stamp) => pose([5, 0, 0], yaw((90 * Number(START - stamp)) / 125e6)), { float64: true });
  expect(vectorsOf(moved)).toEqual([[5, 1, 0], [6, 0, 0], Array(3).fill(Number.NaN)]);
  expect(vectorsOf(moved, ["normal_x", "normal_y"]).slice(0, 2)).toEqual([
    [0, 1],
    [1, 0],
  ]);
  expect(moved.isDense).toBe(false);
});

test("an infinite point stays as it is, and no pose is asked for at its time", () => {
  const [x, zeros] = [Float32Array.of(1, 2, Infinity, -Infinity), new Float32Array(4)];
  const cloud = fromColumns({ x, y: zeros, z: zeros, time: Float32Array.of(0, 2 ** -10, 0.5, -0.5) }, { stamp: START });
  const asked = [];
  const moved = deskew(cloud, (stamp) => {
    asked.push(stamp - START);
    return pose([5, 0, 0]);
  });
  expect(vectorsOf(moved)).toEqual([6, 7, Infinity, -Infinity].map((value) => [value, 0, 0]));
  expect(asked).toEqual([0n, 976_563n]);
});

test("names the option that mends times which cannot be understood", async () => {
  const inMilliseconds = (times) => ({ when: Float32Array.from(times, (time) => time * 1e3) });
  const path = await record(scratch()("a.bag"), sweeps(inMilliseconds), mount(), tf());
  await expect(mapOf(path)).rejects.toThrow(refusal("field-mismatch", /message 0.*when.*`timeField`/));
  await expect(mapOf(path, { timeField: "when" })).rejects.toThrow(refusal("bad-argument", /no unit.*`timeUnit`/));
  await expect(mapOf(path, { timeField: "when", timeUnit: "s" })).rejects.toThrow(/no sweep.*`timeUnit`/);
  expect(offWalls(await mapOf(path, { timeField: "when", timeUnit: "ms" }))).toBeLessThan(0.01);
});

test("refuses poses that are missing, too few or of the wrong kind", async () => {
  const path = await record(scratch()("a.bag"), sweeps(), mount());
  await expect(mapOf(path, { frame: "base" })).rejects.toThrow(refusal("not-found", /motion of "lidar".*`trajectory`/));
  await expect(mapOf(path, { trajectory: kittiOf(4) })).rejects.toThrow(/4 poses for 6 sweeps/);
  await expect(mapOf(path, { poseTopic: "/points" })).rejects.toThrow(/`poseTopic` takes nav_msgs/);
  await expect(mapOf(path, { trajectory: kittiOf(), skipUnposed: false })).rejects.toThrow(
    refusal("out-of-range", /message 5.*`skipUnposed`/),
  );
  expect((await mapOf(path, { trajectory: kittiOf(), skipUnposed: false, skipDamaged: true })).width).toBe(354 * 5);
});

test("warns of a trajectory that moves nothing, and asks whose poses they are where two lidars share them", async () => {
  const second = sweeps().map((entry) => ({ ...entry, topic: "/rear", cloud: { ...entry.cloud, frameId: "rear" } }));
  const path = await record(scratch()("a.bag"), sweeps(), second, mount());
  const warnings = [];
  await mapOf(path, {
    topic: "/points",
    frame: "base",
    deskew: false,
    trajectory: kittiOf(),
    onWarning: (w) => warnings.push(w.message),
  });
  expect(warnings.join()).toMatch(/the poses have no effect/);
  for (const trajectory of [tumOf("lidar"), kittiOf()]) {
    await expect(mapOf(path, { topic: ["/points", "/rear"], trajectory })).rejects.toThrow(/`poseFrame`/);
  }
});

test("cloud files take a trajectory, by their stamps or in their order", async () => {
  const path = scratch();
  const files = Array.from({ length: SWEEPS }, (_, i) => path(`${i}.pcd`));
  for (const [i, file] of files.entries()) await writeCloud(file, sweepAt(i));
  for (const trajectory of [tumOf("lidar"), kittiOf()])
    expect(offWalls(await mapOf(files, { trajectory }))).toBeLessThan(0.01);
  const bare = fromColumns({ x: Float32Array.of(1), y: Float32Array.of(0), z: Float32Array.of(0) });
  for (const file of files) await writeCloud(file, bare);
  const trajectory = "1 0 0 5 0 1 0 0 0 0 1 0\n0 -1 0 0 1 0 0 0 0 0 1 7";
  expect(vectorsOf(await mapOf(files.slice(0, 2), { trajectory, deskew: false }))).toEqual([
    [6, 0, 0],
    [0, 1, 7],
  ]);
});

test.each([{}, { poseTopic: "/odom" }, { trajectory: kittiOf() }])(
  "the parts of a split recording share their poses (%#)",
  async (options) => {
    const path = scratch();
    const all = inOrder(sweeps(), mount(), tf(), odometry());
    const isEarly = ({ logTime }) => logTime < stampAt(0.25);
    const parts = [
      await record(
        path("b.bag"),
        all.filter((each) => !isEarly(each)),
      ),
      await record(path("a.bag"), all.filter(isEarly)),
    ];
    const map = await mapOf(parts, options);
    expect(map.width).toBe(354 * (SWEEPS - 1));
    expect(offWalls(map)).toBeLessThan(0.01);
  },
);

test("recordings of the same time keep their own transforms", async () => {
  const path = scratch();
  const standing = (name, x) => record(path(name), sweeps(), [tfAt(0, "/tf_static", "map", "lidar", pose([0, 0, x]))]);
  const map = await mapOf([await standing("a.bag", 10), await standing("b.bag", 20)], { deskew: false });
  expect([...new Set(column(map, "z"))]).toEqual([11, 9, 21, 19]);
});

test("`mapVoxel` gives what a second pass over the merged cloud gives", async () => {
  const path = scratch();
  const drive = await record(path("a.bag"), sweeps(), mount(), tf());
  const [merged, map] = [await mapOf(drive), await mapOf(drive, { merge: undefined, dropNan: undefined, mapVoxel: 2 })];
  expect(map.width).toBeLessThan(merged.width / 4);
  expect([...map.data]).toEqual([...voxelGrid(merged, 2).data]);
  for (const name of ["b.csv", "b.ply", "b.las"]) {
    const { plan } = await convert(drive, path(name), { ...inMap, mapVoxel: 2, dryRun: true });
    expect(plan.edits).toMatchObject({ deskew: true, mapVoxel: 2 });
    await convert(drive, path(name), { ...inMap, mapVoxel: 2 });
    expect((await readCloud(path(name))).width).toBe(map.width);
  }
  await expect(convert(drive, path("b.mcap"), { mapVoxel: 2 })).rejects.toThrow(/`mapVoxel` has no effect/);
  await expect(convert(drive, path("b.pcd"), { mapVoxel: 0 })).rejects.toThrow(/`mapVoxel` is a size above 0/);
});
