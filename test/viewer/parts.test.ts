import { expect, test } from "vitest";
import { column, fromColumns } from "../../index.js";
import { coalesced } from "../../viewer/page/coalesced.js";
import { blobSink } from "../../viewer/worker/blob-sink.js";
import { frameOf } from "../../viewer/worker/frame.js";
import { thin } from "../../viewer/worker/thin.js";
import { cloudOf } from "../support/bags.js";

const batches = Array.from({ length: 100 }, (_, b) => cloudOf(Array.from({ length: 97 }, (_, i) => 97 * b + i)));

test.each([
  ["announced", 9700, 10],
  ["unknown", 0, 16],
])("thinning keeps one point of each run where the count is %s", async (_, width, step) => {
  const thinned = await thin({ ...batches[0], width }, batches, 1000);
  expect(thinned).toMatchObject({ points: 9700, step, header: { width: 9700 } });
  const xs = [...column(thinned.cloud, "x")];
  expect(xs.length).toBeGreaterThanOrEqual(Math.floor(9700 / step));
  expect(xs.map((x) => Math.floor(x / step))).toEqual(xs.map((_, run) => run));
  expect(new Set(xs.map((x) => x % 4)).size).toBe(4);
});

test("a small cloud keeps all points, without the padding of its rows", async () => {
  const padded = { ...cloudOf([1, 2, 99, 3, 4, 99], { height: 2 }), width: 2 };
  expect([...column((await thin(padded, [padded])).cloud, "x")]).toEqual([1, 2, 3, 4]);
});

test("map coordinates keep their millimetres, and colours stay with their points", async () => {
  const x = Float64Array.of(5_400_000.001, Number.NaN, 5_400_000.003);
  const cloud = fromColumns({ x, y: x, z: x, rgb: Uint32Array.of(0x010203, 0x040506, 0x070809) });
  const { positions, centre, colours } = frameOf(await thin(cloud, [cloud]), undefined);
  expect(centre[0] + positions[0]).toBeCloseTo(x[0], 6);
  expect(centre[0] + positions[3]).toBeCloseTo(x[2], 6);
  expect([...colours]).toEqual([1, 2, 3, 7, 8, 9]);
});

test("the default colour passes over a constant field, and a camera's frame stands upright", async () => {
  const x = Float32Array.of(1, 2);
  const cloud = fromColumns({ x, y: x, z: x, intensity: new Float32Array(2) }, { frameId: "rgb_optical_frame" });
  expect(frameOf(await thin(cloud, [cloud]), undefined)).toMatchObject({ colourField: "z", up: "-y" });
});

test("a cloud without coordinates still has its ranges", async () => {
  const cloud = fromColumns({ a: Float32Array.of(3, Infinity, -1) });
  const frame = frameOf(await thin(cloud, [cloud]), undefined);
  expect(frame).toMatchObject({ ranges: [[-1, 3]], problem: expect.stringContaining('no field "x"') });
});

test("of the wishes that come during a job, only the last is followed", async () => {
  const done = [];
  let wish = 0;
  const ask = coalesced(async () => void done.push(await wish));
  const running = ask();
  for (wish = 1; wish < 9; wish++) ask();
  await running;
  expect(done).toEqual([0, 9]);
});

test("a header can be written again", async () => {
  const sink = blobSink();
  for (const [text, at] of [
    ["00", 0],
    ["abc", 2],
    ["12", 0],
    ["d", 5],
  ])
    sink.write(Buffer.from(text), at);
  expect(await sink.blob().text()).toBe("12abcd");
});
