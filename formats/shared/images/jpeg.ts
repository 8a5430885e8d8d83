import { decode } from "jpeg-js";
import { fail, messageOf, printable } from "../../../src/errors.js";
import type { Limits } from "../../../src/limits.js";
import { outlineJpeg } from "./jpeg-segments.js";
import { checkImageSize, type Pixels } from "./pixels.js";

/** jpeg-js makes an object for each block, so a larger image could exhaust the heap. */
const MOST_MEGAPIXELS = 50;
/** A block of 64 pixels takes at least a bit. */
const MOST_PIXELS_IN_A_BYTE = 512;

/** The pixels of a baseline or progressive JPEG, grey or RGB. They are as stored, whatever Exif says of turning them. */
export function readJpeg(bytes: Uint8Array, limits: Limits | undefined): Pixels {
  const { width, height, colours, file } = outlineJpeg(bytes);
  const channels = colours === "grey" ? 1 : 3;
  checkImageSize(width, height, channels, limits);
  if (width * height > bytes.length * MOST_PIXELS_IN_A_BYTE) {
    fail("truncated", `${bytes.length} bytes cannot hold ${width} × ${height} pixels`);
  }
  if (width * height > MOST_MEGAPIXELS * 1e6) {
    fail("limit", `the JPEG has ${width} × ${height} pixels, above the limit of ${MOST_MEGAPIXELS} million`);
  }
  const samples = samplesOf(file, width * height);
  const data = colours === "grey" ? firstChannel(samples) : colours === "ycbcr" ? toRgb(samples) : samples;
  return { width, height, channels, depth: 8, data };
}

/** Three for each pixel, also of a grey image. */
function samplesOf(file: Uint8Array, pixels: number): Uint8Array {
  try {
    return decode(file, {
      useTArray: true,
      formatAsRGBA: false,
      // Its own conversion rounds down, which darkens an image by half a level.
      colorTransform: false,
      // A damaged table could hide another frame header from the outline.
      maxResolutionInMP: (pixels + 1) / 1e6,
      maxMemoryUsageInMB: 1024,
    }).data;
  } catch (error) {
    // What it trips over says nothing to a reader.
    const cause = error instanceof TypeError ? "a table or component is missing" : printable(messageOf(error));
    return fail("corrupt", `the JPEG is damaged: ${cause}`);
  }
}

function firstChannel(samples: Uint8Array): Uint8Array {
  const grey = new Uint8Array(samples.length / 3);
  for (let i = 0; i < grey.length; i++) grey[i] = samples[3 * i];
  return grey;
}

/** In place, by ITU-T T.871, section 7. */
function toRgb(samples: Uint8Array): Uint8Array {
  const rgb = new Uint8ClampedArray(samples.buffer, samples.byteOffset, samples.length);
  for (let at = 0; at < rgb.length; at += 3) {
    const y = rgb[at];
    const cb = rgb[at + 1] - 128;
    const cr = rgb[at + 2] - 128;
    rgb[at] = y + 1.402 * cr;
    rgb[at + 1] = y - 0.344136 * cb - 0.714136 * cr;
    rgb[at + 2] = y + 1.772 * cb;
  }
  return samples;
}
