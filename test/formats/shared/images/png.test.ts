import { constants, deflateSync } from "node:zlib";
import { convertIndexedToRgb, decode } from "fast-png";
import { expect, test } from "vitest";
import { crc32 } from "../../../../formats/mcap/crc32.js";
import { readPng } from "../../../../formats/shared/images/png.js";
import { refusal } from "../../../support/tools.js";

function chunk(type, data = []) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), Buffer.from(data), Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

function pngWith({ width, height, bits = 16, colourType = 0, interlacing = 0, palette = [] }, deflated) {
  const header = [0, 0, width >> 8, width, 0, 0, height >> 8, height, bits, colourType, 0, 0, interlacing];
  const halves = [deflated.subarray(0, 3), deflated.subarray(3)].map((half) => chunk("IDAT", half));
  const colours = palette.length > 0 ? [chunk("PLTE", palette)] : [];
  const signature = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
  return Buffer.concat([signature, chunk("IHDR", header), ...colours, ...halves, chunk("IEND")]);
}

const deflated = (...bytes) => deflateSync(Buffer.from(bytes));
const noise = (i) => Math.imul(i * i + 1, 0x9e3779b1) >>> 24;

/** Rows of noise of these lengths, which take the five filters in turn. */
const rowsOf = (lengths) =>
  Buffer.concat(
    lengths.map((n, row) => Buffer.from([row % 5, ...Array.from({ length: n }, (_, i) => noise(999 * row + i))])),
  );

test.each([
  [8, 0, 1],
  [16, 0, 2],
  [8, 2, 3],
  [16, 6, 8],
])("%i bits of colour type %i are read as fast-png reads them", (bits, colourType, pixelBytes) => {
  const adam7 = [1, 1, 2, 2, 2, 4, 4, 4, 4, 4, 4, 8, 8, 8, 8];
  const cases = [
    [{ width: 90, height: 90 }, Array(90).fill(90)],
    [{ width: 8, height: 8, interlacing: 1 }, adam7],
    [{ width: 1, height: 3, interlacing: 1 }, [1, 1, 1]],
  ];
  for (const [shape, columns] of cases) {
    for (const level of [0, 6]) {
      const rows = rowsOf(columns.map((count) => count * pixelBytes));
      const png = pngWith({ ...shape, bits, colourType }, deflateSync(rows, { level }));
      expect(readPng(png).data).toEqual(decode(png).data);
    }
  }
});

test.each([1, 2, 4, 8])("a palette of %i bits is read as fast-png reads it", (bits) => {
  const palette = Array.from({ length: 3 << bits }, (_, i) => noise(i));
  const rows = rowsOf(Array(6).fill(Math.ceil((11 * bits) / 8)));
  const png = pngWith({ width: 11, height: 6, bits, colourType: 3, palette }, deflateSync(rows));
  expect(readPng(png).data).toEqual(convertIndexedToRgb(decode(png)));
});

test("an interlaced palette of one bit is read", () => {
  const kind = { width: 3, height: 1, bits: 1, colourType: 3, interlacing: 1, palette: [1, 2, 3, 4, 5, 6] };
  expect([...readPng(pngWith(kind, deflated(0, 0x80, 0, 0x80, 0, 0))).data]).toEqual([4, 5, 6, 1, 2, 3, 4, 5, 6]);
});

test.each([
  [{}, [0, 0, 1, 0], /4 of the 5 bytes/],
  [{}, [5, 0, 1, 0, 2], /filter 5/],
  [{ bits: 8, colourType: 3, palette: [1, 2, 3] }, [0, 0, 1], /no colour 1/],
])("a PNG of %j with the rows %j is refused", (kind, rows, message) => {
  const png = pngWith({ width: 2, height: 1, ...kind }, deflated(...rows));
  expect(() => readPng(png)).toThrow(refusal("corrupt", message));
});

test("what follows the last row is not inflated", () => {
  const zeros = deflateSync(Buffer.alloc(2 ** 18), { level: 0, finishFlush: constants.Z_SYNC_FLUSH });
  // A last block of a type that does not exist shows how far the reading went.
  const stream = Buffer.concat([zeros, Buffer.alloc(8, 7)]);
  const png = pngWith({ width: 2, height: 1 }, stream);
  expect(() => decode(png)).toThrow();
  expect([...readPng(png).data]).toEqual([0, 0]);
});
