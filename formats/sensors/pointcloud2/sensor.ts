import type { Channel } from "../../../src/codec/container.js";
import type { CloudSource } from "../../../src/codec/sensor.js";
import { decodePointCloud2 } from "../../../src/ros/pointcloud2/decode.js";
import { fromPointCloud2, type PointCloud2Like } from "../../../src/ros/pointcloud2/message.js";
import { shortTypeName } from "../../../src/ros/type-names.js";

const TYPE = "sensor_msgs/PointCloud2";

/** Whether a channel carries `sensor_msgs/PointCloud2` on one of the ROS wires. */
export function isPointCloud2({ type, encoding }: Channel): boolean {
  return shortTypeName(type) === TYPE && (encoding === "ros1" || encoding === "cdr");
}

/** PointCloud2 messages as clouds. On the ROS wires they need no definition. */
export const pointCloud2Source: CloudSource = {
  types: [TYPE],
  async load(channel, options) {
    const { encoding: wire } = channel;
    if (wire === "ros1" || wire === "cdr") {
      const settings = { wire, limits: options.limits, onWarning: options.onWarning } as const;
      return ({ data }) => decodePointCloud2(data, settings);
    }
    const decode = await (await import("../../../src/ros/messages/decode.js")).messageDecoder(channel);
    return ({ data }) => fromPointCloud2(decode(data) as PointCloud2Like, options);
  },
};
