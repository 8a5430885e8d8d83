import { expect, test } from "vitest";
import { column, diffClouds, fromColumns, splitRgb } from "../../index.js";
import { datatypeOf, infoOf } from "../../src/datatype.js";
import { packedLayout } from "../../src/field.js";
import { repack } from "../../src/kernels/repack.js";
import { valuesOf } from "../support/clouds.js";

const NAMES = ["int8", "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64", "int64", "uint64", "bool"];

test("the datatypes have PointField's numbers", () => {
  expect(NAMES.map(datatypeOf)).toEqual(NAMES.map((_, i) => i + 1));
});

test.each(NAMES.filter((name) => name.includes("int")))("%s has the size and range of its bits", (name) => {
  const bits = BigInt(name.replace(/\D+/, ""));
  const least = name.startsWith("u") ? 0n : -(2n ** (bits - 1n));
  const { size, range } = infoOf(datatypeOf(name));
  expect([size * 8, ...range].map(BigInt)).toEqual([bits, least, least + 2n ** bits - 1n]);
});

test.each([Int16Array, Float32Array, Float64Array])("a lone field of %o changes its byte order", (Type) => {
  const cloud = fromColumns({ v: Type.of(1, -2) });
  const layout = packedLayout(cloud.fields);
  const big = repack(cloud, cloud.fields, layout, true);
  expect([big.isBigEndian, valuesOf(big)]).toEqual([true, { v: [1, -2] }]);
  expect(repack(big, big.fields, layout).data).toEqual(cloud.data);
});

test("a packed colour is split into the channels of 0xAARRGGBB", () => {
  const cloud = splitRgb(fromColumns({ rgba: Uint32Array.of(0x04010203), next: Uint8Array.of(9) }));
  expect(["red", "green", "blue", "alpha"].map((name) => column(cloud, name)[0])).toEqual([1, 2, 3, 4]);
});

test("a difference in 64-bit integers shows all their digits", () => {
  const [a, b] = [0n, 2n ** 63n + 1n].map((id) => fromColumns({ id: BigUint64Array.of(id) }));
  expect(diffClouds(a, b).message).toMatch(/ 0 and 9223372036854775809$/);
});

test.each([{ stamp: 1n }, { frameId: "a" }, { localOrigin: [1, 2, 3] }])(
  "a cloud that lacks %o has none",
  (metadata) => {
    const cloud = fromColumns({ x: Float64Array.of(1) });
    expect(diffClouds(cloud, { ...cloud, ...metadata }).message).toMatch(/ none and /);
  },
);
