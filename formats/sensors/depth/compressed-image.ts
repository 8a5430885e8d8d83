import { hasMagic } from "../../../src/bytes/text.js";
import { quote } from "../../../src/errors.js";
import type { BytesLike, HeaderLike } from "../../../src/ros/message-parts.js";
import { type Wire, WireReader } from "../../../src/ros/wire.js";
import { PNG_SIGNATURE } from "../../shared/images/signatures.js";
import { DEPTH_ENCODINGS } from "./image.js";

/** A `sensor_msgs/CompressedImage`. */
export interface CompressedImageLike {
  header?: HeaderLike;
  /** Such as `16UC1; compressedDepth rvl`, `rgb8; jpeg compressed bgr8`, or just `png`. */
  format: string;
  data: BytesLike;
}

/** A serialized compressed image as an object. Its data stays in `bytes`. */
export function readCompressedImage(bytes: Uint8Array, wire: Wire): CompressedImageLike {
  const reader = new WireReader(bytes, wire);
  return { header: reader.header(), format: reader.sizedText("format"), data: reader.sizedBytes("data") };
}

/** The encoding that the image had before it was compressed, where its format says. */
export function formerEncoding(format: string): string | undefined {
  return /^(\w+)\s*;/.exec(format)?.[1];
}

/** Where a PNG's header has its bit depth, and then its colour type. */
const PNG_KIND_AT = 24;

function isDepthPng(data: Uint8Array): boolean {
  return hasMagic(data, PNG_SIGNATURE) && hasMagic(data, "\x10\0", PNG_KIND_AT);
}

/** Whether a compressed image is one of depth, as far as can be told without decoding it. */
export function holdsDepth(format: string, data: Uint8Array): boolean {
  const encoding = formerEncoding(format);
  if (encoding !== undefined && !DEPTH_ENCODINGS.has(encoding)) return false;
  // One damaged image does not speak for its topic.
  const isMeant = format.includes("compressedDepth") || /^16UC1.*png/.test(format);
  return isMeant || (encoding !== "32FC1" && isDepthPng(data));
}

/** Why an image that was one of depth cannot be read as such. */
export function whyDepthIsLost(format: string, data: Uint8Array): string | undefined {
  const encoding = formerEncoding(format);
  if ((encoding !== "16UC1" && encoding !== "32FC1") || holdsDepth(format, data)) return undefined;
  const fault = /jpe?g/i.test(format) ? "JPEG has not kept its depths" : "depths are read only from PNG and RVL";
  return `its format is ${quote(format)}, and ${fault}; record the image's compressedDepth topic`;
}
