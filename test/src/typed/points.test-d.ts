import { expectTypeOf } from "vitest";
import {
  type Cloud,
  cast,
  column,
  createCloud,
  type Members,
  modify,
  type PointType,
  PointXYZI,
  pointTimes,
  pointType,
  view,
} from "../../../index.js";

declare const cloud: Cloud;
const Rich = pointType({
  x: "float32",
  t: "uint64",
  ok: "bool",
  one: { type: "int16", count: 1, offset: 18 },
  bins: { type: "float32", count: 3 },
  ids: { type: "int64", count: 2 },
});
const read = view(cloud, Rich).at(0);
const write = modify(cloud, Rich).at(0);
const values = { x: 1, t: 1n, ok: true, one: 1, bins: [1, 2, 3], ids: [1n, 2n] };

expectTypeOf(write).toEqualTypeOf<{
  x: number;
  t: bigint;
  ok: boolean;
  one: number;
  bins: Float32Array;
  ids: BigInt64Array;
}>();
expectTypeOf(read.ids[0]).toEqualTypeOf<bigint>();
expectTypeOf(column(cloud, "x", "float64")).toEqualTypeOf<Float64Array>();
for (const point of view(cloud, PointXYZI)) expectTypeOf(point.intensity).toEqualTypeOf<number>();
createCloud(Rich).push(values, read, write);
write.bins[0] = 1;

const Any = pointType({ x: "float64", ring: { type: "uint16", optional: true, aliases: ["line"] } });
const loose = view(cloud, Any, { match: "widen" }).at(0);
expectTypeOf(loose).toEqualTypeOf<{ readonly x: number; readonly ring: number | undefined }>();
expectTypeOf(pointTimes(cloud, { unit: "ms" })).toEqualTypeOf<Float64Array | undefined>();

export function firstX<M extends Members & { x: "float32" }>(type: PointType<M>): number {
  return view(cloud, type).at(0).x;
}

// @ts-expect-error an optional member must be tested before it is used
loose.ring + 1;
// @ts-expect-error an alias is no member
loose.line;
// @ts-expect-error no such way to match
view(cloud, Any, { match: "loose" });
// @ts-expect-error no such unit
pointTimes(cloud, { unit: "min" });
// @ts-expect-error a wrong field name
read.rign;
// @ts-expect-error a write through a read-only view
read.x = 1;
// @ts-expect-error a write to an array of a read-only view
read.bins[0] = 1;
// @ts-expect-error the same through a method
read.bins.fill(0);
// @ts-expect-error a read-only view cannot grow
view(cloud, Rich).push(values);
// @ts-expect-error a number for a bigint field
write.t = 1;
// @ts-expect-error the same in a new point
createCloud(Rich).push({ ...values, t: 1 });
// @ts-expect-error numbers for a bigint array
createCloud(Rich).push({ ...values, ids: [1, 2] });
// @ts-expect-error one value for an array
write.bins = 1;
// @ts-expect-error a missing member
createCloud(PointXYZI).push({ x: 1, y: 2, z: 3 });
// @ts-expect-error a default for no member
cast(cloud, PointXYZI, { defaults: { ring: 0 } });
// @ts-expect-error no such datatype
pointType({ x: "float" });
