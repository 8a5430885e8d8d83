import { dataViewOf } from "../../../src/bytes/allocate.js";
import { ByteReader } from "../../../src/bytes/byte-reader.js";
import { hasMagic } from "../../../src/bytes/text.js";
import type { Limits } from "../../../src/limits.js";
import type { GreyPixels } from "./pixels.js";
import { readGreyPixels } from "./png.js";
import { readRvl } from "./rvl.js";
import { PNG_SIGNATURE } from "./signatures.js";

const HEADER_BYTES = 12;

/** The data of a message of ROS's compressed_depth_image_transport. */
export interface CompressedDepth {
  codec: "png" | "rvl";
  /** A 16-bit grey image, in which 0 is no reading. */
  image: Uint8Array;
  /** For 32FC1, whose value v stands for a / (v - b) metres. Other values are millimetres. */
  inverse?: { a: number; b: number };
}

/** Tells the image from the int32 and the floats A and B before it. For 16UC1, those are leftover memory. */
export function splitCompressedDepth(format: string, data: Uint8Array): CompressedDepth {
  const header = dataViewOf(new ByteReader(data).bytes(HEADER_BYTES, "the header of compressedDepth"));
  const image = data.subarray(HEADER_BYTES);
  const codec = /\brvl\b/.test(format) && !hasMagic(image, PNG_SIGNATURE) ? "rvl" : "png";
  if (!format.startsWith("32FC1")) return { codec, image };
  return { codec, image, inverse: { a: header.getFloat32(4, true), b: header.getFloat32(8, true) } };
}

/** The values as they are stored. */
export function readDepthValues({ codec, image }: CompressedDepth, limits: Limits | undefined): GreyPixels {
  return codec === "rvl" ? readRvl(image, limits) : readGreyPixels(image, limits);
}
