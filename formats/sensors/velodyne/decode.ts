import { type Cloud, headerOf, metadataOf } from "../../../src/cloud.js";
import type { DecodeOptions } from "../../../src/codec/options.js";
import { warnOfUnknown } from "../../../src/codec/unknown-options.js";
import { fail, located } from "../../../src/errors.js";
import { bytesFrom } from "../../../src/ros/message-parts.js";
import type { RosTimeLike } from "../../../src/ros/time.js";
import { stampOf } from "../../../src/ros/time.js";
import { VelodyneXYZIRT } from "../../../src/typed/presets.js";
import type { RangeOptions } from "../../shared/range-options.js";
import { RANGE_OPTIONS } from "../../shared/range-options.js";
import { calibrationFor } from "./channels.js";
import { modelOf } from "./detect.js";
import { arrangementOf, MODELS, type Model } from "./models.js";
import type { VelodyneOptions } from "./options.js";
import { VELODYNE_OPTIONS } from "./options.js";
import { clockBetween, PACKET_BYTES, type Packet } from "./packet.js";
import { Unpacker } from "./unpack.js";

/** A data packet: its bytes, or a `velodyne_msgs/VelodynePacket` as any ROS client gives it. */
export type VelodynePacketLike =
  Uint8Array | { stamp?: RosTimeLike | bigint; data: Uint8Array | readonly number[] | string };

/** How `fromVelodyneScan` reads packets. */
export interface VelodyneScanOptions extends VelodyneOptions, RangeOptions, Pick<DecodeOptions, "onWarning"> {}

const OPTION_NAMES = [...Object.keys({ ...VELODYNE_OPTIONS, ...RANGE_OPTIONS }), "onWarning"];

/** A `velodyne_msgs/VelodyneScan` as any ROS client gives it. */
export interface VelodyneScanLike {
  header?: { stamp?: RosTimeLike | bigint; frame_id?: string };
  packets: readonly VelodynePacketLike[];
}

const LONGEST_PAUSE_MICROSECONDS = 1e6;

/** The XYZIRT cloud of a `VelodyneScan` message, or of data packets as they came off the network. */
export function fromVelodyneScan(
  scan: VelodyneScanLike | readonly VelodynePacketLike[],
  options: VelodyneScanOptions = {},
): Cloud {
  warnOfUnknown(options, OPTION_NAMES);
  const message: VelodyneScanLike = Array.isArray(scan) ? { packets: scan } : (scan as VelodyneScanLike);
  if (!Array.isArray(message?.packets)) fail("bad-argument", "expected a VelodyneScan message or an array of packets");
  const packets = message.packets.map(packetOf);
  const stamp = nanosecondsOf(message.header?.stamp) ?? packets[0]?.stamp;
  const data = packets.length > 0 ? unpack(packets, stamp, options) : new Uint8Array(0);
  const header = headerOf(VelodyneXYZIRT, { width: data.length / VelodyneXYZIRT.pointStep, height: 1 });
  return { ...header, ...metadataOf({ frameId: message.header?.frame_id, stamp }), isDense: true, data };
}

function unpack(packets: readonly Packet[], stamp: bigint | undefined, options: VelodyneScanOptions): Uint8Array {
  const name = modelOf(packets, options.model, options.onWarning);
  const unpacker = new Unpacker(packets.length, calibrationFor(name, options.calibration), options);
  const times = startTimes(packets, stamp, MODELS[name]);
  let hasConfidence = false;
  for (const [index, { data }] of packets.entries()) {
    try {
      const arrangement = arrangementOf(data, MODELS[name]);
      hasConfidence ||= arrangement.hasConfidence;
      unpacker.add(data, arrangement, times[index], packets[index + 1]?.data);
    } catch (error) {
      throw located(error, `packet ${index}`);
    }
  }
  if (hasConfidence) {
    options.onWarning?.({ code: "ignored", message: "the confidence bits of return mode 0x3b are left out" });
  }
  return unpacker.data;
}

// Seconds from the stamp. Arrival times jitter by milliseconds, so the sensor's clock spaces packets where it runs.
function startTimes(packets: readonly Packet[], stamp: bigint | undefined, model: Model): number[] {
  const first = packets[0].stamp;
  let time = first && stamp ? Number(first - stamp) / 1e9 : 0;
  return packets.map((packet, index) => {
    if (index > 0) time += secondsBetween(packets[index - 1], packet, model);
    return time;
  });
}

function secondsBetween(earlier: Packet, later: Packet, model: Model): number {
  const ticks = clockBetween(earlier.data, later.data);
  if (ticks !== 0 && Math.abs(ticks) < LONGEST_PAUSE_MICROSECONDS) return ticks / 1e6;
  if (earlier.stamp && later.stamp) return Number(later.stamp - earlier.stamp) / 1e9;
  const { cycles, timing } = arrangementOf(earlier.data, model);
  return (cycles * timing.cycleTime) / 1e6;
}

function nanosecondsOf(time: RosTimeLike | bigint | undefined): bigint | undefined {
  return time === undefined || typeof time === "bigint" ? time : stampOf(time);
}

function packetOf(packet: VelodynePacketLike, index: number): Packet {
  const { data: given, stamp } = ArrayBuffer.isView(packet) ? { data: packet, stamp: undefined } : { ...packet };
  const data = bytesFrom(given);
  if (data.length !== PACKET_BYTES) {
    fail("bad-data", `packet ${index} has ${data.length} bytes, but a Velodyne data packet has ${PACKET_BYTES}`);
  }
  return { data, stamp: nanosecondsOf(stamp) };
}
