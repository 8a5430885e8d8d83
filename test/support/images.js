// Small compressed images, for the tests and the fuzzer.
import { encode } from "fast-png";
import jpeg from "jpeg-js";

/** A PNG of these values, row by row. Sixteen bits make a `Uint16Array`. */
export function pngOf(width, channels, data) {
  const height = data.length / channels / width;
  return Buffer.from(encode({ width, height, channels, depth: 8 * data.BYTES_PER_ELEMENT, data }));
}

/** A JPEG whose pixel i has the red, green and blue of `colourAt(i)`. */
export function jpegOf(width, height, colourAt) {
  const data = Array.from({ length: width * height }, (_, i) => [...colourAt(i), 255]).flat();
  return jpeg.encode({ width, height, data }, 100).data;
}

/** The depths of the images below, which have 3 × 1 pixels. */
export const DEPTHS = Uint16Array.of(0, 5, 3);

const DEPTH_IMAGES = {
  png: pngOf(3, 1, DEPTHS),
  // One zero, two others: +5 is zigzag 10, in the nibbles A and 1, and -2 is 3.
  rvl: Buffer.from(Uint32Array.of(3, 1, 0x12a1_3000).buffer),
};

/** A compressedDepth message. As 32FC1, with the usual `a` and `b`, its depths are 2 and 3 metres. */
export function compressedDepth(encoding, codec, [a, b] = [12, -1]) {
  const data = Buffer.concat([Buffer.from(Float32Array.of(0, a, b).buffer), DEPTH_IMAGES[codec]]);
  return { format: `${encoding}; compressedDepth ${codec}`, data };
}

const header = { stamp: { sec: 1, nanosec: 0 }, frame_id: "eye" };

/** A message of a `CompressedImage` topic, for `writeRecording`. */
export function imageEntry(topic, image, logTime = 1_000_000_000n) {
  return { topic, type: "sensor_msgs/msg/CompressedImage", logTime, message: { header, ...image } };
}

/** A `CameraInfo` for the depth images, whose x is then the column times the depth over `fx`. */
export function infoEntry(topic, fx = 1) {
  const k = [fx, 0, 0, 0, 1, 0, 0, 0, 1];
  const roi = { x_offset: 0, y_offset: 0, width: 0, height: 0, do_rectify: false };
  const unset = { distortion_model: "", d: [], r: Array(9).fill(0), p: Array(12).fill(0), binning_x: 0, binning_y: 0 };
  const message = { header, width: 3, height: 1, k, roi, ...unset };
  return { topic, type: "sensor_msgs/msg/CameraInfo", logTime: 1_000_000_000n, message };
}

/** What a camera records: depth, its `CameraInfo`, and orange as a JPEG on `/rgb/image/compressed`. */
export function cameraEntries() {
  return [
    infoEntry("/depth/camera_info"),
    imageEntry("/rgb/image/compressed", {
      format: "rgb8; jpeg compressed bgr8",
      data: jpegOf(3, 1, () => [200, 101, 0]),
    }),
    imageEntry("/depth/image/compressedDepth", compressedDepth("32FC1", "png")),
  ];
}
