import { bytesOf } from "../../../src/bytes/allocate.js";
import { hasMagic } from "../../../src/bytes/text.js";
import type { DecodeOptions } from "../../../src/codec/options.js";
import { fail, quote } from "../../../src/errors.js";
import type { Limits } from "../../../src/limits.js";
import { bytesFrom, requireMembers } from "../../../src/ros/message-parts.js";
import { checkImageSize, type GreyPixels, type Pixels } from "../../shared/images/pixels.js";
import { JPEG_SIGNATURE, PNG_SIGNATURE } from "../../shared/images/signatures.js";
import { type CompressedImageLike, formerEncoding, whyDepthIsLost } from "./compressed-image.js";
import type { ImageLike } from "./image.js";

/** A `sensor_msgs/Image` whose values are little-endian, and whose rows lie back to back. */
export interface DecompressedImage extends ImageLike {
  is_bigendian: 0;
  step: number;
  data: Uint8Array;
}

/**
 * The `sensor_msgs/Image` in a `sensor_msgs/CompressedImage`: compressedDepth as PNG or RVL, or a PNG or JPEG file.
 * Each decoder is loaded on first use.
 *
 * @example fromDepthImage(await decompressImage(depth), cameraInfo, { color: await decompressImage(colour) })
 */
export async function decompressImage(
  message: CompressedImageLike,
  { limits }: Pick<DecodeOptions, "limits"> = {},
): Promise<DecompressedImage> {
  requireMembers(message, "a CompressedImage", { format: "string", data: "value" });
  const { header, format } = message;
  return { ...(header && { header }), ...(await imageIn(format, bytesFrom(message.data), limits)) };
}

// Publishers spell `format` in many ways, and some leave it empty, so the bytes choose the decoder.
async function imageIn(format: string, data: Uint8Array, limits: Limits | undefined): Promise<DecompressedImage> {
  if (data.length === 0) fail("bad-data", `the image's format is ${quote(format)}, and it has no data`);
  const loss = whyDepthIsLost(format, data);
  if (loss) fail("unsupported", `the image cannot be read: ${loss}`);
  const former = formerEncoding(format);
  if (hasMagic(data, PNG_SIGNATURE)) {
    if (former === "32FC1") fail("bad-header", "the PNG lacks the header of compressedDepth, which 32FC1 needs");
    const { readGreyPixels, readPng } = await import("../../shared/images/png.js");
    if (former === "16UC1") return millimetreImage(readGreyPixels(data, limits));
    return imageOfFile(readPng(data, limits), format);
  }
  // Its header is leftover memory, which may start as a JPEG does.
  if (format.includes("compressedDepth")) return depthImageIn(format, data, limits);
  if (hasMagic(data, JPEG_SIGNATURE) && former !== "16UC1") {
    return imageOfFile((await import("../../shared/images/jpeg.js")).readJpeg(data, limits), format);
  }
  return fail(
    /jpe?g|png/i.test(format) ? "bad-data" : "unsupported",
    `the image's format is ${quote(format)}, and its data is no ${former === "16UC1" ? "" : "JPEG or "}PNG file`,
  );
}

function imageOf(width: number, height: number, encoding: string, values: ArrayBufferView): DecompressedImage {
  return { width, height, encoding, is_bigendian: 0, step: values.byteLength / height, data: bytesOf(values) };
}

function millimetreImage({ width, height, values }: GreyPixels): DecompressedImage {
  return imageOf(width, height, "16UC1", values);
}

function imageOfFile({ width, height, channels, depth, data }: Pixels, format: string): DecompressedImage {
  const former = formerEncoding(format) ?? "";
  // As ROS's subscriber reads it: unless the format says that the encoder was given blue first, it was given red.
  const isExchanged = /^(rgb|bgr)/.test(former) && !format.includes("compressed bgr");
  const colours = (isExchanged ? "bgr" : "rgb") + (channels === 4 ? "a" : "");
  const grey = /^bayer_[rgb]{4}/.exec(former)?.[0] ?? "mono";
  return imageOf(width, height, `${channels === 1 ? grey : colours}${depth}`, data);
}

async function depthImageIn(format: string, data: Uint8Array, limits: Limits | undefined): Promise<DecompressedImage> {
  const { readDepthValues, splitCompressedDepth } = await import("../../shared/images/compressed-depth.js");
  const stored = splitCompressedDepth(format, data);
  const pixels = readDepthValues(stored, limits);
  if (!stored.inverse) return millimetreImage(pixels);
  const { a, b } = stored.inverse;
  if (!(a > 0 && Number.isFinite(a + b))) {
    fail("bad-header", `the header of compressedDepth cannot give depths: A is ${a}, and B is ${b}`);
  }
  const { width, height, values } = pixels;
  checkImageSize(width, height, Float32Array.BYTES_PER_ELEMENT, limits);
  const metres = new Float32Array(values.length);
  // Each step is rounded to float32, as in ROS's decoder.
  for (let i = 0; i < metres.length; i++) metres[i] = values[i] === 0 ? NaN : a / Math.fround(values[i] - b);
  return imageOf(width, height, "32FC1", metres);
}
