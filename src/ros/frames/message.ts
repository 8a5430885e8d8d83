import type { Pose } from "../../cloud.js";
import { fail } from "../../errors.js";
import { type FoxgloveTimeLike, foxglovePose, rosTimeOf } from "../foxglove-parts.js";
import { type RosTimeLike, stampOf } from "../time.js";

/** A `geometry_msgs/TransformStamped` as any ROS client spells it. */
export interface TransformStampedLike {
  header: { stamp: RosTimeLike; frame_id: string };
  child_frame_id: string;
  transform: { translation: Pose["position"]; rotation: Pose["orientation"] };
}

/** A `foxglove.FrameTransform`. Without a timestamp it is static. */
export interface FrameTransformLike {
  timestamp?: FoxgloveTimeLike;
  parent_frame_id: string;
  child_frame_id: string;
  translation?: Partial<Pose["position"]>;
  rotation?: Partial<Pose["orientation"]>;
}

/** A `tf2_msgs/TFMessage` or a `foxglove.FrameTransforms`, or one of their transforms. */
export type TransformMessageLike =
  { transforms: readonly (TransformStampedLike | FrameTransformLike)[] } | TransformStampedLike | FrameTransformLike;

/** The pose of `child` in `parent`. */
export interface StampedPose {
  readonly parent: string;
  readonly child: string;
  readonly pose: Pose;
  readonly stamp: bigint | undefined;
}

/** The transforms of a message. Their names and numbers are left for the tree to judge. */
export function transformsIn(message: TransformMessageLike): StampedPose[] {
  const { transforms = [message] } = Object(message) as { transforms?: unknown };
  return Array.isArray(transforms) ? transforms.map((each) => stampedPose(Object(each))) : refuse();
}

function stampedPose(given: Partial<TransformStampedLike & FrameTransformLike>): StampedPose {
  const { header, transform, child_frame_id: child, parent_frame_id: parent = header?.frame_id } = given;
  if (typeof parent !== "string" || typeof child !== "string") refuse();
  if (!header) {
    const time = rosTimeOf(given.timestamp);
    return {
      parent,
      child,
      pose: foxglovePose(given.translation, given.rotation),
      stamp: time ? stampOf(time) : undefined,
    };
  }
  if (!header.stamp || !transform) refuse();
  const pose = { position: transform.translation, orientation: transform.rotation };
  return { parent, child, pose, stamp: stampOf(header.stamp) };
}

function refuse(): never {
  return fail(
    "bad-data",
    "the message holds no list of geometry_msgs/TransformStamped, and no foxglove.FrameTransform",
  );
}
