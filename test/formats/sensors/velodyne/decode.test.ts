import { expect, test } from "vitest";
import { column, fromVelodyneScan, VelodyneXYZIRT, view } from "../../../../index.js";
import { packet, stream } from "./packets.js";

const RADIANS = Math.PI / 180;
const pointsOf = (...args) => view(fromVelodyneScan(...args), VelodyneXYZIRT);
const clockwise = ({ x, y }) => (360 - Math.atan2(y, x) / RADIANS) % 360;
const elevation = ({ x, y, z }) => Math.atan2(z, Math.hypot(x, y)) / RADIANS;
const calibrationOf = (count, changes = {}) => ({
  lasers: Array.from({ length: count }, (_, i) => ({
    elevation: -i / 1000,
    rotation: 0,
    distanceOffset: 0,
    verticalOffset: 0,
    horizontalOffset: 0,
    ...changes,
  })),
});

test.each([
  // The reading of block 1; then metres, elevation, azimuth, ring and microseconds, by the models' published figures.
  ["VLP-16", 17, 10, 1, 0.4 + (0.4 * 57.6) / 110.592, 8, 110.592 + 57.6],
  ["VLP-16-HiRes", 0, 10, -10, 0.4, 0, 110.592],
  ["HDL-32E", 31, 10, 10.67, 0.4 + (0.4 * 35.712) / 46.08, 31, 46.08 + 35.712],
  ["VLP-32C", 4, 20, -11.31, 0.4 + 1.4 + (0.4 * 4.608) / 55.296, 2, 55.296 + 4.608],
])("places a firing of the %s", (model, reading, metres, up, around, ring, microseconds) => {
  const point = pointsOf([packet()], { model }).at(32 + reading);
  expect(Math.hypot(point.x, point.y, point.z)).toBeCloseTo(metres, 5);
  expect(elevation(point)).toBeCloseTo(up, 4);
  expect(clockwise(point)).toBeCloseTo(around, 4);
  expect(point.time * 1e6).toBeCloseTo(microseconds, 2);
  expect([point.ring, point.intensity]).toEqual([ring, 7]);
});

test("interpolates across azimuth zero, but not across the gap in a field of view", () => {
  const wrapping = packet({ azimuth: (block) => 35980 + 40 * block });
  expect(clockwise(pointsOf([wrapping]).at(24))).toBeCloseTo(0.0667, 3);
  const gap = packet({ azimuth: (block) => 40 * block + (block > 0 ? 9000 : 0) });
  expect(clockwise(pointsOf([gap]).at(16))).toBeCloseTo(0.2, 4);
});

test("keeps both returns with one time, or the one asked for", () => {
  const reading = (block, i) => (block % 2 ? [2500, 5] : [5000, i % 2 ? 1 : 9]);
  const packets = [packet({ azimuth: (block) => 40 * (block >> 1), mode: 0x39, reading })];
  const both = pointsOf(packets);
  expect([both.length, both.at(32).time]).toEqual([384, both.at(0).time]);
  expect(both.at(64).time * 1e6).toBeCloseTo(110.592, 2);
  const intensities = (returns) => [...column(fromVelodyneScan(packets, { returns }), "intensity")];
  expect(intensities("last")).toEqual(Array(96).fill([9, 1]).flat());
  expect(intensities("strongest")).toEqual(Array(96).fill([9, 5]).flat());
});

test("a VLS-128 counts in 4 mm, and leaves four blocks of a dual packet unused", () => {
  const calibration = { ...calibrationOf(128), distanceResolution: 0.007 };
  const single = pointsOf([packet({ bank: (b) => b % 4, azimuth: (b) => 20 * (b >> 2) })], { calibration });
  expect([single.length, single.at(0).ring, single.at(127).ring]).toEqual([384, 127, 0]);
  expect(single.at(0).x).toBeCloseTo(20, 4);
  expect([128, 255].map((i) => clockwise(single.at(i)).toFixed(4))).toEqual(["0.1747", "0.3289"]);
  expect(pointsOf([packet({ bank: (b) => (b >> 1) % 4, azimuth: () => 0, mode: 0x39 })]).length).toBe(256);
});

// Each firing's echoes as units and intensity, in one order of blocks and then in the opposite one.
const ECHOES = [
  [1000, 90],
  [3000, 20],
  [2000, 50],
];
const echoOf = (echo, count, i) => ECHOES[i % 2 ? count - 1 - echo : echo];
const tripled = { bank: (b) => Math.floor(b / 3), azimuth: () => 0 };

test.each([
  ["VLP-16", 2, 192, { azimuth: (b) => 40 * (b >> 1), mode: 0x39 }, (b) => b % 2],
  ["HDL-64E", 2, 192, { bank: (b) => b % 2, azimuth: (b) => 20 * (b >> 2) }, (b) => (b >> 1) % 2],
  ["VLS-128", 2, 128, { bank: (b) => (b >> 1) % 4, azimuth: () => 0, mode: 0x39 }, (b) => b % 2],
  ["VLS-128", 3, 128, { ...tripled, mode: 0x3a }, (b) => b % 3],
  ["VLS-128", 2, 128, { ...tripled, mode: 0x3b }, (b) => b % 3],
])("the last of a %s's %i echoes is the farthest, in whichever block %#", (model, count, firings, layout, echoIn) => {
  const reading = (block, i) => (echoIn(block) < count ? echoOf(echoIn(block), count, i) : [0xffff, 255]);
  const calibration = model === "HDL-64E" ? calibrationOf(64) : undefined;
  const decode = (returns, name) => [
    ...column(fromVelodyneScan([packet({ ...layout, reading })], { calibration, returns }), name),
  ];
  expect(decode("last", "intensity")).toEqual(Array(firings).fill(20));
  expect(decode("strongest", "intensity")).toEqual(Array(firings).fill(90));
  expect(decode("both", "intensity").length).toBe(count * firings);
  for (const name of ["ring", "time"]) expect(new Set(decode("last", name))).toEqual(new Set(decode("both", name)));
});

test("a lone echo is the last, though its block is the second", () => {
  const reading = (block) => (block % 2 ? [2500, 5] : [0, 0]);
  const packets = [packet({ azimuth: (block) => 40 * (block >> 1), mode: 0x39, reading })];
  expect(fromVelodyneScan(packets, { returns: "last" }).width).toBe(192);
});

test("a VLS-128 with confidence has the points of dual return, and a warning", () => {
  const warnings = [];
  const scan = (blocks, mode) => {
    const bank = (b) => Math.floor(b / blocks) % 4;
    const reading = (b, i) => [1000 * (b % blocks) + 50 * bank(b) + i + 1, i];
    const packets = [0, 20].map((azimuth) => packet({ bank, reading, mode, azimuth: () => azimuth }));
    return fromVelodyneScan(packets, { onWarning: ({ message }) => warnings.push(message) });
  };
  expect(scan(3, 0x3b).data).toEqual(scan(2, 0x39).data);
  expect(warnings).toEqual([expect.stringMatching(/confidence bits.*left out/)]);
  expect(() => scan(3, 0x3c)).toThrow(/return mode 0x3c/);
});

test("applies an HDL-64E's offsets, whatever its status bytes look like", () => {
  const packets = [packet({ bank: (b) => b % 2, azimuth: (b) => 18 * (b >> 1), id: 0x63, mode: 0x39 })];
  const offsets = { distanceOffset: 1, verticalOffset: 0.2, horizontalOffset: 0.03 };
  const points = pointsOf(packets, { calibration: calibrationOf(64, offsets) });
  expect([points.at(0).x, points.at(0).y, points.at(0).z]).toEqual([11, 0.03, 0.2].map(Math.fround));
  expect(points.at(64).time * 1e6).toBeCloseTo(48, 3);
  const near = pointsOf(packets, { calibration: calibrationOf(64, { ...offsets, nearOffsets: { x: 1, y: 1.1 } }) });
  expect(near.at(0).x).toBeCloseTo(11 + (0.1 * (25.04 - 11)) / (25.04 - 1.93), 5);
  expect(() => fromVelodyneScan(packets)).toThrow(/HDL-64E.*`calibration`/);
});

test("believes timing over the product id, and is not misled by dropped packets", () => {
  const warnings = [];
  const rings = (packets) => new Set(column(fromVelodyneScan(packets, { onWarning: (w) => warnings.push(w) }), "ring"));
  expect(rings(stream(4, { id: 0x21 })).size).toBe(16);
  expect(rings(stream(4, { id: 0, period: 553 })).size).toBe(32);
  expect(rings(stream(8, { id: 0x28, period: 664 }).filter((_, i) => i % 2)).size).toBe(32);
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/0x21 says HDL-32E.*VLP-16/)]);
});

test("counts time from the header's stamp, by the sensor's clock, across the hour", () => {
  const [first, second] = stream(2, { clock: 3600e6 - 100 });
  const packets = [
    { stamp: { secs: 9, nsecs: 900_000_000 }, data: first.toString("base64") },
    { stamp: { sec: 9, nanosec: 950_000_000 }, data: [...second] },
  ];
  const cloud = fromVelodyneScan({ header: { stamp: { sec: 10, nsec: 0 }, frame_id: "top" }, packets });
  expect(cloud).toMatchObject({ stamp: 10_000_000_000n, frameId: "top" });
  expect(column(cloud, "time")[384]).toBeCloseTo(-0.1 + 0.001327, 7);
});

test("leaves out readings with no echo or outside the range", () => {
  const packets = [packet({ reading: (_, i) => [500 * i, 0] })];
  expect(fromVelodyneScan(packets).width).toBe(12 * 31);
  expect(fromVelodyneScan(packets, { range: { min: 1.5, max: 4.5 } }).width).toBe(12 * 3);
  expect(fromVelodyneScan([]).width).toBe(0);
});

test.each([
  [[new Uint8Array(512)], {}, /packet 0 has 512 bytes.*1206/],
  [[packet({ id: 0x31 })], {}, /0x31.*`model`/],
  [[packet()], { model: "VLP-99" }, /no model "VLP-99"/],
  [[packet()], { model: "VLS-128" }, /`model` is VLS-128/],
  [[packet()], { calibration: calibrationOf(32) }, /32 lasers.*VLP-16 has 16.*`calibration`/],
  [[packet(), new Uint8Array(1206)], {}, /packet 1: block 0/],
])("refuses bad input %#", (packets, options, message) => {
  expect(() => fromVelodyneScan(packets, options)).toThrow(message);
});
