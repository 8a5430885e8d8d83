import { allocate, concatBytes } from "../../../src/bytes/allocate.js";
import { ByteReader } from "../../../src/bytes/byte-reader.js";
import { crcOf } from "../../../src/bytes/crc.js";
import { decodeText, hasMagic } from "../../../src/bytes/text.js";
import { fail, quote } from "../../../src/errors.js";
import type { Limits } from "../../../src/limits.js";
import { checkImageSize, type GreyPixels, type Pixels } from "./pixels.js";
import { decodeRows } from "./png-rows.js";
import { PNG_SIGNATURE } from "./signatures.js";

const [GREY, PALETTE] = [0, 3];
const COLOUR_TYPES: Record<number, string> = { 0: "grey", 2: "RGB", 3: "palette", 4: "grey and alpha", 6: "RGBA" };
/** Of the colour types that are read. A palette's are those of its entries. */
const CHANNELS: Record<number, number> = { 0: 1, 2: 3, 3: 3, 6: 4 };
const TYPE_BYTES = 4;
const crc32 = /* @__PURE__ */ crcOf(0xedb88320);

interface Chunk {
  type: string;
  at: number;
  /** What `crc` is the checksum of: the type, then the data. */
  checked: Uint8Array;
  crc: number;
}

/** A PNG that is not decoded yet. */
interface Outline {
  width: number;
  height: number;
  bits: number;
  colourType: number;
  isInterlaced: boolean;
  chunks: Chunk[];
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

function pixelsIn(png: Outline, limits: Limits | undefined): Pixels {
  const { width, height, bits, colourType, isInterlaced } = png;
  const [channels, depth] = [CHANNELS[colourType], bits === 16 ? 16 : 8] as const;
  checkImageSize(width, height, (channels * depth) / 8, limits);
  const pixelBits = bits * (colourType === PALETTE ? 1 : channels);
  const stored = decodeRows(contentsOf(png.chunks, "IDAT"), { width, height, pixelBits, isInterlaced });
  const bytes = colourType === PALETTE ? coloursOf(stored, contentsOf(png.chunks, "PLTE")) : stored;
  return { width, height, channels, depth, data: depth === 16 ? fromBigEndian(bytes) : bytes };
}

function coloursOf(indices: Uint8Array, palette: Uint8Array): Uint8Array {
  const rgb = allocate(3 * indices.length);
  for (let i = 0; i < indices.length; i++) {
    const at = 3 * indices[i];
    if (at + 3 > palette.length) fail("corrupt", `the PNG is damaged: its palette has no colour ${indices[i]}`);
    for (let channel = 0; channel < 3; channel++) rgb[3 * i + channel] = palette[at + channel];
  }
  return rgb;
}

/** In place. */
function fromBigEndian(bytes: Uint8Array): Uint16Array {
  const values = new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
  for (let i = 0; i < values.length; i++) values[i] = (bytes[2 * i] << 8) | bytes[2 * i + 1];
  return values;
}

function outlineOf(bytes: Uint8Array): Outline {
  if (!hasMagic(bytes, PNG_SIGNATURE)) fail("bad-header", "it does not start with the signature of a PNG");
  const chunks = chunksOf(bytes);
  const reader = new ByteReader(contentsOf(chunks, "IHDR"));
  reader.littleEndian = false;
  const [width, height] = [reader.uint32("the width"), reader.uint32("the height")];
  const [bits, colourType, compression, filtering, interlacing] = reader.bytes(5, "the PNG's header");
  if (compression !== 0 || filtering !== 0 || interlacing > 1) {
    fail("corrupt", "the PNG is damaged: its method of compression, filtering or interlacing is unknown");
  }
  return { width, height, bits, colourType, isInterlaced: interlacing === 1, chunks };
}

/** The data of all chunks of a type. Only what is read is verified, so that the rest cannot fail the reading. */
function contentsOf(chunks: readonly Chunk[], type: string): Uint8Array {
  const own = chunks.filter((chunk) => chunk.type === type);
  const damaged = own.find(({ checked, crc }) => crc32(checked, 0) !== crc);
  if (damaged) fail("corrupt", `the PNG is damaged: CRC mismatch for chunk ${type} at byte ${damaged.at}`);
  return concatBytes(own.map(({ checked }) => checked.subarray(TYPE_BYTES)));
}

function chunksOf(bytes: Uint8Array): Chunk[] {
  const reader = new ByteReader(bytes);
  reader.littleEndian = false;
  reader.at = PNG_SIGNATURE.length;
  const chunks: Chunk[] = [];
  for (let type = ""; type !== "IEND"; ) {
    const { at } = reader;
    const length = reader.uint32("a chunk's length");
    const typeAt = reader.at;
    type = decodeText(reader.bytes(TYPE_BYTES, "a chunk's type"));
    if ((type === "IHDR") !== (chunks.length === 0))
      fail("bad-header", `chunk ${quote(type)} is out of place at byte ${at}`);
    const what = `chunk ${quote(type)}`;
    reader.skip(length, what);
    chunks.push({ type, at, checked: bytes.subarray(typeAt, reader.at), crc: reader.uint32(what) });
  }
  return chunks;
}
