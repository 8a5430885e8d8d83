import { expect, test } from "vitest";
import { column, fromColumns } from "../../../index.js";
import { pack } from "../../../src/kernels/repack.js";
import { VoxelMap, voxelGrid } from "../../../src/ops/index.js";

const noise = (i, salt) => Math.abs(Math.sin(i * 12.9898 + salt * 78.233) * 43_758.5453) % 1;

function pointsOf(from, to, Coordinate, origin) {
  const of = (Type, value) => Type.from({ length: to - from }, (_, i) => value(from + i));
  return fromColumns({
    x: of(Coordinate, (i) => (i % 97 === 0 ? Number.NaN : origin + 8 * noise(i, 1) - 4)),
    y: of(Coordinate, (i) => 8 * noise(i, 2) - 4 - origin),
    z: of(Coordinate, (i) => 4 * noise(i, 3) - 2),
    intensity: of(Float32Array, (i) => (i % 5 === 0 ? Number.NaN : noise(i, 4))),
    rgba: of(Uint32Array, (i) => noise(i, 5) * 2 ** 32),
    ring: of(Uint16Array, (i) => i),
    label: of(Int8Array, (i) => Math.floor(noise(i, 6) * 4) - 2),
    class_id: of(BigInt64Array, (i) => (BigInt(Math.floor(noise(i, 7) * 3) - 1) << 60n) + BigInt(i % 2)),
    timestamp: of(Float64Array, (i) => 1.7e9 + i / 1e4),
    ...Object.fromEntries(
      ["x", "y", "z"].map((axis, k) => [`normal_${axis}`, of(Float32Array, (i) => noise(i, 8 + k))]),
    ),
  });
}

test.each([
  [Float32Array, 0],
  [Float64Array, 5_412_000],
])("gives the values of voxelGrid on the whole, in either byte order (%#)", (Coordinate, origin) => {
  const map = new VoxelMap(0.5);
  for (let from = 0; from < 9000; from += 3000) {
    const part = pointsOf(from, from + 3000, Coordinate, origin);
    map.add(from === 3000 ? pack(part, part.fields.toReversed(), true) : part);
  }
  const [thinned, wanted] = [map.toCloud(), voxelGrid(pointsOf(0, 9000, Coordinate, origin), 0.5)];
  expect(map.size).toBeGreaterThan(1500);
  for (const { name } of wanted.fields) expect([...column(thinned, name)], name).toEqual([...column(wanted, name)]);
});

test("refuses a cloud with other fields or in another frame", () => {
  const cloud = { ...pointsOf(1, 3, Float32Array, 0), frameId: "map" };
  const map = new VoxelMap(1).add(cloud);
  expect(() => map.add(pointsOf(1, 3, Float64Array, 0))).toThrow(/but the map has/);
  expect(() => map.add({ ...cloud, frameId: "lidar" })).toThrow(/lies in lidar/);
});
