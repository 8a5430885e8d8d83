import type { RawMessage } from "../../../src/codec/container.js";
import type { Sensor } from "../../../src/codec/sensor.js";
import { LIDAR_OPTIONS, type PacketOptions } from "../../shared/lidar/options.js";
import { RANGE_OPTIONS } from "../../shared/range-options.js";
import { isLidarPacket, isOfOtherUnit, sizesOf, trimmed } from "./packet.js";

// A first look that cannot fail. CDR has a header before the length.
function peek({ channel, data }: RawMessage): Uint8Array {
  return trimmed(data.subarray(channel.encoding === "cdr" ? 8 : 4));
}

/** `PacketMsg` of Ouster's drivers, which holds one packet. The IMU's packets have the same type. */
export const ouster: Sensor = {
  types: ["ouster_ros/PacketMsg", "ouster_sensor_msgs/PacketMsg", "ouster_msgs/PacketMsg"],
  isSecondary: true,
  options: { ...LIDAR_OPTIONS, ...RANGE_OPTIONS },
  accepts: (first) => first.topic.endsWith("lidar_packets") || isLidarPacket(peek(first)),
  isPicked(first, { calibration }: PacketOptions) {
    const [packet, format] = [peek(first), calibration?.ouster];
    return format !== undefined && packet.length === sizesOf(format).packet && !isOfOtherUnit(packet, format);
  },
  load: async (...given) => (await import("./wire.js")).loadDecoder(...given),
  loadCutter: async (channel) => (await import("./wire.js")).messageCutter(channel),
  loadPackets: async () => (await import("./wire.js")).OUSTER_PACKETS,
};
