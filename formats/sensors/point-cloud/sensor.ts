import type { Sensor } from "../../../src/codec/sensor.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";
import type { PointCloudLike } from "./message.js";

/** `sensor_msgs/PointCloud`, the predecessor of PointCloud2, as its `.msg` file defines it. */
export const pointCloud: Sensor = {
  types: ["sensor_msgs/PointCloud"],
  async load(channel, options) {
    const { fromPointCloud } = await import("./message.js");
    const read = await objectReader<PointCloudLike>(channel);
    return ({ data }) => fromPointCloud(read(data), options);
  },
};
