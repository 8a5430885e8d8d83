import type { Sensor } from "../../../src/codec/sensor.js";
import type { ReportLoss } from "../../../src/report.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";
import { transformCloud } from "../../../src/transform.js";
import type { FoxglovePointCloudLike } from "./decode.js";

/** `foxglove.PointCloud`, as Foxglove's message schemas define it, in Protobuf, JSON or on a ROS wire. */
export const foxglove: Sensor = {
  types: ["foxglove.PointCloud", "foxglove/PointCloud", "foxglove_msgs/PointCloud"],
  async load(channel, options, { move }) {
    const { fromFoxglovePointCloud } = await import("./decode.js");
    const read = await objectReader<FoxglovePointCloudLike>(channel);
    return ({ data }) => {
      const { viewpoint, ...cloud } = fromFoxglovePointCloud(read(data), options);
      if (!viewpoint) return cloud;
      // The points lie relative to the pose, and a move to another frame must start from the message's own.
      const onLoss: ReportLoss = ({ message }) => options.onWarning?.({ code: "rounded", message });
      if (move) return { ...transformCloud(cloud, viewpoint, { ...move, onLoss }), viewpoint, isPlaced: true };
      const message = "its pose is kept as the viewpoint; `frame` also applies it to the points";
      options.onWarning?.({ code: "ignored", message });
      return { ...cloud, viewpoint };
    };
  },
};
