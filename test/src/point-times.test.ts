import { expect, test } from "vitest";
import { fromColumns, pointTimes } from "../../index.js";
import { refusal } from "../support/tools.js";

const stamp = 1_700_000_000_250_000_007n;

function timesOf(columns, metadata = { stamp }, options = {}) {
  const warnings = [];
  const times = pointTimes(fromColumns(columns, metadata), { ...options, onWarning: (w) => warnings.push(w.message) });
  return { times: times && [...times].map((time) => Math.round(time * 1e9) + 0), warnings };
}

test.each([
  ["Velodyne", { time: Float32Array.of(-0.0625, 0) }, [-62_500_000, 0]],
  ["Ouster", { t: Uint32Array.of(0, 99_947_770) }, [0, 99_947_770]],
  ["Hesai", { timestamp: Float64Array.of(1_700_000_000.25, 1_700_000_000.3125, 0) }, [-7, 62_499_993, NaN]],
  ["Livox's PointCloud2", { timestamp: Float64Array.of(2 ** 8 * 6_640_625_000_976_563) }, [121]],
  ["Livox's CustomMsg", { timestamp: Float64Array.of(1, 2), offset_time: Uint32Array.of(5, 6) }, [5, 6]],
  ["Nebula", { time_stamp: Uint32Array.of(3, 4) }, [3, 4]],
  ["whole nanoseconds", { t: BigUint64Array.of(stamp - 1n, stamp + 2n) }, [-1, 2]],
  ["whole microseconds", { timestamp: BigInt64Array.of(1_700_000_000_250_001n) }, [993]],
  ["a simulator that leaves them 0", { offset_time: Uint32Array.of(0, 0) }, [0, 0]],
  ["no points", { t: new Uint32Array(0) }, []],
  ["no times", { x: Float32Array.of(1) }, undefined],
])("the times of %s, in nanoseconds", (_, columns, times) => {
  expect(timesOf(columns)).toEqual({ times, warnings: [] });
});

test("a clock that has just started is told from relative times", () => {
  const early = { stamp: 500_000_000n };
  expect(timesOf({ timestamp: Float64Array.of(0.5, 0.5625) }, early).times).toEqual([0, 62_500_000]);
  expect(timesOf({ time: Float64Array.of(0.001, 0.0625) }, early).times).toEqual([1_000_000, 62_500_000]);
});

test.each([
  [{ timestamp: Float64Array.of(1.6e9 + 0.5625, NaN, 1.6e9 + 0.5) }, { stamp }, [62_500_000, NaN, 0], /another clock/],
  [{ t: BigUint64Array.of(0n, stamp + 3n, stamp) }, {}, [NaN, 3, 0], /no stamp/],
  [{ timestamp: Float64Array.of(2 ** 60 + 2 ** 26, 2 ** 60) }, { stamp }, [2 ** 26, 0], /another clock/],
])("absolute times far from the stamp count from the earliest", (columns, metadata, times, warning) => {
  expect(timesOf(columns, metadata)).toEqual({ times, warnings: [expect.stringMatching(warning)] });
});

test.each([
  [Float32Array.of(0, 99.5), "ms", [0, 99_500_000]],
  [Float64Array.of(0, 5, 99_500_000), "ns", [0, 5, 99_500_000]],
  [Uint16Array.of(1, 50_000), "us", [1000, 50_000_000]],
])("%o shows no unit, and needs %s", (time, unit, times) => {
  expect(() => timesOf({ time })).toThrow(refusal("bad-argument", /field "time".*`unit`/));
  expect(timesOf({ curvature: time }, { stamp }, { unit, field: "curvature" }).times).toEqual(times);
});

test.each([
  [{ timestamp: Float64Array.of(0.125, 0.25) }, 125_000_000n, undefined, [0, 125_000_000]],
  [{ timestamp: Float64Array.of(0.125, 0.25) }, 250_000_000n, undefined, [-125_000_000, 0]],
  [{ time: Float64Array.of(0, 0.0625, 0.125) }, 125_000_000n, undefined, [0, 62_500_000, 125_000_000]],
  [{ time: Float32Array.of(0, 60, 90) }, 70_000_000n, "ms", [0, 60_000_000, 90_000_000]],
  [{ time: Float64Array.of(0, 5, 30) }, stamp, "s", [0, 5e9, 30e9]],
])("%o at the stamp %s in %s", (columns, own, unit, times) => {
  expect(timesOf(columns, { stamp: own }, { unit })).toEqual({ times, warnings: [] });
});
