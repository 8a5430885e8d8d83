import { decodeText } from "../../../src/bytes/text.js";
import type { RawMessage } from "../../../src/codec/container.js";
import type { Sensor } from "../../../src/codec/sensor.js";
import { PointfieldError } from "../../../src/errors.js";
import { wireOf } from "../../../src/ros/message-parts.js";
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

const { cellSize: _, ...CAMERA_OPTIONS } = DEPTH_OPTIONS;

/** `sensor_msgs/Image` whose encoding is one of depth, as REP 118 defines it. */
export const depthImage: Sensor = {
  types: ["sensor_msgs/Image"],
  options: { ...CAMERA_OPTIONS, ...DEPTH_TOPIC_OPTIONS },
  accepts: (first) => DEPTH_ENCODINGS.has(encodingIn(first) ?? ""),
  load: async (...given) => (await import("./decoder.js")).depthDecoder(...given),
};
