import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { column, convert, encodePcd, fromColumns, memorySink, readCloud, writeCloud } from "../../../index.js";
import { keepPlyLikeNames } from "../../../src/codec/naming.js";
import { python, scratch, testWithPython } from "../../support/tools.js";

const xyz = { x: Float64Array.of(612354.841, -1), y: Float32Array.of(0.1, 2), z: Float32Array.of(1e-7, 3) };
const POINTS = [
  [612354.841, 0.1, 1e-7],
  [-1, 2, 3],
];
const normals = { normal_x: Float32Array.of(0, 1), normal_y: Float32Array.of(1, 0), normal_z: Float32Array.of(0, 0) };
const rich = fromColumns({
  intensity: Float32Array.of(5, 6),
  ...xyz,
  rgb: Uint32Array.of(0x0a141e, 0xff0080),
  ...normals,
});

async function written(name, cloud) {
  const sink = memorySink(name);
  const { losses } = await writeCloud(sink, cloud);
  return { bytes: sink.bytes(), text: new TextDecoder().decode(sink.bytes()), losses };
}

testWithPython("open3d")("Open3D reads points, normals and colours", async () => {
  const path = scratch();
  const names = ["a.xyz", "a.xyzn", "a.xyzrgb", "a.pts"];
  for (const name of names) writeFileSync(path(name), (await written(name, rich)).bytes);
  const script = `import json, sys, numpy, open3d
clouds = map(open3d.io.read_point_cloud, sys.argv[1:])
print(json.dumps([[numpy.array(c.points).tolist(), numpy.array(c.normals).tolist(), (numpy.array(c.colors) * 255).round().tolist()] for c in clouds]))`;
  const read = python(script, ...names.map((name) => path(name)));
  expect(read.map(([points]) => points)).toEqual(names.map(() => POINTS));
  expect(read[1][1].flat()).toEqual([0, 1, 0, 1, 0, 0]);
  for (const [, , colours] of read.slice(2)) expect(colours.flat()).toEqual([10, 20, 30, 255, 0, 128]);
});

testWithPython("csv")("Python's csv reads every column, and no name is a formula", async () => {
  const path = scratch()("a.csv");
  const cloud = fromColumns({ ...xyz, "=1+1": Uint8Array.of(1, 2), 'a,"\n@b': BigInt64Array.of(-(2n ** 63n), 7n) });
  const { bytes, losses } = await written("a.csv", cloud);
  writeFileSync(path, bytes);
  const [names, ...rows] = python(
    "import csv, json, sys; print(json.dumps(list(csv.reader(open(sys.argv[1])))))",
    path,
  );
  expect(names).toEqual(["x", "y", "z", "_=1+1", "a___@b"]);
  expect(rows.map((row) => row.slice(0, 3).map(Number))).toEqual(POINTS);
  expect(rows[0][4]).toBe("-9223372036854775808");
  expect(losses.map(({ field }) => field)).toEqual(["=1+1", 'a,"\n@b', "y", "y", "z", "z"]);
});

test.each(["csv", "tsv", "txt", "xyz", "xyzrgb", "pts"])("colour comes back from %s", async (format) => {
  const cloud = await readCloud((await written(`a.${format}`, rich)).bytes, { format });
  expect(["red", "green", "blue"].map((name) => column(cloud, name)[0])).toEqual([10, 20, 30]);
});

test("a float64 whose digits fit a float32 is reported", async () => {
  const { losses } = await written("a.csv", fromColumns({ ...xyz, x: Float64Array.of(0.1, 1) }));
  expect(losses.map(({ kind, field }) => `${kind} ${field}`)).toEqual(["type x", "precision x"]);
});

test("a count line is put right once points have been dropped", async () => {
  const sink = memorySink("a.pts");
  await convert(encodePcd(fromColumns({ ...xyz, z: Float32Array.of(NaN, 3) })), sink, { dropNan: true });
  expect(new TextDecoder().decode(sink.bytes())).toMatch(/^1 *\n-1 2 3\n$/);
});

test("separate channels survive a stay in PLY", async () => {
  const channels = { red: Uint8Array.of(1, 2), green: Uint8Array.of(3, 4), blue: Uint8Array.of(5, 6) };
  const [ply, pcd] = [memorySink("a.ply"), memorySink("a.pcd")];
  const original = encodePcd(fromColumns({ ...xyz, ...channels }));
  await convert(original, ply);
  await convert(ply.bytes(), pcd);
  expect(pcd.bytes()).toEqual(original);
});

async function lostFields(columns, to) {
  const { losses } = await convert(encodePcd(fromColumns(columns)), memorySink(), { to });
  return losses.map((loss) => loss.field);
}

test.each([
  ["pts", { intensity: Float32Array.of(1) }, ["intensity"]],
  ["xyzn", { normal_x: Float32Array.of(1) }, ["nx", "ny", "nz"]],
])("a %s file that is left without points keeps its columns", async (to, fields, names) => {
  const [nan, sink] = [Float32Array.of(NaN), memorySink()];
  await convert(encodePcd(fromColumns({ x: nan, y: nan, z: nan, ...fields })), sink, { to, dropNan: true });
  const cloud = await readCloud(sink.bytes(), { format: to, onWarning: ({ message }) => expect.fail(message) });
  expect(cloud.fields.map(({ name }) => name)).toEqual(["x", "y", "z", ...names]);
});

test("every channel that is read back as part of a colour is reported", async () => {
  const byte = Uint8Array.of(1, 2);
  expect(await lostFields({ ...xyz, green: byte }, "xyzrgb")).toContain("green");
  const lost = await lostFields({ ...xyz, red: byte, green: byte, blue: byte }, "csv");
  expect(lost).toEqual(expect.arrayContaining(["red", "green", "blue"]));
});

test("a float32 far from the origin is written with all its digits, and comes back as it was", async () => {
  const cloud = fromColumns({
    x: Float32Array.of(612345.1, 0.1),
    y: Float32Array.of(5000.1, NaN),
    z: Float32Array.of(0.1, 2),
  });
  const { bytes, text, losses } = await written("a.xyz", cloud);
  expect([text, losses]).toEqual(["612345.125 5000.10009765625 0.1\n0.1 nan 2\n", []]);
  expect((await readCloud(bytes, { format: "xyz" })).data).toEqual(cloud.data);
});

test("outputColumns are for the output alone", async () => {
  const input = new TextEncoder().encode("9 1 2 3 7\n");
  const options = { from: "txt", columns: ["_", "x", "y", "z", "ring"] };
  const [raw, table] = [memorySink("a.bin"), memorySink("a.xyz")];
  await convert(input, raw, { ...options, outputColumns: ["z", "ring:uint16", "_:uint16"] });
  await convert(input, table, { ...options, outputColumns: ["y", "x", "z"] });
  expect([...raw.bytes()]).toEqual([0, 0, 0x40, 0x40, 7, 0, 0, 0]);
  expect(new TextDecoder().decode(table.bytes())).toBe("# y x z\n2 1 3\n");
  await expect(convert(input, table, { ...options, outputColumns: ["w"] })).rejects.toThrow(
    /no column "w".*x, y, z, ring/,
  );
});

test.each([
  [Float32Array.of(0, 1), 255],
  [Uint8Array.of(0, 255), 1],
])("xyzrgb says on which scale a red of %o is read back", async (red, top) => {
  const others = top === 1 ? Float32Array.of(0.123, 0.5) : Uint8Array.of(0, 255);
  const { losses } = await written("a.xyzrgb", fromColumns({ ...xyz, red, green: others, blue: others }));
  expect(losses).toContainEqual({
    kind: "field",
    field: "red",
    message: `red is read back on a scale from 0 to ${top}`,
  });
});

test("of a ROS cloud's names that PLY uses too, only those of a normal are reported as one", async () => {
  const cloud = keepPlyLikeNames(fromColumns({ ...xyz, nx: xyz.y, red: xyz.y }));
  const { losses } = await written("a.csv", cloud);
  expect(losses.filter(({ message }) => message.endsWith("a normal")).map(({ field }) => field)).toEqual(["nx"]);
});

test("a coordinate that is an array is refused where its column is fixed", async () => {
  const cloud = fromColumns({ ...xyz, x: { values: new Float32Array(4), count: 2 } });
  await expect(written("a.xyz", cloud)).rejects.toThrow(/"x" is an array, not a coordinate/);
});
