import { encode } from "fast-png";
import { hasMagic } from "../../src/bytes/text.js";
import type { ImageFile } from "../../src/codec/message-writers.js";
import { fail, quote } from "../../src/errors.js";
import type { Limits } from "../../src/limits.js";
import type { ReportLoss } from "../../src/report.js";
import { bytesFrom, requireMembers } from "../../src/ros/message-parts.js";
import type { CompressedImageLike } from "../sensors/depth/compressed-image.js";
import type { ImageLike } from "../sensors/depth/image.js";
import { readDepthValues, splitCompressedDepth } from "../shared/images/compressed-depth.js";
import type { Pixels } from "../shared/images/pixels.js";
import { JPEG_SIGNATURE, PNG_SIGNATURE } from "../shared/images/signatures.js";
import { millimetres, pixelsOf } from "./raw-image.js";

// Publishers spell `format` in many ways, and some leave it empty, so the bytes tell.
const MARKS: [extension: string, magic: string, at?: number][] = [
  [".jpg", JPEG_SIGNATURE],
  [".png", PNG_SIGNATURE],
  [".tif", "II*\0"],
  [".tif", "MM\0*"],
  [".webp", "WEBP", 8],
];

/** An image message as a file: a raw one as PNG, and a compressed one as it is stored. */
export function imageFileOf(message: unknown, report: ReportLoss, limits: Limits | undefined): ImageFile {
  if (!("format" in Object(message))) return pngOf(pixelsOf(message as ImageLike, report));
  const image = message as CompressedImageLike;
  requireMembers(image, "a CompressedImage", { format: "string", data: "value" });
  const bytes = bytesFrom(image.data);
  const [extension] = MARKS.find(([, magic, at]) => hasMagic(bytes, magic, at)) ?? [];
  if (extension) return { extension, bytes };
  if (image.format.includes("compressedDepth")) return depthFileOf(image.format, bytes, report, limits);
  const isDamaged = bytes.length === 0 || /jpe?g|png/i.test(image.format);
  return fail(
    isDamaged ? "bad-data" : "unsupported",
    `the image's format is ${quote(image.format)}, and its data is no JPEG, PNG, TIFF or WebP file`,
  );
}

function pngOf(pixels: Pixels): ImageFile {
  return { extension: ".png", bytes: encode(pixels) };
}

function depthFileOf(format: string, data: Uint8Array, report: ReportLoss, limits: Limits | undefined): ImageFile {
  const stored = splitCompressedDepth(format, data);
  if (!stored.inverse && hasMagic(stored.image, PNG_SIGNATURE)) return { extension: ".png", bytes: stored.image };
  const { width, height, values } = readDepthValues(stored, limits);
  if (!stored.inverse) return pngOf({ width, height, channels: 1, depth: 16, data: values });
  const { a, b } = stored.inverse;
  return pngOf(millimetres({ width, height }, (i) => values[i] && a / (values[i] - b), report));
}
