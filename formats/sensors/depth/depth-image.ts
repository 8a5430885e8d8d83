import { dataViewOf } from "../../../src/bytes/allocate.js";
import type { Cloud } from "../../../src/cloud.js";
import { fail } from "../../../src/errors.js";
import { headerMetadata } from "../../../src/ros/message-parts.js";
import { checkPositive, emptyGrid } from "./grid.js";
import { DEPTH_ENCODINGS, encodingOf, type ImageLike, rowsOf } from "./image.js";
import type { Intrinsics } from "./intrinsics.js";
import { type CameraInfoLike, intrinsicsOf } from "./intrinsics.js";
import type { DepthOptions } from "./options.js";

/** How `fromDepthImage` reads an image. */
export interface DepthImageOptions extends Pick<DepthOptions, "depthScale" | "maxDepth" | "stride"> {
  /** An image of the same size, registered to the depth. It becomes the field `rgb`. */
  color?: ImageLike;
}

/** The bytes of a pixel, and where red, green and blue start in it. */
const COLOUR_ENCODINGS = new Map([
  ["rgb8", [3, 0, 1, 2]],
  ["bgr8", [3, 2, 1, 0]],
  ["rgba8", [4, 0, 1, 2]],
  ["bgra8", [4, 2, 1, 0]],
  ["mono8", [1, 0, 0, 0]],
  ["rgb16", [6, 0, 2, 4]],
  ["bgr16", [6, 4, 2, 0]],
  ["rgba16", [8, 0, 2, 4]],
  ["bgra16", [8, 4, 2, 0]],
]);

/**
 * The organized cloud of a depth image (REP 118), in optical axes: x right, y down, z forward. A pixel with no
 * reading becomes NaN.
 */
export function fromDepthImage(
  image: ImageLike,
  camera: Intrinsics | CameraInfoLike,
  options: DepthImageOptions = {},
): Cloud {
  return depthCloud(image, camera, options, "");
}

/** The same, with the `advice` that ends an error about the camera. */
export function depthCloud(
  image: ImageLike,
  camera: Intrinsics | CameraInfoLike,
  options: DepthImageOptions,
  advice: string,
): Cloud {
  const pixelSize = encodingOf(image, DEPTH_ENCODINGS, "depth");
  const { depthScale = pixelSize === 2 ? 1000 : 1, maxDepth = Infinity, stride = 1, color } = options;
  checkPositive({ depthScale, maxDepth });
  const { fx, fy, cx, cy, width = image.width, height = image.height } = intrinsicsOf(camera, advice);
  checkSize(image, width, height, "the intrinsics are for", advice);
  const { bytes, step } = rowsOf(image, pixelSize);
  const pixels = dataViewOf(bytes);
  const littleEndian = !image.is_bigendian;
  const cloud = emptyGrid(image, stride, color ? ["x", "y", "z", "rgb"] : ["x", "y", "z"]);
  const floats = new Float32Array(cloud.data.buffer);
  const floatsInPoint = cloud.fields.length;
  const slopes = Float64Array.from({ length: cloud.width }, (_, column) => (column * stride - cx) / fx);
  for (let row = 0, to = 0; row < cloud.height; row++) {
    const rowSlope = (row * stride - cy) / fy;
    let from = row * stride * step;
    for (let column = 0; column < slopes.length; column++, from += stride * pixelSize, to += floatsInPoint) {
      const stored = pixelSize === 2 ? pixels.getUint16(from, littleEndian) : pixels.getFloat32(from, littleEndian);
      const depth = stored / depthScale;
      if (depth > 0 && depth < maxDepth) {
        floats[to] = slopes[column] * depth;
        floats[to + 1] = rowSlope * depth;
        floats[to + 2] = depth;
      } else floats[to] = floats[to + 1] = floats[to + 2] = NaN;
    }
  }
  if (color) paint(cloud, image, color, stride);
  return { ...cloud, ...headerMetadata(image.header) };
}

function checkSize(depth: ImageLike, width: number, height: number, other: string, advice: string): void {
  if (depth.width === width && depth.height === height) return;
  fail(
    "bad-argument",
    `the depth image is ${depth.width} × ${depth.height}, but ${other} ${width} × ${height}${advice}`,
  );
}

function paint(cloud: Cloud, depth: ImageLike, colour: ImageLike, stride: number): void {
  const [pixelSize, red, green, blue] = encodingOf(colour, COLOUR_ENCODINGS, "colour");
  checkSize(depth, colour.width, colour.height, "the colour image is", "; the two must be registered");
  const { bytes, step } = rowsOf(colour, pixelSize);
  // Of 16 bits, the upper 8 are taken.
  const upper = colour.encoding.endsWith("16") && !colour.is_bigendian ? 1 : 0;
  const words = new Uint32Array(cloud.data.buffer);
  for (let row = 0, to = 3; row < cloud.height; row++) {
    for (let column = 0; column < cloud.width; column++, to += 4) {
      const at = (row * step + column * pixelSize) * stride + upper;
      words[to] = 0xff000000 | (bytes[at + red] << 16) | (bytes[at + green] << 8) | bytes[at + blue];
    }
  }
}
