import { positiveNumber, wholeNumber } from "../../../src/codec/option-parsers.js";
import { declareOptions } from "../../../src/codec/option-spec.js";
import type { Intrinsics } from "./intrinsics.js";

/** How a depth image becomes a cloud. */
export interface DepthOptions {
  /** The camera. A PNG needs it; in a recording it replaces the `CameraInfo`. */
  intrinsics?: Intrinsics;
  /** Stored units to a metre. Default: 1000 for integers, 1 for floats. */
  depthScale?: number;
  /** A depth of this many metres or more counts as no reading. */
  maxDepth?: number;
  /** Takes every n-th pixel of every n-th row. */
  stride?: number;
  /** Reads a PNG as a height map whose pixels are this many metres apart. */
  cellSize?: number;
}

/** The other topics that belong to a recording's depth images. */
export interface DepthTopicOptions {
  /** Depth images: the topic of their `CameraInfo`, where it is not obvious. */
  cameraInfo?: string;
  /** Depth images: the topic of colour images that are registered to them. */
  colorTopic?: string;
}

const group = "Depth images";

/** The options of depth images, in a PNG or in a recording. */
export const DEPTH_OPTIONS = declareOptions<DepthOptions>(
  { group, purpose: "depth images" },
  {
    intrinsics: {
      value: "file",
      help: "the camera, as Open3D's JSON or ROS's YAML",
      parseFile: async (bytes) => (await import("./intrinsics.js")).parseIntrinsics(bytes),
    },
    depthScale: { value: "N", help: "stored units to a metre (default: 1000; 1 for floats)", parse: positiveNumber },
    maxDepth: { value: "metres", help: "readings from this depth on become NaN", parse: positiveNumber },
    stride: { value: "N", help: "only every N-th pixel of every N-th row", parse: wholeNumber },
    cellSize: {
      value: "metres",
      help: "read a PNG as a height map whose pixels are this far apart",
      parse: positiveNumber,
      purpose: "reading a PNG as a height map",
    },
  },
);

/** The options of depth images that only a recording has a use for. */
export const DEPTH_TOPIC_OPTIONS = declareOptions<DepthTopicOptions>(
  { group, purpose: "the depth images of a recording" },
  {
    cameraInfo: { value: "topic", help: "the topic of the CameraInfo (default: the image's own)" },
    colorTopic: { value: "topic", help: "colour the points from these registered images" },
  },
);
