import { type Crc32, crcOf } from "../../src/bytes/crc.js";
import { fail } from "../../src/errors.js";

const POLYNOMIAL = 0xedb88320;

let implementation: Crc32 | undefined;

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

/** CRC-32 in plain JavaScript. */
export const portableCrc32: Crc32 = /* @__PURE__ */ crcOf(POLYNOMIAL);
