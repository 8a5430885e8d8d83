import type { Pose } from "../cloud.js";
import type { RosTimeLike } from "./time.js";

/** A time in one of Foxglove's messages: as in ROS, or as Protobuf's `Timestamp`. */
export type FoxgloveTimeLike = RosTimeLike | { seconds?: number | bigint; nanos?: number };

/** The same time as ROS spells it. */
export function rosTimeOf(time: FoxgloveTimeLike | undefined): RosTimeLike | undefined {
  if (typeof time !== "object" || !time || "sec" in time || "secs" in time) return time as RosTimeLike;
  return { sec: Number(time.seconds ?? 0), nanosec: time.nanos ?? 0 };
}

/** A whole pose. Protobuf leaves out zeros, and a publisher that never set the orientation means no rotation. */
export function foxglovePose(position?: Partial<Pose["position"]>, orientation?: Partial<Pose["orientation"]>): Pose {
  const { x = 0, y = 0, z = 0, w = 0 } = orientation ?? {};
  const isUnset = [x, y, z, w].every((value) => value === 0);
  return {
    position: { x: position?.x ?? 0, y: position?.y ?? 0, z: position?.z ?? 0 },
    orientation: { x, y, z, w: isUnset ? 1 : w },
  };
}
