import { expect, test } from "vitest";
import { readCloud } from "../../../index.js";
import { seededDraws } from "../../../src/ops/random.js";
import { bytes } from "../../support/clouds.js";
import { refusal } from "../../support/tools.js";

const COUNT = 1680;

/** A sweep of `beams` that take turns, or of points in no order. */
function sweep(beams, more, Type = Float32Array) {
  const draw = seededDraws(beams + 1);
  const random = () => draw(1e6) / 1e6;
  const points = Array.from({ length: COUNT }, (_, i) => {
    const [range, azimuth] = [5 + 30 * random(), beams ? i / 300 : 7 * random()];
    const pitch = beams ? ((i % beams) - beams / 2) / 20 : random() - 0.7;
    return [range * Math.cos(azimuth), range * Math.sin(azimuth), (range * pitch) / 4, ...more(random, i)];
  });
  return bytes(Type.from(points.flat()));
}

async function warningsOf(file) {
  const warnings = [];
  await readCloud(file, { format: "raw", onWarning: ({ message }) => warnings.push(message) });
  return warnings;
}

test.each([0, 1, 2, 3, 5, 6, 16, 40, 64])("KITTI's layout is read without a word, with %i beams", async (beams) => {
  for (const intensity of [
    (random) => random(),
    (random) => Math.floor(255 * random()),
    () => 0,
    (random) => -20 * random(),
  ]) {
    expect(await warningsOf(sweep(beams, (random) => [intensity(random)]))).toEqual([]);
  }
});

test.each([
  [/every 3 floats/, () => []],
  [/every 5 floats/, (random) => [random(), random() / 10]],
  [/every 6 floats/, (random) => [random(), random(), -1]],
  [/every 6 floats/, (random) => [random(), random(), random()]],
  [/every 7 floats/, (random, i) => [random(), i % 32, random(), 0]],
  [/only as float64/, (random) => [random()], Float64Array],
  [/only as float64/, () => [], Float64Array],
])("%s is refused, with advice", async (message, more, Type) => {
  for (const beams of [0, 1, 16]) {
    await expect(warningsOf(sweep(beams, more, Type))).rejects.toEqual(
      refusal("bad-data", new RegExp(`${message.source}.*columns`)),
    );
  }
});

test("float32 values that were saved as float64 are refused too", async () => {
  const floats = new Float32Array(sweep(1, (random) => [random()]).buffer);
  await expect(warningsOf(bytes(Float64Array.from(floats)))).rejects.toEqual(refusal("bad-data", /float64/));
});

test("eight floats a point get a warning", async () => {
  const file = sweep(1, (random) => [random(), random(), random(), random(), 0]);
  expect(await warningsOf(file)).toEqual([expect.stringMatching(/second record.*`columns`/)]);
});
