import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { DEPTH_OPTIONS } from "../sensors/depth/options.js";
import { PNG_SIGNATURE } from "../shared/images/signatures.js";

const options = {
  ...DEPTH_OPTIONS,
  // A height map has no camera.
  intrinsics: { ...DEPTH_OPTIONS.intrinsics, yieldsTo: "cellSize" },
  maxDepth: { ...DEPTH_OPTIONS.maxDepth, yieldsTo: "cellSize" },
};

/**
 * PNG, as ISO/IEC 15948 specifies it. Read, it is a 16-bit grey image of depths or heights. Written, it is a picture
 * of the cloud.
 */
export const png: CloudFormat = {
  kind: "cloud",
  name: "png",
  holds: ["shape"],
  extensions: [".png"],
  matches: (start) => hasMagic(start, PNG_SIGNATURE),
  naming: "ros",
  reader: { options, load: async () => (await import("./decode.js")).openPng },
  writer: {
    kind: "picture",
    load: async () => (await import("./encode.js")).encodePng,
  },
  messageWriter: {
    kind: "images",
    types: [
      "sensor_msgs/Image",
      "sensor_msgs/CompressedImage",
      "foxglove.RawImage",
      "foxglove.CompressedImage",
      "foxglove_msgs/RawImage",
      "foxglove_msgs/CompressedImage",
    ],
    load: async () => (await import("./image-files.js")).imageFileOf,
  },
};
