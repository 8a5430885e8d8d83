import type { Sensor } from "../../../src/codec/sensor.js";
import { wireOf } from "../../../src/ros/message-parts.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";
import { RANGE_OPTIONS } from "../../shared/range-options.js";
import type { VelodyneScanLike } from "./decode.js";
import { VELODYNE_OPTIONS } from "./options.js";

/**
 * `velodyne_msgs/VelodyneScan`, whose packets each model's user manual defines. On the ROS wires it needs no
 * definition.
 */
export const velodyne: Sensor = {
  types: ["velodyne_msgs/VelodyneScan"],
  options: { ...VELODYNE_OPTIONS, ...RANGE_OPTIONS },
  async load(channel, { limits: _, ...options }) {
    const [{ fromVelodyneScan }, { decodeScan }] = await Promise.all([import("./decode.js"), import("./wire.js")]);
    const wire = wireOf(channel);
    const read = wire ? (data: Uint8Array) => decodeScan(data, wire) : await objectReader<VelodyneScanLike>(channel);
    return ({ data }) => fromVelodyneScan(read(data), options);
  },
  loadPackets: async () => (await import("./wire.js")).VELODYNE_PACKETS,
};
