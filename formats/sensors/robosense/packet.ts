// A Helios sends data packets (MSOP) of a header and 12 blocks, and now and then its angles (DIFOP). All is big-endian.

import { hasMagic } from "../../../src/bytes/text.js";
import { fail } from "../../../src/errors.js";
import { laserAt } from "../../shared/lidar/angle-table.js";
import type { LidarCalibration } from "../../shared/lidar/lasers.js";

/** The size of either kind of packet, and the shape of a data packet. */
export const [PACKET_BYTES, BLOCKS_AT, BLOCKS, BLOCK_BYTES, LASERS] = [1248, 42, 12, 100, 32];

const [FAMILY_AT, HELIOS, HELIOS_16P] = [30, 6, 3];
const [ELEVATIONS_AT, AZIMUTHS_AT] = [468, 564];

/** Whether a packet holds the sensor's settings and angles. */
export const isDifop = (data: Uint8Array): boolean => data.length >= PACKET_BYTES && hasMagic(data, "\xa5\xff\x00\x5a");

/** Whether a packet holds the readings of any RoboSense model, read or not. */
export const isMsop = (data: Uint8Array): boolean =>
  hasMagic(data, "\x55\xaa\x05") || hasMagic(data, "\x55\xaa\x5a\xa5");

/** A block's azimuth, in hundredths of a degree. */
export function azimuthOf(data: Uint8Array, block: number): number {
  const at = BLOCKS_AT + block * BLOCK_BYTES + 2;
  return (data[at] << 8) | data[at + 1];
}

function otherModelOf(data: Uint8Array): string | undefined {
  if (data[2] === 0x5a) return "M series";
  if (data[3] !== 0x5a) return "RS-16, RS-32 or Bpearl";
  if (data[BLOCKS_AT] !== 0xff || data[BLOCKS_AT + 1] !== 0xee) return "Ruby or Airy";
  // Some firmware has a reserved byte before the family.
  const at = data[FAMILY_AT] === 0 ? FAMILY_AT + 1 : FAMILY_AT;
  if (data[at] !== HELIOS) return `Bpearl or other model of type ${data[at]}`;
  return data[at + 1] === HELIOS_16P ? "Helios-16P" : undefined;
}

/** Refuses all but a whole data packet of a Helios with 32 lasers. */
export function checkPacket(data: Uint8Array, index: number): void {
  if (!isMsop(data)) fail("bad-data", `packet ${index} is no RoboSense packet`);
  const other = data.length > BLOCKS_AT + 1 && otherModelOf(data);
  if (other) fail("unsupported", `RoboSense's ${other} is not read, only the Helios with 32 lasers`);
  if (data.length !== PACKET_BYTES)
    fail("bad-data", `packet ${index} has ${data.length} bytes, but a Helios sends ${PACKET_BYTES}`);
}

/** The angles in a DIFOP packet, unless they are unset or those of only 16 lasers. */
export function anglesOf(data: Uint8Array): LidarCalibration | undefined {
  const degrees = (at: number): number => ((data[at] ? -1 : 1) * ((data[at + 1] << 8) | data[at + 2])) / 100;
  const angles = Array.from({ length: LASERS }, (_, i) => [
    degrees(ELEVATIONS_AT + 3 * i),
    degrees(AZIMUTHS_AT + 3 * i),
  ]);
  const isSet =
    angles.flat().every((angle) => Math.abs(angle) <= 90) &&
    new Set(angles.map(([elevation]) => elevation)).size > LASERS / 2 + 1;
  return isSet ? { lasers: angles.map(([elevation, azimuth]) => laserAt(elevation, azimuth)) } : undefined;
}
