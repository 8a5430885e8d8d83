import { inBlocks } from "./blocks.js";

// A word has a bit for each value of a digit.
const DIGIT_BITS = 5;
const DIGIT_MASK = 31;

/**
 * Writes each key's rank among the distinct keys to `ranks`, which starts as zeros, and gives the number of those.
 * Keys lie from 0 to `largest`, or are -1 and get that as their rank.
 *
 * It neither sorts nor hashes. Each key sets a bit, and its rank is the number of set bits before that one. Where a
 * bit for every possible key would be too many, the high digits are ranked first, and each of those ranks gets a word
 * for the next digit.
 */
export function rankKeys(keys: Int32Array, largest: number, ranks: Int32Array): number {
  let shift = 0;
  while ((largest >>> shift) >>> DIGIT_BITS > keys.length) shift += DIGIT_BITS;
  let count = ((largest >>> shift) >>> DIGIT_BITS) + 1;
  for (let highMask = -1; shift >= 0; shift -= DIGIT_BITS, highMask = 0) {
    // Each word of bits is followed by the number of set bits before it.
    const words = new Int32Array(2 * count);
    inBlocks(keys.length, (start, end) => setBits(keys, start, end, shift, highMask, ranks, words));
    count = countBits(words);
    inBlocks(keys.length, (start, end) => readRanks(keys, start, end, shift, highMask, ranks, words));
  }
  return count;
}

// A key's word is told by its high digits in the first round, and after that by its rank so far.
function setBits(
  keys: Int32Array,
  start: number,
  end: number,
  shift: number,
  highMask: number,
  ranks: Int32Array,
  words: Int32Array,
): void {
  for (let i = start; i < end; i++) {
    const digits = keys[i] >> shift;
    if (digits >= 0) words[(ranks[i] | ((digits >> DIGIT_BITS) & highMask)) << 1] |= 1 << (digits & DIGIT_MASK);
  }
}

function countBits(words: Int32Array): number {
  let count = 0;
  for (let at = 0; at < words.length; at += 2) {
    if (words[at] === 0) continue;
    words[at + 1] = count;
    count += bitsIn(words[at]);
  }
  return count;
}

function readRanks(
  keys: Int32Array,
  start: number,
  end: number,
  shift: number,
  highMask: number,
  ranks: Int32Array,
  words: Int32Array,
): void {
  for (let i = start; i < end; i++) {
    const digits = keys[i] >> shift;
    const at = (ranks[i] | ((digits >> DIGIT_BITS) & highMask)) << 1;
    ranks[i] = digits < 0 ? -1 : words[at + 1] + bitsIn(words[at] & ~(-1 << (digits & DIGIT_MASK)));
  }
}

/** Adds up neighbouring bits, then pairs of bits, then all four bytes. */
const bitsIn = (word: number): number => {
  const pairs = (word - ((word >>> 1) & 0x5555_5555)) | 0;
  const nibbles = (pairs & 0x3333_3333) + ((pairs >>> 2) & 0x3333_3333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f_0f0f, 0x0101_0101) >>> 24;
};
