// A data packet is 12 blocks, then a clock and two factory bytes. A block is a flag, an azimuth and 32 readings.

/** The size of a data packet. */
export const PACKET_BYTES = 1206;
/** The blocks in a packet. */
export const BLOCKS = 12;
/** The size of a block. */
export const BLOCK_BYTES = 100;
/** The readings in a block. */
export const READINGS = 32;
/** Azimuths count hundredths of a degree, clockwise. */
export const FULL_TURN = 36000;
/** Where the return mode is, except on an HDL-64E. */
export const RETURN_MODE_AT = 1204;
/** Where the product id is, except on an HDL-64E. */
export const PRODUCT_ID_AT = 1205;

const CLOCK_AT = 1200;
const HOUR_MICROSECONDS = 3600e6;
const BANK_FLAGS = [0xee, 0xdd, 0xcc, 0xbb];
const BANK_BY_FLAG = Int8Array.from({ length: 256 }, (_, flag) => BANK_FLAGS.indexOf(flag));

/** A packet, and when it arrived, in nanoseconds since the epoch. */
export interface Packet {
  data: Uint8Array;
  stamp?: bigint;
}

/** Which 32 lasers a block holds, from 0 to 3, or -1 where it has no flag. */
export function bankOf(data: Uint8Array, block: number): number {
  return data[block * BLOCK_BYTES] === 0xff ? BANK_BY_FLAG[data[block * BLOCK_BYTES + 1]] : -1;
}

/** A block's azimuth. */
export function azimuthOf(data: Uint8Array, block: number): number {
  return data[block * BLOCK_BYTES + 2] | (data[block * BLOCK_BYTES + 3] << 8);
}

/** How far the sensor turns from one azimuth to another. */
export function turnBetween(from: number, to: number): number {
  return (to - from + 2 * FULL_TURN) % FULL_TURN;
}

function clockOf(data: Uint8Array): number {
  return (data[CLOCK_AT] | (data[CLOCK_AT + 1] << 8) | (data[CLOCK_AT + 2] << 16) | (data[CLOCK_AT + 3] << 24)) >>> 0;
}

/** The microseconds from one packet to another by the sensor's clock, which restarts each hour. */
export function clockBetween(from: Uint8Array, to: Uint8Array): number {
  const difference = clockOf(to) - clockOf(from);
  return difference - Math.round(difference / HOUR_MICROSECONDS) * HOUR_MICROSECONDS;
}
