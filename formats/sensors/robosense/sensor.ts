import type { Sensor } from "../../../src/codec/sensor.js";
import { LIDAR_OPTIONS } from "../../shared/lidar/options.js";
import { RANGE_OPTIONS } from "../../shared/range-options.js";

/** Messages that hold a turn of a RoboSense's packets. */
export const roboSense: Sensor = {
  types: ["robosense_msgs/RobosenseScan", "rslidar_msgs/rslidarScan"],
  isSecondary: true,
  options: { ...LIDAR_OPTIONS, ...RANGE_OPTIONS },
  load: async (...given) => (await import("./wire.js")).loadDecoder(...given),
};

/** The messages of the maker's driver, which hold one packet each. */
export const roboSensePackets: Sensor = {
  ...roboSense,
  types: ["rslidar_msg/RslidarPacket", "rslidar_sdk/RslidarPacket"],
  loadCutter: async (channel) => (await import("./wire.js")).messageCutter(channel),
  loadPackets: async () => (await import("./wire.js")).ROBOSENSE_PACKETS,
};
