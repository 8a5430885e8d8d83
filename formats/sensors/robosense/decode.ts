import { dataViewOf } from "../../../src/bytes/allocate.js";
import type { Cloud } from "../../../src/cloud.js";
import { fail } from "../../../src/errors.js";
import { lasersFor } from "../../shared/lidar/angle-table.js";
import { bestEcho, cloudOf, echoChoice, roomFor, XYZIRT } from "../../shared/lidar/blocks.js";
import type { PacketOptions } from "../../shared/lidar/options.js";
import { openScan, type PacketScanLike, packetTimes } from "../../shared/lidar/packets.js";
import { checkedRange } from "../../shared/range-options.js";
import { anglesOf, azimuthOf, BLOCK_BYTES, BLOCKS, BLOCKS_AT, checkPacket, isDifop, LASERS } from "./packet.js";

const FULL_TURN = 36000;
const RADIANS_PER_UNIT = (2 * Math.PI) / FULL_TURN;
const [SECONDS_AT, MICROSECONDS_AT] = [22, 26];
const [FIRING_SECONDS, LASER_SECONDS] = [55.56e-6, 1.73e-6];
const [METRES_PER_UNIT, LENS_METRES] = [0.0025, 0.03498];
// Readings count above 0.1 m.
const NEAREST_UNITS = 41;
// No sensor turns this far between firings: a larger step is the gap in a limited field of view.
const LARGEST_STEP = 100;

/**
 * The XYZIRT cloud of the packets of a RoboSense Helios with 32 lasers. Its angles come from `calibration`, or from a
 * DIFOP packet among them. `ring` counts from the lowest laser.
 */
export function fromRoboSenseScan(scan: PacketScanLike, options: PacketOptions = {}): Cloud {
  const { packets: all, metadata } = openScan(scan, options);
  const packets = all.filter(({ data }) => !isDifop(data));
  const points = roomFor(packets.length * BLOCKS * LASERS, options);
  if (packets.length === 0) return cloudOf(points, 0, metadata);
  for (const [index, { data }] of packets.entries()) checkPacket(data, index);
  const calibration =
    options.calibration ??
    all.map(({ data }) => (isDifop(data) ? anglesOf(data) : undefined)).find(Boolean) ??
    fail(
      "bad-argument",
      "no DIFOP packet gives the angles of 32 lasers: give the RoboSense's angle.csv with `calibration`",
    );
  const lasers = lasersFor("Helios", LASERS, calibration);
  const beams = lasers.map(({ elevation, rotation }) => ({
    ahead: Math.cos(elevation) * Math.cos(rotation),
    left: Math.cos(elevation) * Math.sin(rotation),
    up: Math.sin(elevation),
    ring: lasers.filter((other) => other.elevation < elevation).length,
  }));
  const views = packets.map(({ data }) => dataViewOf(data));
  const clocks = views.map((view) => (view.getUint32(SECONDS_AT) % 60) * 1e6 + view.getUint32(MICROSECONDS_AT));
  const times = packetTimes(packets, clocks, metadata.stamp, options.onWarning);
  const { min, max } = checkedRange(options.range);
  let [to, step] = [0, 0];

  for (const [index, { data }] of packets.entries()) {
    const view = views[index];
    // With two returns, blocks come in pairs of one azimuth.
    const echoes = azimuthOf(data, 0) === azimuthOf(data, 1) ? 2 : 1;
    const { only, rivals } = echoChoice(echoes, options.returns);
    for (let block = 0; block < BLOCKS; block++) {
      if (only !== undefined && block % echoes !== only) continue;
      const azimuth = azimuthOf(data, block);
      if (azimuth > FULL_TURN)
        fail("bad-data", `block ${block} of packet ${index} has an azimuth of ${azimuth / 100} degrees`);
      const turn = block + echoes < BLOCKS ? (azimuthOf(data, block + echoes) - azimuth + FULL_TURN) % FULL_TURN : step;
      if (turn <= LARGEST_STEP) step = turn;
      for (let laser = 0; laser < LASERS; laser++) {
        const first = BLOCKS_AT + block * BLOCK_BYTES + 4 + 3 * laser;
        const at = bestEcho(view, first, rivals, BLOCK_BYTES, options.returns === "last", false);
        const units = view.getUint16(at);
        const distance = units * METRES_PER_UNIT;
        if (units < NEAREST_UNITS || distance < min || distance > max) continue;
        const { ahead, left, up, ring } = beams[laser];
        const angle = (azimuth + (step * laser * LASER_SECONDS) / FIRING_SECONDS) * RADIANS_PER_UNIT;
        const sin = Math.sin(angle);
        const cos = Math.cos(angle);
        const out = distance * ahead + LENS_METRES;
        points.setFloat32(to + XYZIRT.x, out * cos + distance * left * sin, true);
        points.setFloat32(to + XYZIRT.y, distance * left * cos - out * sin, true);
        points.setFloat32(to + XYZIRT.z, distance * up, true);
        points.setFloat32(to + XYZIRT.intensity, data[at + 2], true);
        points.setUint16(to + XYZIRT.ring, ring, true);
        points.setFloat32(
          to + XYZIRT.time,
          times[index] + Math.floor(block / echoes) * FIRING_SECONDS + laser * LASER_SECONDS,
          true,
        );
        to += XYZIRT.step;
      }
    }
  }
  return cloudOf(points, to, metadata);
}
