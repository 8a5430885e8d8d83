import { expect, test } from "vitest";
import {
  check,
  column,
  convert,
  fromHesaiScan,
  fromOusterPackets,
  fromRoboSenseScan,
  memorySink,
  openRecording,
  parseCalibration,
  pointTimes,
} from "../../../index.js";
import { pcap, udp } from "../pcap/captures.js";
import { fragmentsOf, heliosAngles, heliosPacket, hesaiPacket, ousterMetadata, ousterPacket } from "./lidar-packets.js";

const calibration = await parseCalibration(ousterMetadata());
const series = (length, make) => Array.from({ length }, (_, n) => make(n));
const pointAt = (cloud, i) => ["x", "y", "z"].map((name) => Math.round(column(cloud, name)[i] * 1000) + 0);
const threeSweeps = pcap(series(12, (n) => udp(ousterPacket(n))));
const sweepNumbers = (clouds) => clouds.map((cloud) => (column(cloud, "range")[0] - 8000) / 8);

async function cloudsOf(file, query) {
  const clouds = [];
  for await (const cloud of (await openRecording(file)).clouds(query)) clouds.push(cloud);
  return clouds;
}

async function bagOf(file, options) {
  const sink = memorySink("a.bag");
  await convert(file, sink, options);
  return sink.bytes();
}

function warningsOf(decode) {
  const warnings = [];
  decode({ onWarning: ({ code, message }) => warnings.push(`${code}: ${message}`) });
  return warnings.join("\n");
}

test("an Ouster's sweep is destaggered, in the sensor frame, with second returns below", () => {
  const cloud = fromOusterPackets(series(4, ousterPacket), { calibration });
  expect([cloud.width, cloud.height, cloud.stamp]).toEqual([64, 32, 1000n]);
  expect([0, 16, 64 + 15, 16 * 64].map((i) => pointAt(cloud, i))).toEqual([
    [-8000, 0, 36],
    [0, 8000, 36],
    [0, 8000, 36],
    [-16000, 0, 36],
  ]);
  expect([pointTimes(cloud)[64 + 15], column(cloud, "ambient")[0]]).toEqual([16e-6, 32]);
});

test.for([
  ["first", 8000, 4],
  ["strongest", 8000, 4],
  ["second", 16000, 8],
  ["last", 16000, 8],
])("returns: %s", ([returns, millimetres, metres]) => {
  const cloud = fromOusterPackets(series(4, ousterPacket), { calibration, returns });
  expect([cloud.height, ...new Set(column(cloud, "range"))]).toEqual([16, millimetres]);
  const hesai = fromHesaiScan([hesaiPacket(0)], { returns });
  expect([hesai.width, pointAt(hesai, 0)[1]]).toEqual([64, Math.round(metres * 965.926)]);
});

test("lost packets leave holes and a warning", () => {
  const packets = [0, 1, 3].map((n) => ousterPacket(n));
  expect(column(fromOusterPackets(packets, { calibration }), "x").filter(Number.isNaN).length).toBe(16 * 32);
  expect(warningsOf((more) => fromOusterPackets(packets, { calibration, ...more }))).toMatch(
    /incomplete: packets were lost: 16 of/,
  );
  expect(warningsOf((more) => fromHesaiScan([0, 1, 2, 5].map(hesaiPacket), more))).toMatch(
    /nominal.*`calibration`\n.*lacks 2 packets/,
  );
});

test("errors name the cause and the option", async () => {
  const decode = async (more, limits) =>
    fromOusterPackets([ousterPacket(0)], { calibration: await parseCalibration(ousterMetadata(more)), limits });
  await expect(cloudsOf(threeSweeps)).rejects.toThrow(/metadata.*`calibration`/);
  await expect(decode({ udp_profile_lidar: "RNG15_RFL8_WIN8" })).rejects.toThrow(/"RNG15_RFL8_WIN8" is not read/);
  await expect(decode({ udp_profile_lidar: "LEGACY" })).rejects.toThrow(/2304 bytes.*3392.*`calibration`/);
  await expect(decode({ columns_per_frame: 1e9 })).rejects.toThrow(/columns_per_frame/);
  await expect(decode({}, { maxDecompressedBytes: 1000 })).rejects.toThrow(/maxDecompressedBytes/);
  await expect(parseCalibration("Channel,Elevation,Azimuth\n1,2,3\n1,2,3")).rejects.toThrow(/line 3.*channel 1/);
  expect(() => fromHesaiScan([hesaiPacket(0)], { calibration })).toThrow(/`calibration` is an Ouster's/);
  expect(() => fromHesaiScan([hesaiPacket(0).fill(4, 2, 3).fill(3, 3, 4)])).toThrow(/AT128/);
  expect(() => fromHesaiScan([hesaiPacket(0).subarray(0, 540)])).toThrow(/packet 0.*540 bytes/);
  expect(() => fromRoboSenseScan([heliosPacket(0)])).toThrow(/DIFOP.*`calibration`/);
  expect(() => fromRoboSenseScan([heliosPacket(0).fill(3, 32, 33)])).toThrow(/Helios-16P/);
});

test("a table of angles is read however it is spelled", async () => {
  const plain = await parseCalibration("1,15,0.5\n2,-3,0");
  for (const text of ['\ufeffLaser id,Elevation,Azimuth\r\n2, -3, 0\r\n"1",15,0.5\r\n\r\n', "15,0.5\n-3,0\n"]) {
    expect(await parseCalibration(text)).toEqual(plain);
  }
});

test("a copy keeps every packet, and clouds are selected by sweeps", async () => {
  const bag = await bagOf(threeSweeps);
  const recording = await openRecording(bag);
  expect([recording.topics[0].count, await recording.countClouds()]).toEqual([12, 3]);
  for (const [query, wanted] of [
    [{ index: 1 }, [1]],
    [{ every: 2 }, [0, 2]],
    [{ shard: { index: 1, count: 3 } }, [1]],
  ]) {
    for (const file of [threeSweeps, bag])
      expect(sweepNumbers(await cloudsOf(file, { calibration, ...query }))).toEqual(wanted);
    expect(sweepNumbers(await cloudsOf(await bagOf(bag, { calibration, ...query })))).toEqual(wanted);
  }
  expect(await check(bag, { calibration })).toMatchObject({ valid: true, messages: 12, points: 3 * 2048 });
});

test("fragments are joined in any order, across sweeps, and a lost one costs only its packet", async () => {
  const pieces = series(12, (n) => fragmentsOf(udp(ousterPacket(n)), n % 5));
  const mixed = pieces.flatMap(([a, b, c], n) => [...(n === 0 ? [c] : []), b, ...(pieces[n + 1]?.slice(2) ?? []), a]);
  const data = async (file) =>
    (await cloudsOf(file, { calibration })).map((cloud) => Buffer.from(cloud.data).toString("base64"));
  expect(await data(pcap(mixed))).toEqual(await data(threeSweeps));
  const lossy = series(12, (n) => fragmentsOf(udp(ousterPacket(n)), n))
    .flat()
    .toSpliced(4, 1);
  expect((await openRecording(pcap(lossy))).topics[0].count).toBe(11);
});

test("each sensor of a capture is a topic, which its metadata picks", async () => {
  const file = pcap([
    ...series(8, (n) => [udp(ousterPacket(n), 1), udp(ousterPacket(n + 20, 8), 2), udp(heliosPacket(n), 3)]).flat(),
    udp(heliosAngles(), 3),
    ...series(20, (n) => udp(hesaiPacket(n), 4)),
  ]);
  for (const input of [file, await bagOf(file)]) {
    expect((await openRecording(input)).topics.map(({ count }) => count)).toEqual([2, 8, 8, 9]);
    expect(sweepNumbers(await cloudsOf(input, { calibration }))).toEqual([0, 1]);
    expect((await cloudsOf(input, { topic: "*hesai_packets" })).map(({ width }) => width)).toEqual([1280, 1280]);
    const helios = await cloudsOf(input, { topic: "*robosense_packets" });
    expect([helios.length, pointAt(helios[1], 384), column(helios[0], "ring")[0]]).toEqual([2, [0, -10035, 0], 31]);
  }
});

test("a conversion with one unit's metadata copies the packets of another", async () => {
  const file = pcap(series(8, (n) => [udp(ousterPacket(n), 1), udp(ousterPacket(n, 8), 2)]).flat());
  const { topics } = await openRecording(await bagOf(file, { calibration }));
  expect(topics.map(({ type, count }) => [type, count])).toEqual([
    ["sensor_msgs/PointCloud2", 2],
    ["ouster_ros/PacketMsg", 8],
  ]);
});
