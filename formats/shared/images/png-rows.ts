// The image data of a PNG, by sections 7 to 10 of its specification. fast-png is not used for this: it inflates without
// bound, and takes what the last row lacks for zeros.

import { Unzlib } from "fflate";
import { allocate } from "../../../src/bytes/allocate.js";
import { fail, messageOf, printable } from "../../../src/errors.js";

/** How a PNG stores its pixels. */
export interface PngLayout {
  width: number;
  height: number;
  /** 1, 2 or 4, or a multiple of 8. */
  pixelBits: number;
  isInterlaced: boolean;
}

/** The pixels that are stored together: the first one's place, and the steps to the others. */
type Pass = [x: number, y: number, xStep: number, yStep: number];

const WHOLE: Pass[] = [[0, 0, 1, 1]];
const ADAM7: Pass[] = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
const [NONE, SUB, UP, AVERAGE, PAETH] = [0, 1, 2, 3, 4];
const LARGEST_DEFLATE_RATIO = 1032;
/** All of a piece is expanded at once. */
const PIECE_BYTES = 2 ** 14;

/** The pixels, back to back and big-endian. One of fewer than 8 bits gets a byte of its own. */
export function decodeRows(deflated: Uint8Array, { width, height, pixelBits, isInterlaced }: PngLayout): Uint8Array {
  const passes = (isInterlaced ? ADAM7 : WHOLE).flatMap(([x, y, xStep, yStep]) => {
    const [columns, rows] = [Math.ceil((width - x) / xStep), Math.ceil((height - y) / yStep)];
    const rowBytes = Math.ceil((columns * pixelBits) / 8);
    return columns > 0 && rows > 0 ? [{ x, y, xStep, yStep, columns, rows, rowBytes }] : [];
  });
  // Each row starts with the number of its filter.
  const size = passes.reduce((sum, { rows, rowBytes }) => sum + rows * (1 + rowBytes), 0);
  if (size > deflated.length * LARGEST_DEFLATE_RATIO) {
    fail("truncated", `${deflated.length} bytes cannot hold ${width} × ${height} pixels`);
  }
  const stored = inflateTo(size, deflated);
  const pixelBytes = Math.ceil(pixelBits / 8);
  const pixels = allocate(width * height * pixelBytes);
  let at = 0;
  for (const { x, y, xStep, yStep, columns, rows, rowBytes } of passes) {
    let above: Uint8Array = new Uint8Array(rowBytes);
    for (let i = 0; i < rows; i++, at += 1 + rowBytes) {
      const row = stored.subarray(at + 1, at + 1 + rowBytes);
      unfilter(stored[at], row, above, pixelBytes);
      const values = pixelBits < 8 ? unpacked(row, columns, pixelBits) : row;
      spread(values, pixels.subarray(((y + i * yStep) * width + x) * pixelBytes), pixelBytes, xStep);
      above = row;
    }
  }
  return pixels;
}

/** The first `size` bytes of the data. As libpng does, it passes over any more. */
function inflateTo(size: number, deflated: Uint8Array): Uint8Array {
  const output = allocate(size);
  let filled = 0;
  const inflater = new Unzlib((piece) => {
    const wanted = piece.subarray(0, size - filled);
    output.set(wanted, filled);
    filled += wanted.length;
  });
  try {
    for (let at = 0; at < deflated.length && filled < size; at += PIECE_BYTES) {
      inflater.push(deflated.subarray(at, at + PIECE_BYTES));
    }
  } catch (error) {
    fail("corrupt", `the PNG is damaged: ${printable(messageOf(error))}`);
  }
  if (filled < size) fail("corrupt", `the PNG is damaged: it has ${filled} of the ${size} bytes of its rows`);
  return output;
}

/** In place. `left` is how many bytes back the pixel to the left lies. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array, left: number): void {
  const { length } = row;
  if (filter === SUB) for (let i = left; i < length; i++) row[i] += row[i - left];
  else if (filter === UP) for (let i = 0; i < length; i++) row[i] += above[i];
  else if (filter === AVERAGE) {
    for (let i = 0; i < length; i++) row[i] += ((i < left ? 0 : row[i - left]) + above[i]) >> 1;
  } else if (filter === PAETH) {
    for (let i = 0; i < length; i++) row[i] += i < left ? above[i] : paeth(row[i - left], above[i], above[i - left]);
  } else if (filter !== NONE) fail("corrupt", `the PNG is damaged: a row has filter ${filter}, not one of 0 to 4`);
}

/** The neighbour that is nearest to left + above − corner. */
function paeth(left: number, above: number, corner: number): number {
  const toLeft = Math.abs(above - corner);
  const toAbove = Math.abs(left - corner);
  const toCorner = Math.abs(left + above - 2 * corner);
  if (toLeft <= toAbove && toLeft <= toCorner) return left;
  return toAbove <= toCorner ? above : corner;
}

/** The first value lies in the highest bits. */
function unpacked(row: Uint8Array, count: number, bits: number): Uint8Array {
  const values = new Uint8Array(count);
  const perByte = 8 / bits;
  for (let i = 0; i < count; i++) {
    values[i] = (row[Math.floor(i / perByte)] >> (8 - bits * (1 + (i % perByte)))) & ((1 << bits) - 1);
  }
  return values;
}

/** Copies a row's pixels to every `step`-th pixel of `target`. */
function spread(row: Uint8Array, target: Uint8Array, pixelBytes: number, step: number): void {
  if (step === 1) target.set(row);
  else {
    for (let from = 0; from < row.length; from += pixelBytes) {
      for (let i = 0; i < pixelBytes; i++) target[from * step + i] = row[from + i];
    }
  }
}
