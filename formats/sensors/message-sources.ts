import type { Channel } from "../../src/codec/container.js";
import type { CloudSource } from "../../src/codec/sensor.js";
import type { ReportLoss } from "../../src/report.js";
import type { FrameOptions } from "../../src/ros/frames/options.js";
import { wireOf } from "../../src/ros/message-parts.js";
import { transformCloud } from "../../src/transform.js";
import type { FoxglovePointCloudLike } from "./foxglove/decode.js";
import type { LaserScanLike } from "./laser-scan/decode.js";
import type { LivoxLike } from "./livox/decode.js";
import { usingOnly } from "./options-in-use.js";
import type { PointCloudLike } from "./point-cloud/message.js";

/** A function from a channel's bytes to objects that should be a `T`. */
export async function objectReader<T>(channel: Channel): Promise<(data: Uint8Array) => T> {
  return (await (await import("../../src/ros/messages/decode.js")).messageDecoder(channel)) as (data: Uint8Array) => T;
}

const laserScan: CloudSource = {
  types: ["sensor_msgs/LaserScan"],
  async load(channel, options) {
    const { fromLaserScan } = await import("./laser-scan/decode.js");
    const read = await objectReader<LaserScanLike>(channel);
    return ({ data }) => fromLaserScan(read(data), options);
  },
};

const pointCloud: CloudSource = {
  types: ["sensor_msgs/PointCloud"],
  async load(channel, options) {
    const { fromPointCloud } = await import("./point-cloud/message.js");
    const read = await objectReader<PointCloudLike>(channel);
    return ({ data }) => fromPointCloud(read(data), options);
  },
};

const livox: CloudSource = {
  types: ["livox_ros_driver", "livox_ros_driver2", "livox_ros2_driver", "livox_interfaces", "livox_interfaces2"].map(
    (name) => `${name}/CustomMsg`,
  ),
  async load(channel, options) {
    const { fromLivox, readLivox } = await import("./livox/decode.js");
    const wire = wireOf(channel);
    const read = wire ? (data: Uint8Array) => readLivox(data, wire) : await objectReader<LivoxLike>(channel);
    return ({ data }) => fromLivox(read(data), options);
  },
};

const foxglove: CloudSource = {
  types: ["foxglove.PointCloud", "foxglove/PointCloud", "foxglove_msgs/PointCloud"],
  async load(channel, options) {
    const { fromFoxglovePointCloud } = await import("./foxglove/decode.js");
    const read =
      channel.encoding === "protobuf"
        ? (await import("./foxglove/protobuf.js")).readFoxgloveProtobuf
        : await objectReader<FoxglovePointCloudLike>(channel);
    return ({ data }) => {
      const { viewpoint, ...cloud } = fromFoxglovePointCloud(read(data), options);
      if (!viewpoint) return cloud;
      const { frame, float64 } = options as FrameOptions;
      // The points lie relative to the pose, and a move to another frame must start from the message's own.
      const onLoss: ReportLoss = ({ message }) => options.onWarning?.({ code: "rounded", message });
      if (frame !== undefined) return { ...transformCloud(cloud, viewpoint, { float64, onLoss }), viewpoint };
      const message = "its pose is kept as the viewpoint; --frame also applies it to the points";
      options.onWarning?.({ code: "ignored", message });
      return { ...cloud, viewpoint };
    };
  },
};

/** The types of which one message is one cloud, with no need of any other. */
export const MESSAGE_SOURCES: readonly CloudSource[] = [
  usingOnly(laserScan, ["range"]),
  usingOnly(pointCloud, []),
  usingOnly(livox, ["range"]),
  usingOnly(foxglove, []),
];
