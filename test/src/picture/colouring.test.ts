import { expect, test } from "vitest";
import { fromColumns } from "../../../index.js";
import { colourPoints, defaultColourField } from "../../../src/picture/colouring.js";

const z = Float32Array.of(0, 1, 2);

test.each([
  ["z intensity rgba", "rgba"],
  ["z Intensity Red Green Blue", "rgb"],
  ["z diffuse_red diffuse_green diffuse_blue", "rgb"],
  ["z label scalar_Intensity", "scalar_Intensity"],
  ["Z Classification", "Classification"],
  ["X Y Z", "Z"],
  ["histogram", undefined],
])("the default of %s is %s", (names, expected) => {
  expect(defaultColourField(names.split(" ").map((name) => ({ name, datatype: 7, count: 1 })))).toBe(expected);
});

test.each([
  [Uint8Array, 255],
  [Uint16Array, 255],
  [Uint16Array, 65535],
  [Float32Array, 1],
])("separate channels %# keep their colour", (Type, full) => {
  const cloud = fromColumns({ red: Type.of(full, 0), green: Type.of(full / 5, 0), blue: Type.of(0, full) });
  expect([...colourPoints(cloud)]).toEqual([255, 51, 0, 0, 0, 255]);
});

test("constant defaults fall through, but a named field does not", () => {
  const cloud = fromColumns({ z, rgb: new Uint32Array(3), intensity: Float32Array.of(7, 7, 7) });
  expect(colourPoints(cloud)).toEqual(colourPoints(cloud, "height"));
  expect(colourPoints(cloud)).not.toEqual(colourPoints(cloud, "intensity"));
});

test("a label has the same colour in every cloud, and another than its neighbours", () => {
  const colours = colourPoints(fromColumns({ label: Uint32Array.of(1, 2, 900) }));
  expect(colourPoints(fromColumns({ label: Uint8Array.of(2, 5) })).slice(0, 3)).toEqual(colours.slice(3, 6));
  expect(colours.slice(0, 3)).not.toEqual(colours.slice(3, 6));
});

test("an outlier does not flatten the ramp", () => {
  const intensity = Float32Array.from({ length: 100 }, (_, i) => (i === 99 ? 1e9 : i));
  expect(new Set(colourPoints(fromColumns({ intensity })).filter((_, i) => i % 3 === 1)).size).toBeGreaterThan(80);
});
