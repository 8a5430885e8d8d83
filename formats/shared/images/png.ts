import { convertIndexedToRgb, decode } from "fast-png";
import { concatBytes } from "../../../src/bytes/allocate.js";
import { ByteReader } from "../../../src/bytes/byte-reader.js";
import { decodeText, hasMagic } from "../../../src/bytes/text.js";
import { fail, messageOf, printable, quote } from "../../../src/errors.js";
import type { Limits } from "../../../src/limits.js";
import { checkImageSize, type GreyPixels, type Pixels } from "./pixels.js";
import { PNG_SIGNATURE } from "./signatures.js";

const [GREY, PALETTE] = [0, 3];
const COLOUR_TYPES: Record<number, string> = { 0: "grey", 2: "RGB", 3: "palette", 4: "grey and alpha", 6: "RGBA" };
/** Of the colour types that are read. A palette's are those of its entries. */
const CHANNELS: Record<number, number> = { 0: 1, 2: 3, 3: 3, 6: 4 };
const LARGEST_DEFLATE_RATIO = 1032;

/** A PNG that is not decoded yet. */
interface Outline {
  width: number;
  height: number;
  bits: number;
  colourType: number;
  /** A file of the chunks that bear on the values. The rest should not be able to fail the reading. */
  file: Uint8Array;
}

/** The pixels of a 16-bit grey PNG. */
export function readGreyPixels(bytes: Uint8Array, limits: Limits | undefined): GreyPixels {
  const png = outlineOf(bytes);
  if (png.bits !== 16 || png.colourType !== GREY) failKind(png, "depths and heights are 16-bit grey");
  const { width, height, data } = pixelsIn(png, limits);
  return { width, height, values: data as Uint16Array };
}

/** The pixels of a PNG. Those of a palette become RGB. */
export function readPng(bytes: Uint8Array, limits: Limits | undefined): Pixels {
  const png = outlineOf(bytes);
  const depths = png.colourType === PALETTE ? [1, 2, 4, 8] : [8, 16];
  if (!(png.colourType in CHANNELS && depths.includes(png.bits))) {
    failKind(png, "images are grey, RGB or RGBA of 8 or 16 bits, or have a palette");
  }
  return pixelsIn(png, limits);
}

function failKind({ bits, colourType }: Outline, wanted: string): never {
  const kind = COLOUR_TYPES[colourType] ?? `colour type ${colourType}`;
  return fail("unsupported", `the PNG is ${bits}-bit ${kind}, but ${wanted}`);
}

function pixelsIn({ width, height, bits, colourType, file }: Outline, limits: Limits | undefined): Pixels {
  const [channels, depth] = [CHANNELS[colourType], bits === 16 ? 16 : 8] as const;
  checkImageSize(width, height, (channels * depth) / 8, limits);
  const storedBits = width * height * bits * (colourType === PALETTE ? 1 : channels);
  if (storedBits > 8 * file.length * LARGEST_DEFLATE_RATIO) {
    fail("truncated", `${file.length} bytes cannot hold ${width} × ${height} pixels`);
  }
  try {
    const decoded = decode(file, { checkCrc: true });
    const data = colourType === PALETTE ? convertIndexedToRgb(decoded) : (decoded.data as Pixels["data"]);
    return { width, height, channels, depth, data };
  } catch (error) {
    return fail("corrupt", `the PNG is damaged: ${printable(messageOf(error))}`);
  }
}

function outlineOf(bytes: Uint8Array): Outline {
  if (!hasMagic(bytes, PNG_SIGNATURE)) fail("bad-header", "it does not start with the signature of a PNG");
  const chunks = chunksOf(bytes);
  const reader = new ByteReader(chunks[0].bytes);
  reader.littleEndian = false;
  reader.at = 8;
  const [width, height] = [reader.uint32("the width"), reader.uint32("the height")];
  const [bits, colourType] = [reader.uint8("the bit depth"), reader.uint8("the colour type")];
  const needed = ["IHDR", "IDAT", "IEND", ...(colourType === PALETTE ? ["PLTE"] : [])];
  const kept = chunks.flatMap((chunk) => (needed.includes(chunk.type) ? [chunk.bytes] : []));
  return { width, height, bits, colourType, file: concatBytes([bytes.subarray(0, PNG_SIGNATURE.length), ...kept]) };
}

function chunksOf(bytes: Uint8Array): { type: string; bytes: Uint8Array }[] {
  const reader = new ByteReader(bytes);
  reader.littleEndian = false;
  reader.at = PNG_SIGNATURE.length;
  const chunks = [];
  for (let type = ""; type !== "IEND"; ) {
    const start = reader.at;
    const length = reader.uint32("a chunk's length");
    type = decodeText(reader.bytes(4, "a chunk's type"));
    if ((type === "IHDR") !== (chunks.length === 0))
      fail("bad-header", `chunk ${quote(type)} is out of place at byte ${start}`);
    reader.bytes(length + 4, `chunk ${quote(type)}`);
    chunks.push({ type, bytes: bytes.subarray(start, reader.at) });
  }
  return chunks;
}
