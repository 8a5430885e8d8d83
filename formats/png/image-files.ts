import { encode } from "fast-png";
import { dataViewOf } from "../../src/bytes/allocate.js";
import { ByteReader } from "../../src/bytes/byte-reader.js";
import { hasMagic } from "../../src/bytes/text.js";
import type { ImageFile } from "../../src/codec/message-writers.js";
import { fail, quote } from "../../src/errors.js";
import type { Limits } from "../../src/limits.js";
import type { ReportLoss } from "../../src/report.js";
import { type BytesLike, bytesFrom, requireMembers } from "../../src/ros/message-parts.js";
import type { ImageLike } from "../sensors/depth/image.js";
import { readGreyPixels } from "./pixels.js";
import { millimetres, type Pixels, pixelsOf } from "./raw-image.js";
import { readRvl } from "./rvl.js";
import { SIGNATURE } from "./signature.js";

/** A `sensor_msgs/CompressedImage`. */
interface CompressedImageLike {
  format: string;
  data: BytesLike;
}

// Publishers spell `format` in many ways, and some leave it empty, so the bytes tell.
const MARKS: [extension: string, magic: string, at?: number][] = [
  [".jpg", "\xff\xd8\xff"],
  [".png", SIGNATURE],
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

const DEPTH_HEADER_BYTES = 12;

// After an int32 and the floats A and B come 16-bit values: millimetres, or for 32FC1 the v of A / (v - B) metres.
function depthFileOf(format: string, data: Uint8Array, report: ReportLoss, limits: Limits | undefined): ImageFile {
  const header = dataViewOf(new ByteReader(data).bytes(DEPTH_HEADER_BYTES, "the header of compressedDepth"));
  const bytes = data.subarray(DEPTH_HEADER_BYTES);
  const isInverse = format.startsWith("32FC1");
  if (!isInverse && hasMagic(bytes, SIGNATURE)) return { extension: ".png", bytes };
  const { width, height, values } = /\brvl\b/.test(format) ? readRvl(bytes, limits) : readGreyPixels(bytes, limits);
  if (!isInverse) return pngOf({ width, height, channels: 1, depth: 16, data: values });
  const [a, b] = [header.getFloat32(4, true), header.getFloat32(8, true)];
  return pngOf(millimetres({ width, height }, (i) => values[i] && a / (values[i] - b), report));
}
