import { ByteReader } from "../../../src/bytes/byte-reader.js";
import { fail } from "../../../src/errors.js";
import type { Limits } from "../../../src/limits.js";
import { checkImageSize, type GreyPixels } from "./pixels.js";

const LONGEST_NUMBER_NIBBLES = 11;

/** The 16-bit depths of an RVL image, as ROS's compressed_depth_image_transport stores it. */
export function readRvl(bytes: Uint8Array, limits: Limits | undefined): GreyPixels {
  const reader = new ByteReader(bytes);
  const [width, height] = [reader.uint32("the width"), reader.uint32("the height")];
  if (width * height === 0) fail("bad-data", `an RVL image cannot have ${width} × ${height} pixels`);
  checkImageSize(width, height, 2, limits);
  let [word, nibbles] = [0, 0];

  // Each nibble has three bits of a number, the lowest first, and a fourth that says whether more follow.
  function next(): number {
    for (let value = 0, weight = 1, i = 0; i < LONGEST_NUMBER_NIBBLES; i++, weight *= 8) {
      if (nibbles === 0) {
        word = reader.uint32("the RVL data") | 0;
        nibbles = 8;
      }
      const nibble = (word >>> (4 * --nibbles)) & 15;
      value += (nibble & 7) * weight;
      if (nibble < 8) return value;
    }
    return fail("corrupt", `the RVL data has a number of over 32 bits, before byte ${reader.at}`);
  }

  const values = new Uint16Array(width * height);
  for (let at = 0, depth = 0; at < values.length; ) {
    at += next();
    const end = at + next();
    if (end > values.length) fail("corrupt", `the RVL data has more than its ${width} × ${height} pixels`);
    for (; at < end; at++) {
      const zigzag = next();
      depth += (zigzag >>> 1) ^ -(zigzag & 1);
      values[at] = depth;
    }
  }
  return { width, height, values };
}
