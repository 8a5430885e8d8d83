import { dataViewOf } from "../../src/bytes/allocate.js";
import { fail } from "../../src/errors.js";

type Crc32 = (bytes: Uint8Array, previous: number) => number;

const POLYNOMIAL = 0xedb88320;
const STRIDE = 16;

let implementation: Crc32 | undefined;
let tables: Int32Array | undefined;

/** The CRC-32 of `bytes`, following on from that of the bytes before them. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  // Node's is reached without an import, which bundlers for browsers would stumble on.
  implementation ??=
    (globalThis.process?.getBuiltinModule?.("node:zlib") as { crc32?: Crc32 } | undefined)?.crc32 ?? portableCrc32;
  // Given an empty buffer, zlib may forget `previous`.
  return bytes.length === 0 ? previous : implementation(bytes, previous);
}

/** Refuses bytes whose checksum is not the stored one. A stored zero means that the writer computed none. */
export function verifyCrc32(bytes: Uint8Array, stored: number, whose: string): void {
  if (stored !== 0) compareCrc32(crc32(bytes), stored, whose);
}

/** Refuses a checksum that is not the stored one. `whose` reads "the summary's". */
export function compareCrc32(computed: number, stored: number, whose: string): void {
  if (stored === 0 || computed === stored) return;
  fail("corrupt", `${whose} checksum is 0x${stored.toString(16)}, but the bytes give 0x${computed.toString(16)}`);
}

/** CRC-32 in plain JavaScript. A table for each of 16 bytes makes their look-ups independent of each other. */
export function portableCrc32(bytes: Uint8Array, previous: number): number {
  tables ??= makeTables();
  const table = tables;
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
function makeTables(): Int32Array {
  const table = new Int32Array(256 * STRIDE);
  for (let i = 0; i < table.length; i++) {
    let crc = i < 256 ? i : table[i - 256];
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    table[i] = crc;
  }
  return table;
}
