import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { column, fromColumns, memorySink, readCloud, writeCloud } from "../../../index.js";
import { pointfield, python, refusal, scratch, testWithPython } from "../../support/tools.js";

const floats = (values) => new Uint8Array(Float32Array.from(values).buffer);
const nuScenes = (points) => floats(Array.from({ length: points }, (_, i) => [i + 0.5, 1.5, 2.5, 9, i % 32]).flat());
const xyz = { x: Float64Array.of(0.1, 1), y: Float32Array.of(2, 3), z: Float32Array.of(4, 5) };

test("KITTI is read without a copy", async () => {
  const bytes = floats([1, 2, 3, 0.5, 4, 5, 6, 0.25]);
  const cloud = await readCloud(bytes, { format: "bin" });
  expect([...column(cloud, "intensity")]).toEqual([0.5, 0.25]);
  expect(cloud.data.buffer).toBe(bytes.buffer);
});

test.each([3, 32])("%i points of five floats are not read as four", async (points) => {
  await expect(readCloud(nuScenes(points), { format: "raw" })).rejects.toThrow(
    refusal("bad-data", /`columns` x,y,z,intensity,ring/),
  );
  const cloud = await readCloud(nuScenes(points), { format: "raw", columns: ["x", "y", "z", "_", "ring"] });
  expect(column(cloud, "ring")[2]).toBe(2);
});

test.each([[["x", "x"]], [["x:float"]], [["_"]]])("columns %j are refused", async (columns) => {
  await expect(readCloud(floats([1, 2]), { format: "raw", columns })).rejects.toThrow(refusal("bad-argument", /./));
});

test("what KITTI cannot hold is reported", async () => {
  const { losses } = await writeCloud(memorySink("a.bin"), fromColumns({ ...xyz, ring: Uint16Array.of(1, 2) }));
  expect(losses.map(({ kind, field }) => `${kind} ${field}`)).toEqual([
    "type x",
    "field intensity",
    "field ring",
    "precision x",
  ]);
});

testWithPython("numpy")("NumPy reads the layout that --columns gives", () => {
  const path = scratch();
  writeFileSync(path("a.csv"), "ring,x,y\n7,1.5,612354.841\n");
  expect(pointfield("convert", path("a.csv"), path("a.bin"), "--columns", "x,y:float64,ring:uint16").status).toBe(0);
  expect(readFileSync(path("a.bin")).length).toBe(14);
  const script = 'import json, sys, numpy; print(json.dumps(numpy.fromfile(sys.argv[1], "<f4,<f8,<u2").tolist()))';
  expect(python(script, path("a.bin"))).toEqual([[1.5, 612354.841, 7]]);
});
