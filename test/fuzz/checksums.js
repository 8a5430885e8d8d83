// A checksum would stop nearly every mutation before it reaches the parser behind it.

import { crc32 } from "node:zlib";

const WAL_HEADER = 32;
const FRAME_HEADER = 24;

/** The page size of the generated databases. */
export const PAGE_SIZE = 512;

/** A copy of a write-ahead log with right checksums, and zeros for SQLite's random salts. */
export function sealWal(bytes) {
  const log = Buffer.from(bytes);
  if (log.length < WAL_HEADER) return log;
  const word = (at) => (log[3] & 1 ? log.readInt32BE(at) : log.readInt32LE(at));
  let [first, second] = [0, 0];
  const add = (start, length) => {
    for (let at = start; at < start + length; at += 8) {
      first = (first + word(at) + second) | 0;
      second = (second + word(at + 4) + first) | 0;
    }
  };
  const store = (at) => log.writeInt32BE(second, log.writeInt32BE(first, at));
  log.fill(0, 16, 24);
  add(0, 24);
  store(24);
  for (let at = WAL_HEADER; at + FRAME_HEADER + PAGE_SIZE <= log.length; at += FRAME_HEADER + PAGE_SIZE) {
    log.fill(0, at + 8, at + 16);
    add(at, 8);
    add(at + FRAME_HEADER, PAGE_SIZE);
    store(at + 16);
  }
  return log;
}

/** A copy of some bytes with right CRCs in the first PNG that they hold, if any. */
export function sealPng(bytes) {
  const file = Buffer.from(bytes);
  for (let at = file.indexOf("IHDR") - 4; at >= 0 && at + 12 <= file.length; ) {
    const end = at + 8 + file.readUInt32BE(at);
    if (end + 4 > file.length) break;
    file.writeUInt32BE(crc32(file.subarray(at + 4, end)), end);
    at = end + 4;
  }
  return file;
}

/** Where the CRC lies in a footer, a chunk and the end of the data, by opcode. */
const CRC_OFFSETS = { 2: 16, 6: 24, 15: 0 };

/** A copy of an MCAP file whose CRCs are zero, which means that there are none. */
export function withoutCrcs(bytes) {
  const file = Buffer.from(bytes);
  for (let at = 8; at + 9 <= file.length; at += 9 + file.readUInt32LE(at + 1)) {
    if (file[at] in CRC_OFFSETS) file.writeUInt32LE(0, at + 9 + CRC_OFFSETS[file[at]]);
  }
  return file;
}
