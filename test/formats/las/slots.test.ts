import { expect, test } from "vitest";
import { column, fromColumns, openCloud, readCloud } from "../../../index.js";
import { valuesOf } from "../../support/clouds.js";
import { toArray } from "../../support/tools.js";
import { lasFile, readByCopc, record, written } from "./support.js";

const xyz = { x: Float64Array.of(1, 2, 3), y: Float64Array.of(4, 5, 6), z: Float64Array.of(7, 8, 9) };
const extraNames = (file) =>
  [...file.toString("latin1").matchAll(/\0(\w+)\0{124,}pointfield\0/g)].map(([, name]) => name);

test.each([
  ["intensity", Float32Array.of(0, 0.5, 1), "Intensity", [0, 32768, 65535], ["intensity_exact"]],
  ["intensity", Float32Array.of(0.4, 99.6, NaN), "Intensity", [0, 100, 0], ["intensity_exact"]],
  ["intensity", Int16Array.of(-2048, 0, 2047), "Intensity", [0, 32776, 65535], ["intensity_exact"]],
  ["scalar_Intensity", Float32Array.of(1, 20, 300), "Intensity", [1, 20, 300], []],
  ["reflectivity", Uint8Array.of(1, 20, 255), "Intensity", [1, 20, 255], ["reflectivity"]],
  ["scalar_Classification", Float32Array.of(2, 6, 200), "Classification", [2, 6, 200], []],
  ["Classification", Float32Array.of(2, 2.5, -1), "Classification", [2, 0, 0], ["classification_exact"]],
  ["GpsTime", Float64Array.of(3e8, 3e8 + 0.1, 0), "GpsTime", [3e8, 3e8 + 0.1, 0], []],
  ["NumberOfReturns", Int32Array.of(1, 2, 15), "NumberOfReturns", [1, 2, 15], []],
  ["returnIndex", Uint8Array.of(0, 1, 2), "ReturnNumber", [1, 2, 3], ["returnIndex"]],
  ["PointSourceId", Int32Array.of(7, 8, 9), "PointSourceId", [7, 8, 9], []],
  ["X", Float32Array.of(0.5, 0, 0), "X", [1, 2, 3], ["x_exact"]],
])("%s of %o fills %s, and comes back", async (name, given, attribute, shown, beside) => {
  const { file, losses } = await written(fromColumns({ ...xyz, [name]: given }));
  expect([(await readByCopc(file)).values(attribute), extraNames(file), losses]).toEqual([shown, beside, []]);
  const back = await readCloud(file);
  expect(valuesOf(back)[name]).toEqual([...given]);
  expect((await written(back)).file).toEqual(file);
  // After a stay in another format, which keeps no records.
  const again = await written({ ...back, extras: [] });
  expect((await readByCopc(again.file)).values(attribute)).toEqual(shown);
  expect(valuesOf(await readCloud(again.file))[name]).toEqual([...given]);
});

test("extra bytes that we once named intensity are read, and are renamed when written again", async () => {
  const descriptor = Buffer.alloc(192).fill(9, 2, 3);
  descriptor.write("intensity", 4);
  descriptor.write("pointfield", 160);
  const points = Buffer.concat([Buffer.alloc(20), Buffer.from(Float32Array.of(0.25).buffer)]);
  const cloud = await readCloud(lasFile({ length: 24, points, vlrs: [record("LASF_Spec", 4, descriptor)] }));
  const { file } = await written(cloud);
  expect([valuesOf(cloud).intensity, extraNames(file)]).toEqual([[0.25], ["intensity_exact"]]);
  expect(valuesOf(await readCloud(file))).toEqual(valuesOf(cloud));
});

test.each([
  [200, 0xc80000],
  [200 * 257, 0xc80000],
])("a red of %i after many black points is shown, whatever the batches", async (red, rgb) => {
  const points = Buffer.alloc(60_003 * 26);
  points.writeUInt16LE(red >> 8 ? 100 : 0, 60_000 * 26 + 20);
  points.writeUInt16LE(red, 60_002 * 26 + 20);
  for (const batchBytes of [1 << 22, 26 * 60_001]) {
    const batches = await toArray((await openCloud(lasFile({ format: 2, points }), { batchBytes })).batches());
    expect(batches.flatMap((batch) => [...column(batch, "rgb")]).slice(-3)).toEqual([0, 0, rgb]);
  }
});
