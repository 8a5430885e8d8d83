// An LZ4 block is a run of sequences: a token of two 4-bit lengths, literals, and a match's 2-byte distance.
// A length of 15 goes on in further bytes, up to the first below 255. The last sequence has no match.
import { copy16, load8, load32, smaller, store8, store32 } from "./machine.js";
import { commonLength, copyLiterals, copyMatch, remember, resetTable } from "./matches.js";

export { hashDigest, hashStart, hashStripes } from "./xxhash.js";

const MIN_MATCH = 4;
const MAX_DISTANCE = 0xffff;
const LONG = 15;
/** The format keeps matches from starting, and from ending, this near to a block's end. */
const NO_MATCH_START = 12;
const NO_MATCH_END = 5;
/** The search takes longer strides after each 2 ** PATIENCE bytes without a match. */
const PATIENCE = 6;

/**
 * Decodes a block. Returns the output's end, or the negated address of a sequence that passes `end`,
 * would write past `limit` or reaches back before `floor`.
 */
export function decode(from: i32, end: i32, floor: i32, to: i32, limit: i32): i32 {
  let sequence = from;
  while (from < end) {
    sequence = from;
    const token = load8(from++);
    let length = token >> 4;
    if (length === LONG) {
      do length += load8(from++);
      while (load8(from - 1) === 255 && from < end);
      if (length > end - from || length > limit - to) break;
      copyLongLiterals(to, from, length);
    } else {
      if (length > end - from || length > limit - to) break;
      copy16(to, from);
    }
    from += length;
    to += length;
    if (from === end) return to;

    const distance = load32(from) & MAX_DISTANCE;
    from += 2;
    length = (token & LONG) + MIN_MATCH;
    if (length === LONG + MIN_MATCH) {
      do length += load8(from++);
      while (load8(from - 1) === 255 && from < end);
    }
    if (from >= end || distance === 0 || distance > to - floor || length > limit - to) break;
    // Nearly every match is short and lies apart from its copy.
    if (length <= 16 && distance >= length) copy16(to, to - distance);
    else copyMatch(to, distance, length);
    to += length;
  }
  return -sequence;
}

// The processor cannot foresee where this loop ends. With 64 bytes a turn, it mostly ends after the first.
function copyLongLiterals(to: i32, from: i32, length: i32): void {
  for (let done = 0; done < length; done += 64) {
    copy16(to + done, from + done);
    copy16(to + done + 16, from + done + 16);
    copy16(to + done + 32, from + done + 32);
    copy16(to + done + 48, from + done + 48);
  }
}

/** Encodes the bytes up to `end` as a block, where they grow by one in 255 at worst. Returns the output's end. */
export function encode(from: i32, end: i32, to: i32): i32 {
  resetTable(from);
  let at = from + 1;
  while (at + NO_MATCH_START <= end) {
    const word = load32(at);
    const earlier = remember(word, at);
    if (load32(earlier) !== word || at - earlier > MAX_DISTANCE) {
      at += ((at - from) >> PATIENCE) | 1;
      continue;
    }
    const distance = at - earlier;
    const extra = commonLength(earlier + MIN_MATCH, at + MIN_MATCH, end - NO_MATCH_END);
    to = putLiterals(to, from, at - from, smaller(extra, LONG));
    store32(to, distance);
    to = putLongLength(to + 2, extra);
    at += MIN_MATCH + extra;
    from = at;
  }
  return putLiterals(to, from, end - from, 0);
}

function putLiterals(to: i32, from: i32, length: i32, matchBits: i32): i32 {
  store8(to, (smaller(length, LONG) << 4) | matchBits);
  to = putLongLength(to + 1, length);
  copyLiterals(to, from, length);
  return to + length;
}

function putLongLength(to: i32, length: i32): i32 {
  for (let rest = length - LONG; rest >= 0; rest -= 255) store8(to++, smaller(rest, 255));
  return to;
}
