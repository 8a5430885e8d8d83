import type { Sensor } from "../../../src/codec/sensor.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";
import { COMPRESSED_TYPE, type CompressedPointCloud2Like, fromCompressedPointCloud2 } from "./message.js";

/** The `CompressedPointCloud2` of ROS's `point_cloud_transport` plugins, as their `.msg` files define it. */
export const compressedCloud: Sensor = {
  types: [COMPRESSED_TYPE, "draco_point_cloud_transport/CompressedPointCloud2"],
  isSecondary: true,
  async load(channel, options) {
    const read = await objectReader<CompressedPointCloud2Like>(channel);
    return ({ data }) => fromCompressedPointCloud2(read(data), options);
  },
  loadCompressor: async () => ({ type: COMPRESSED_TYPE, compress: (await import("./wire.js")).compressSerialized }),
};
