import { nameList } from "../../codec/option-parsers.js";
import { declareOptions, pickOptions } from "../../codec/option-spec.js";
import type { PointTimeOptions } from "../../deskew.js";
import { fail } from "../../errors.js";
import type { Limits } from "../../limits.js";
import type { Trajectory } from "./trajectory.js";
import type { TransformTree } from "./tree.js";

/** The frame that clouds are moved to, and where the transforms come from. */
export interface FrameOptions extends PointTimeOptions {
  /** Moves points and normals to this frame, as it lay at each cloud's stamp. */
  frame?: string;
  /** A URDF's text or bytes, or a tree. Where it gives a frame a parent, it replaces what the recording says. */
  urdf?: string | Uint8Array | TransformTree;
  /** The topics of the transforms. Default: `tf` and `tf_static` in every namespace. */
  tfTopic?: string | readonly string[];
  /** Stores the moved x, y and z as float64. Coordinates in the millions need it. */
  float64?: boolean;
  /** Moves each point by the pose at its own time. Without `frame`, the cloud stays in the sensor's frame at its stamp. */
  deskew?: boolean;
  /** A topic of odometry or stamped poses, which replace what `/tf` says of the vehicle's place. */
  poseTopic?: string;
  /** The same from a TUM or KITTI file's text or bytes, or as `parseTrajectory` gives them. They lie in `frame`. */
  trajectory?: string | Uint8Array | Trajectory;
  /** The frame whose poses those are. Default: the one that the messages name, or else the clouds' own. */
  poseFrame?: string;
  /** Leaves out, with a warning, each cloud that lies outside the poses' times. */
  skipUnposed?: boolean;
}

/** The same options with their files parsed. */
export interface ResolvedFrameOptions extends FrameOptions {
  urdf?: TransformTree;
  trajectory?: Trajectory;
}

const WHEN_MOVING = { needs: "frame", orElse: "deskew" };

/** The options of a change of frame. */
export const FRAME_OPTIONS = declareOptions<FrameOptions>(
  { group: "Frames", purpose: "moving clouds to a `frame`", isRefusedIfUnused: true },
  {
    frame: { value: "name", help: "move points and normals to this frame, by /tf, /tf_static and --urdf" },
    urdf: {
      value: "file",
      help: "take transforms from this robot's fixed joints",
      ...WHEN_MOVING,
      // The bytes are kept because, unlike a tree, they can be sent to a page or a worker.
      async parseFile(bytes) {
        await (await import("./urdf.js")).parseUrdf(bytes);
        return bytes;
      },
    },
    tfTopic: {
      value: "topics",
      help: "the topics of the transforms (default: every tf and tf_static)",
      parse: nameList,
      ...WHEN_MOVING,
      purpose: "the transforms of a recording",
    },
    float64: { help: "store the moved x, y and z as float64, as coordinates in the millions need", ...WHEN_MOVING },
    deskew: { help: "move each point by the pose at its own time, which undoes the sensor's motion in a sweep" },
    timeField: { value: "name", help: "the field of the points' times (default: the driver's)", needs: "deskew" },
    timeUnit: {
      value: "unit",
      help: "their unit (default: told by their type and values)",
      choices: ["s", "ms", "us", "ns"],
      needs: "deskew",
    },
    poseTopic: {
      value: "topic",
      help: "take poses from this topic of odometry or stamped poses",
      ...WHEN_MOVING,
      yieldsTo: "trajectory",
      purpose: "the poses of a recording",
    },
    trajectory: {
      value: "file",
      help: "take poses from this TUM or KITTI file",
      ...WHEN_MOVING,
      async parseFile(bytes) {
        (await import("./trajectory.js")).parseTrajectory(bytes);
        return bytes;
      },
    },
    poseFrame: {
      value: "name",
      help: "the frame whose poses those are (default: the odometry's child, or the clouds')",
      needs: "trajectory",
      orElse: "poseTopic",
    },
    skipUnposed: { help: "warn of a cloud outside the poses' times and go on", ...WHEN_MOVING },
  },
);

/** Whether the options move clouds at all. */
export function movesClouds({ frame, deskew }: FrameOptions): boolean {
  return frame !== undefined || Boolean(deskew);
}

/** The same options, checked, and with their files parsed once for all the clouds that follow. */
export async function resolveFrameOptions(given: FrameOptions & { limits?: Limits }): Promise<ResolvedFrameOptions> {
  const { urdf, trajectory, ...options } = pickOptions(given, FRAME_OPTIONS);
  if (options.frame === "") fail("bad-argument", "`frame` needs the name of a frame");
  return {
    ...options,
    ...(urdf !== undefined && { urdf: await (await import("./move.js")).treeOf(urdf) }),
    ...(trajectory !== undefined && {
      trajectory: (await import("./trajectory.js")).trajectoryOf(trajectory, given.limits),
    }),
  };
}
