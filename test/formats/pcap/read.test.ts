import { expect, test } from "vitest";
import { openRecording } from "../../../index.js";
import { stream } from "../sensors/velodyne/packets.js";
import { LINKS, pcap, pcapng, timeOf, udp } from "./captures.js";

// Five packets before azimuth zero, a whole turn, and three more.
const packets = stream(83, { from: 33600 });
const datagrams = packets.map((packet) => udp(packet));

async function read(file, options = {}) {
  const warnings = [];
  const recording = await openRecording(file, { ...options, onWarning: ({ code }) => warnings.push(code) });
  const scans = [];
  for await (const { message } of recording.messages()) scans.push(message);
  return { recording, warnings, scans, sizes: scans.map((scan) => scan.packets.length) };
}

const spellings = [pcap, pcapng].flatMap((write) => [
  ...[true, false].flatMap((little) => [true, false].map((nano) => [write, { little, nano }])),
  ...Object.values(LINKS).map((link) => [write, { link }]),
]);

test.each(spellings)("cuts capture %# into sweeps", async (write, options) => {
  const { recording, scans, sizes, warnings } = await read(write(datagrams, options));
  expect([sizes, warnings]).toEqual([[5, 75, 3], []]);
  expect(
    Buffer.concat(scans.flatMap((scan) => scan.packets.map(({ data }) => data))).equals(Buffer.concat(packets)),
  ).toBe(true);
  expect(await recording.cloud({ index: 1 })).toMatchObject({ width: 75 * 384, stamp: timeOf(5), frameId: "velodyne" });
});

test("gives each sensor a topic, and passes over other traffic", async () => {
  const mixed = packets.flatMap((packet) => [udp(packet), udp(Buffer.alloc(512)), udp(packet, 202)]);
  const { recording, sizes } = await read(pcap(mixed));
  expect(recording.topics.map(({ topic }) => topic)).toEqual(
    [201, 202].map((host) => `/velodyne_192_168_1_${host}_2368/velodyne_packets`),
  );
  expect(sizes).toEqual([5, 5, 75, 75, 3, 3]);
});

test("reads records that straddle its windows, and joins a lone packet to its neighbour", async () => {
  const long = stream(902, { from: 35520 }).map((packet) => udp(packet));
  expect((await read(pcapng(long))).sizes).toEqual([76, ...Array(10).fill(75), 76]);
});

test.each([pcap, pcapng])("keeps the whole packets of cut-off capture %#", async (write) => {
  expect(await read(write(datagrams).subarray(0, -100))).toMatchObject({ sizes: [5, 75, 2], warnings: ["truncated"] });
});

test("refuses a damaged record, unless told to keep what precedes it", async () => {
  const file = pcap(datagrams);
  file.writeUInt32LE(2 ** 31, 24 + 10 * 1264 + 8);
  await expect(read(file)).rejects.toThrow(/record at byte 12664/);
  expect(await read(file, { skipDamaged: true })).toMatchObject({ sizes: [5, 5], warnings: ["damaged"] });
});

test("says why a capture has no data packets", async () => {
  await expect(read(pcap([udp(Buffer.alloc(1248))]))).rejects.toThrow(/no data packet.*Velodyne.*1248 bytes/);
  await expect(read(pcap([datagrams[0].subarray(0, 96)]))).rejects.toThrow(/only the start/);
  await expect(read(pcap(datagrams, { link: [105, []] }))).rejects.toThrow(/link type 105/);
});

test("leaves out the packet in which a power cut's zeros begin", async () => {
  const file = Buffer.from(pcap(datagrams));
  const { sizes, warnings } = await read(Buffer.concat([file.subarray(0, -700)], file.length + 3000));
  expect([sizes, warnings]).toEqual([[5, 75, 2], ["truncated"]]);
});
