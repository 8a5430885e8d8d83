import { type CloudMetadata, metadataOf } from "../../../src/cloud.js";
import { warnOfUnknown } from "../../../src/codec/unknown-options.js";
import { counted, fail } from "../../../src/errors.js";
import type { Warn } from "../../../src/report.js";
import { type BytesLike, bytesFrom } from "../../../src/ros/message-parts.js";
import { type RosTimeLike, stampOf } from "../../../src/ros/time.js";
import { type PacketOptions, RETURNS } from "./options.js";

/** A lidar's packet: its bytes, or its message as any ROS client gives it. Only `size` bytes count. */
export type PacketLike =
  Uint8Array | { stamp?: RosTimeLike | bigint; data?: BytesLike; buf?: BytesLike; size?: number };

/** The packets of one sweep, alone or in a message with a header. */
export type PacketScanLike =
  | readonly PacketLike[]
  | { header?: { stamp?: RosTimeLike | bigint; frame_id?: string }; packets: readonly PacketLike[] };

/** A packet, and when it arrived, in nanoseconds since the epoch. */
export interface LidarPacket {
  readonly data: Uint8Array;
  readonly stamp?: bigint;
}

/** Hesai's older driver sends its table of angles as a packet that starts so. Its `size` leaves out that start. */
export const isTablePacket = (data: Uint8Array): boolean => data[0] === 0x47 && data[1] === 0x74;

const nanosecondsOf = (time: RosTimeLike | bigint | undefined): bigint | undefined =>
  time === undefined || typeof time === "bigint" ? time : stampOf(time);

/** Checks what a decoder is given. The stamp is the header's, or else the first packet's. */
export function openScan(
  scan: PacketScanLike,
  options: PacketOptions,
): { packets: LidarPacket[]; metadata: CloudMetadata } {
  warnOfUnknown(options, ["calibration", "returns", "range", "limits", "onWarning"]);
  if (!RETURNS.includes(options.returns ?? "both")) {
    fail("bad-argument", `\`returns\` is one of ${RETURNS.join(", ")}, not ${options.returns}`);
  }
  const { header, packets: given } = (Array.isArray(scan) ? { packets: scan } : { ...scan }) as Exclude<
    PacketScanLike,
    readonly unknown[]
  >;
  if (!Array.isArray(given)) fail("bad-argument", "expected an array of packets, or a message that has one");
  const packets = given.map((packet: PacketLike): LidarPacket => {
    if (ArrayBuffer.isView(packet)) return { data: bytesFrom(packet) };
    const data = bytesFrom((packet?.data ?? packet?.buf) as BytesLike);
    return { data: isTablePacket(data) ? data : data.subarray(0, packet.size), stamp: nanosecondsOf(packet.stamp) };
  });
  return {
    packets,
    metadata: metadataOf({ frameId: header?.frame_id, stamp: nanosecondsOf(header?.stamp) ?? packets[0]?.stamp }),
  };
}

/**
 * Each packet's seconds from the stamp, with a warning of gaps. A sensor's clock may be years off, so only its steps
 * count. `clocks` are its microseconds within the minute.
 */
export function packetTimes(
  packets: readonly LidarPacket[],
  clocks: readonly number[],
  stamp: bigint | undefined,
  onWarning: Warn | undefined,
): number[] {
  const between = (from?: bigint, to?: bigint): number => {
    const seconds = from && to ? Number(to - from) / 1e9 : 0;
    return Math.abs(seconds) < 1 ? seconds : 0;
  };
  let time = between(stamp, packets[0].stamp);
  const times = packets.map((packet, i) => {
    if (i === 0) return time;
    const ticks = (clocks[i] - clocks[i - 1]) / 1e6;
    const step = ticks - 60 * Math.round(ticks / 60);
    // A longer step is the clock being set.
    time += Math.abs(step) < 0.5 ? step : between(packets[i - 1].stamp, packet.stamp);
    return time;
  });
  const sorted = Float64Array.from(times).sort();
  const steps = sorted.subarray(1).map((later, i) => later - sorted[i]);
  const usual = steps.toSorted()[(steps.length - 1) >> 1];
  const lost = usual > 0 ? steps.reduce((sum, step) => sum + Math.max(0, Math.floor(step / usual + 0.25) - 1), 0) : 0;
  if (lost > 0) {
    const message = `the sweep lacks ${counted(lost, "packet")}, lost or outside the sensor's field of view`;
    onWarning?.({ code: "incomplete", message });
  }
  return times;
}
