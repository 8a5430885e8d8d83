import { decodeText } from "../../../src/bytes/text.js";
import type { RawMessage } from "../../../src/codec/container.js";
import type { Sensor } from "../../../src/codec/sensor.js";
import { PointfieldError } from "../../../src/errors.js";
import { bytesFrom, wireOf } from "../../../src/ros/message-parts.js";
import { holdsDepth, readCompressedImage, whyDepthIsLost } from "./compressed-image.js";
import { DEPTH_ENCODINGS, readImage } from "./image.js";
import { DEPTH_OPTIONS, DEPTH_TOPIC_OPTIONS } from "./options.js";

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

/** The format and data of a compressed image. Both are empty where the message is damaged. */
function contentsOf({ channel, data }: RawMessage): [format: string, data: Uint8Array] {
  const wire = wireOf(channel);
  try {
    const image = wire ? readCompressedImage(data, wire) : Object(JSON.parse(decodeText(data)));
    return [String(image.format), bytesFrom(image.data ?? [])];
  } catch (error) {
    if (error instanceof PointfieldError || error instanceof SyntaxError) return ["", new Uint8Array(0)];
    throw error;
  }
}

const { cellSize: _, ...CAMERA_OPTIONS } = DEPTH_OPTIONS;

/** `sensor_msgs/Image` whose encoding is one of depth, as REP 118 defines it. */
export const depthImage: Sensor = {
  types: ["sensor_msgs/Image"],
  options: { ...CAMERA_OPTIONS, ...DEPTH_TOPIC_OPTIONS },
  accepts: (first) => DEPTH_ENCODINGS.has(encodingIn(first) ?? ""),
  load: async (...given) => (await import("./decoder.js")).depthDecoder(...given),
};

/** `sensor_msgs/CompressedImage` of depth: that of ROS's compressed_depth_image_transport, or a 16-bit grey PNG. */
export const compressedDepthImage: Sensor = {
  ...depthImage,
  types: ["sensor_msgs/CompressedImage"],
  isSecondary: true,
  isOnRequest: true,
  accepts: (first) => holdsDepth(...contentsOf(first)),
  whyRefused: (first) => whyDepthIsLost(...contentsOf(first)),
};
