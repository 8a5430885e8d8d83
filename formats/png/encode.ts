import { encode } from "fast-png";
import type { Picture } from "../../src/picture/options.js";

/** A picture as an 8-bit RGB PNG. */
export function encodePng(picture: Picture): Uint8Array {
  return encode({ ...picture, channels: 3, depth: 8 }, { zlib: { level: 6 } });
}
