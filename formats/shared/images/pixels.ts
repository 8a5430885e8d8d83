import { fail } from "../../../src/errors.js";
import { checkLimit, type Limits } from "../../../src/limits.js";

/** Grey, RGB or RGBA pixels, with rows back to back. */
export interface Pixels {
  width: number;
  height: number;
  channels: number;
  depth: 8 | 16;
  data: Uint8Array | Uint16Array;
}

/** Pixels of one 16-bit value each. */
export interface GreyPixels {
  width: number;
  height: number;
  values: Uint16Array;
}

/** Refuses a declared size that is empty or above the limit, before anything is allocated for it. */
export function checkImageSize(width: number, height: number, pixelSize: number, limits: Limits | undefined): void {
  if (width * height === 0) fail("bad-header", `an image cannot have ${width} × ${height} pixels`);
  checkLimit("maxDecompressedBytes", width * height * pixelSize, "the size of the image", limits);
}
