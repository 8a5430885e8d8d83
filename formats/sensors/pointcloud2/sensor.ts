import type { Sensor } from "../../../src/codec/sensor.js";
import { wireOf } from "../../../src/ros/message-parts.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";
import { decodePointCloud2 } from "../../../src/ros/pointcloud2/decode.js";
import type { PointCloud2Like } from "../../../src/ros/pointcloud2/message.js";
import { fromPointCloud2 } from "../../../src/ros/pointcloud2/message.js";

/** `sensor_msgs/PointCloud2`, as its `.msg` file defines it. On the ROS wires it needs no definition. */
export const pointCloud2: Sensor = {
  types: ["sensor_msgs/PointCloud2"],
  async load(channel, options) {
    const wire = wireOf(channel);
    if (wire) {
      const settings = { ...options, wire };
      return ({ data }) => decodePointCloud2(data, settings);
    }
    const read = await objectReader<PointCloud2Like>(channel);
    return ({ data }) => fromPointCloud2(read(data), options);
  },
};
