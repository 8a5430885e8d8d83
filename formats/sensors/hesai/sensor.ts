import type { Sensor } from "../../../src/codec/sensor.js";
import { LIDAR_OPTIONS } from "../../shared/lidar/options.js";
import { RANGE_OPTIONS } from "../../shared/range-options.js";

/** The scans of Hesai's drivers and of Nebula, whose packets each model's user manual defines. */
export const hesai: Sensor = {
  types: ["pandar_msgs/PandarScan", "hesai_lidar/PandarScan", "hesai_ros_driver/UdpFrame", "nebula_msgs/NebulaPackets"],
  isSecondary: true,
  options: { ...LIDAR_OPTIONS, ...RANGE_OPTIONS },
  load: async (channel, options) => (await import("./wire.js")).scanDecoder(channel, options),
  loadPackets: async () => (await import("./wire.js")).HESAI_PACKETS,
};
