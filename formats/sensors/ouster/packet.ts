// A LEGACY packet is 16 columns. Any other is a header, its columns and a footer. Neither names its layout.

import { dataViewOf } from "../../../src/bytes/allocate.js";
import type { SweepCutter } from "../../../src/codec/sensor.js";
import type { OusterFormat } from "../../shared/lidar/lasers.js";

/** The sizes of the header, of the footer too, and of what a column has before its pixels. */
export const [HEADER_BYTES, COLUMN_HEAD_BYTES, LEGACY_HEAD_BYTES] = [32, 12, 16];

/** The size of a pixel, by the name of each profile that is read. */
export const PIXEL_BYTES: ReadonlyMap<string, number> = new Map([
  ["LEGACY", 12],
  ["RNG19_RFL8_SIG16_NIR16", 12],
  ["RNG19_RFL8_SIG16_NIR16_DUAL", 16],
  ["RNG15_RFL8_NIR8", 4],
  ["RNG15_RFL8_NIR8_DUAL", 8],
  ["FUSA_RNG15_RFL8_NIR8_DUAL", 8],
]);

const LEGACY_BYTES = [3392, 6464, 12608, 24896];

/** The sizes of a column and of a packet. NaN for an unknown profile. */
export function sizesOf({ profile, pixelShifts, columnsPerPacket }: OusterFormat): { column: number; packet: number } {
  const isLegacy = profile === "LEGACY";
  const column =
    pixelShifts.length * Number(PIXEL_BYTES.get(profile)) + (isLegacy ? LEGACY_HEAD_BYTES + 4 : COLUMN_HEAD_BYTES);
  return { column, packet: columnsPerPacket * column + (isLegacy ? 0 : 2 * HEADER_BYTES) };
}

/** A packet without the spare byte that the ROS 1 driver once added. */
export function trimmed(packet: Uint8Array): Uint8Array {
  return packet.length % 4 === 1 ? packet.subarray(0, -1) : packet;
}

/** Whether a payload has the shape of a lidar packet of any profile. */
export function isLidarPacket(packet: Uint8Array): boolean {
  const view = dataViewOf(packet);
  if (LEGACY_BYTES.includes(packet.length)) return [0, -1].includes(view.getInt32(packet.length / 16 - 4));
  return (
    packet[0] === 1 &&
    [16, 8, 4].some((columns) => {
      const size = (packet.length - 2 * HEADER_BYTES) / columns;
      if (size < 64 || size % 64 !== COLUMN_HEAD_BYTES) return false;
      const [first, second] = [HEADER_BYTES + 8, HEADER_BYTES + size + 8];
      const areValid = packet[first + 2] & packet[second + 2] & 1;
      return !areValid || view.getUint16(second, true) === view.getUint16(first, true) + 1;
    })
  );
}

/** What the packets of one sweep share. Both kinds of header have the frame id and the initialization id in bytes 1 to 7. */
export function frameOf(packet: Uint8Array): string {
  if (!LEGACY_BYTES.includes(packet.length)) return packet.subarray(1, 8).join();
  // A column outside the window may be all zeros.
  const size = packet.length / 16;
  let at = 0;
  while (at + size < packet.length && packet[at + size - 1] === 0) at += size;
  return packet.subarray(at + 10, at + 12).join();
}

/** Whether a packet is from another unit than the metadata, where both tell. The kinds of header differ in its place. */
export function isOfOtherUnit(packet: Uint8Array, { profile, serialNumber }: OusterFormat): boolean {
  if (profile === "LEGACY" || !serialNumber) return false;
  const serials = [7, 11].map((at) => packet.subarray(at, at + 5).reduceRight((sum, byte) => sum * 256 + byte, 0));
  return serials[0] !== 0 && !serials.includes(serialNumber);
}

/** Starts a sweep at each new frame. A late packet of the frame before starts none. */
export function frameCutter(): SweepCutter {
  let [before, current] = ["", ""];
  return (packet) => {
    const frame = frameOf(packet);
    if (frame === current || frame === before) return false;
    [before, current] = [current, frame];
    return true;
  };
}
