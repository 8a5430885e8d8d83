import { expect, test } from "vitest";
import { fromColumns } from "../../index.js";
import { intensityScale, withScale } from "../../src/levels.js";
import { colourChannels } from "../../src/meanings.js";

const one = Uint8Array.of(1);

test.each([
  [
    [999, 2001],
    [1000, 2000],
  ],
  [
    [998, 2000],
    [0, 65535],
  ],
  [
    [1000, 2002],
    [0, 65535],
  ],
  [
    [0, 1.001],
    [0, 1],
  ],
  [
    [0, 1.01],
    [0, 65535],
  ],
  [
    [-1, 5],
    [-1, 5],
  ],
  [
    [1, 65536],
    [1, 65536],
  ],
])("intensities of %j, declared as 1000 to 2000, have the scale %j", (seen, scale) => {
  const cloud = withScale(fromColumns({ intensity: one }), "intensity", [[1000, 2000]]);
  expect(intensityScale(cloud, seen)).toEqual([scale]);
});

test("of two spellings of a channel, the first is the colour", () => {
  const { fields } = fromColumns({ red: one, Red: one, green: one, blue: one });
  expect(colourChannels(fields).map(({ name }) => name)).toEqual(["red", "green", "blue"]);
});
