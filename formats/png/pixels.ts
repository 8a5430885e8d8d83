import { decode } from "fast-png";
import { concatBytes } from "../../src/bytes/allocate.js";
import { ByteReader } from "../../src/bytes/byte-reader.js";
import { decodeText, hasMagic } from "../../src/bytes/text.js";
import { fail, messageOf, printable, quote } from "../../src/errors.js";
import { checkLimit, type Limits } from "../../src/limits.js";
import type { HeightMap } from "../sensors/depth/height-map.js";
import { SIGNATURE } from "./signature.js";

const GREY = 0;
const COLOUR_TYPES: Record<number, string> = { 0: "grey", 2: "RGB", 3: "palette", 4: "grey and alpha", 6: "RGBA" };
const LARGEST_DEFLATE_RATIO = 1032;

/** The pixels of a 16-bit grey PNG. */
export function readGreyPixels(bytes: Uint8Array, limits: Limits | undefined): HeightMap & { values: Uint16Array } {
  if (!hasMagic(bytes, SIGNATURE)) fail("bad-header", "it does not start with the signature of a PNG");
  const chunks = neededChunks(bytes);
  const reader = new ByteReader(chunks[0]);
  reader.littleEndian = false;
  reader.at = 8;
  const [width, height] = [reader.uint32("the width"), reader.uint32("the height")];
  const [bits, colourType] = [reader.uint8("the bit depth"), reader.uint8("the colour type")];
  if (bits !== 16 || colourType !== GREY) {
    const kind = COLOUR_TYPES[colourType] ?? `colour type ${colourType}`;
    fail("unsupported", `the PNG is ${bits}-bit ${kind}, but depths and heights are 16-bit grey`);
  }
  const size = width * height * 2;
  if (size === 0) fail("bad-header", `a PNG cannot have ${width} × ${height} pixels`);
  checkLimit("maxDecompressedBytes", size, "the size of the image", limits);
  if (size > bytes.length * LARGEST_DEFLATE_RATIO) {
    fail("truncated", `${bytes.length} bytes cannot hold ${width} × ${height} pixels`);
  }
  try {
    const { data } = decode(concatBytes([bytes.subarray(0, SIGNATURE.length), ...chunks]), { checkCrc: true });
    return { width, height, values: data as Uint16Array };
  } catch (error) {
    return fail("corrupt", `the PNG is damaged: ${printable(messageOf(error))}`);
  }
}

/** The header, data and end. The rest has no bearing on the values, and should not be able to fail the reading. */
function neededChunks(bytes: Uint8Array): Uint8Array[] {
  const reader = new ByteReader(bytes);
  reader.littleEndian = false;
  reader.at = SIGNATURE.length;
  const chunks: Uint8Array[] = [];
  for (let type = ""; type !== "IEND"; ) {
    const start = reader.at;
    const length = reader.uint32("a chunk's length");
    type = decodeText(reader.bytes(4, "a chunk's type"));
    if ((type === "IHDR") !== (chunks.length === 0))
      fail("bad-header", `chunk ${quote(type)} is out of place at byte ${start}`);
    reader.bytes(length + 4, `chunk ${quote(type)}`);
    if (["IHDR", "IDAT", "IEND"].includes(type)) chunks.push(bytes.subarray(start, reader.at));
  }
  return chunks;
}
