import type { CloudSource } from "../../../src/codec/sensor.js";
import type { VelodyneScanLike } from "./decode.js";

/** `VelodyneScan` messages as clouds. On the ROS wires they need no definition. */
export const velodyneSource: CloudSource = {
  types: ["velodyne_msgs/VelodyneScan"],
  async load(channel, options) {
    const { fromVelodyneScan } = await import("./decode.js");
    const { encoding } = channel;
    if (encoding === "ros1" || encoding === "cdr") {
      const { decodeScan } = await import("./wire.js");
      return ({ data }) => fromVelodyneScan(decodeScan(data, encoding), options);
    }
    const decode = await (await import("../../../src/ros/messages/decode.js")).messageDecoder(channel);
    return ({ data }) => fromVelodyneScan(decode(data) as VelodyneScanLike, options);
  },
};
