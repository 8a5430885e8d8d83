import { decodeText } from "../../../src/bytes/text.js";
import type { CloudSource } from "../../../src/codec/sensor.js";
import { PointfieldError } from "../../../src/errors.js";
import type { RawMessage } from "../../../src/io/recording/merge.js";
import { wireOf } from "../../../src/ros/message-parts.js";
import { usingOnly } from "../options-in-use.js";
import { DEPTH_ENCODINGS, readImage } from "./image.js";

function encodingIn({ channel, data }: RawMessage): string | undefined {
  const wire = wireOf(channel);
  if (!wire) return /"encoding"\s*:\s*"(\w+)"/.exec(decodeText(data))?.[1];
  try {
    return readImage(data, wire).encoding;
  } catch (error) {
    if (error instanceof PointfieldError) return undefined;
    throw error;
  }
}

/** Images whose encoding is one of depth. */
export const depthSource: CloudSource = usingOnly(
  {
    types: ["sensor_msgs/Image"],
    accepts: (first) => DEPTH_ENCODINGS.has(encodingIn(first) ?? ""),
    load: async (...given) => (await import("./decoder.js")).depthDecoder(...given),
  },
  ["intrinsics", "cameraInfo", "colorTopic", "depthScale", "maxDepth", "stride"],
);
