import { dataViewOf } from "./allocate.js";

/** The checksum of `bytes`, following on from that of the bytes before them. */
export type Crc32 = (bytes: Uint8Array, previous: number) => number;

const STRIDE = 16;

/** The 32-bit CRC of a reflected polynomial. Its tables are made on first use. */
export function crcOf(polynomial: number): Crc32 {
  let tables: Int32Array | undefined;
  return (bytes, previous) => {
    tables ??= makeTables(polynomial);
    return fold(tables, bytes, previous);
  };
}

// A table for each of 16 bytes makes their look-ups independent of each other.
function fold(table: Int32Array, bytes: Uint8Array, previous: number): number {
  const view = dataViewOf(bytes);
  let crc = ~previous;
  let at = 0;
  for (const last = bytes.length - STRIDE; at <= last; at += STRIDE) {
    crc =
      foldWord(table, 3072, view.getInt32(at, true) ^ crc) ^
      foldWord(table, 2048, view.getInt32(at + 4, true)) ^
      foldWord(table, 1024, view.getInt32(at + 8, true)) ^
      foldWord(table, 0, view.getInt32(at + 12, true));
  }
  for (; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function foldWord(table: Int32Array, base: number, word: number): number {
  return (
    table[base + 768 + (word & 255)] ^
    table[base + 512 + ((word >>> 8) & 255)] ^
    table[base + 256 + ((word >>> 16) & 255)] ^
    table[base + (word >>> 24)]
  );
}

// Entry 256 n + b is the remainder of the byte b followed by n zero bytes.
function makeTables(polynomial: number): Int32Array {
  const table = new Int32Array(256 * STRIDE);
  for (let i = 0; i < table.length; i++) {
    let crc = i < 256 ? i : table[i - 256];
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? polynomial : 0);
    table[i] = crc;
  }
  return table;
}
