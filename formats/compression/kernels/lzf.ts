// An LZF token is 000LLLLL and L + 1 literal bytes, or a match of L + 2 bytes from D + 1 back:
// LLLDDDDD DDDDDDDD, with a byte between the two that adds to L where LLL is 7.
import { load8, load32, smaller, store8 } from "./machine.js";
import { commonLength, copyLiterals, copyMatch, remember, resetTable } from "./matches.js";

const MAX_LITERALS = 32;
const MIN_MATCH = 3;
const MAX_MATCH = 264;
const MAX_DISTANCE = 8192;
const LONG = 7;
/** The search never strides so far as to miss a field. */
const MAX_STRIDE = 63;

let stoppedAt = 0;

/** The address of the first token that the last `decode` left unread. */
export function unread(): i32 {
  return stoppedAt;
}

/**
 * Decodes tokens until one passes `end`, would write past `limit` or reaches back before `floor`.
 * Returns the output's end.
 */
export function decode(from: i32, end: i32, floor: i32, to: i32, limit: i32): i32 {
  while (from < end) {
    const control = load8(from);
    if (control < MAX_LITERALS) {
      const length = control + 1;
      if (from + length >= end || to + length > limit) break;
      copyLiterals(to, from + 1, length);
      from += length + 1;
      to += length;
    } else {
      let length = control >> 5;
      let last = from + 1;
      if (length === LONG) length += load8(last++);
      length += 2;
      const distance = (((control & 31) << 8) | load8(last)) + 1;
      if (last >= end || to + length > limit || to - distance < floor) break;
      copyMatch(to, distance, length);
      from = last + 1;
      to += length;
    }
  }
  stoppedAt = from;
  return to;
}

/**
 * Encodes the bytes up to `end`, which grow by one in 32 at worst. Returns the output's end.
 * The search strides further after each 2 ** `patience` bytes with no match.
 */
export function encode(start: i32, end: i32, to: i32, patience: i32): i32 {
  resetTable(start);
  let from = start;
  let at = start + 1;
  while (at + MIN_MATCH <= end) {
    const triple = load32(at) << 8;
    const earlier = remember(triple, at);
    if (load32(earlier) << 8 !== triple || at - earlier > MAX_DISTANCE) {
      // Strides stay odd, so that they meet every byte of a 4-byte value in turn.
      at += smaller((at - from) >> patience, MAX_STRIDE) | 1;
      continue;
    }
    const distance = at - earlier;
    // A stride may have landed in the middle of the match.
    const first = at - smaller(smaller(at - from, earlier - start), MAX_STRIDE);
    while (at > first && load8(at - 1) === load8(at - 1 - distance)) at--;
    const length = commonLength(at - distance, at, smaller(at + MAX_MATCH, end));
    to = putMatch(putLiterals(to, from, at), distance, length);
    at += length;
    from = at;
    // The next match often starts with bytes that this one passed over.
    remember(load32(at - 1) << 8, at - 1);
  }
  return putLiterals(to, from, end);
}

function putLiterals(to: i32, from: i32, end: i32): i32 {
  while (from < end) {
    const length = smaller(end - from, MAX_LITERALS);
    store8(to, length - 1);
    copyLiterals(to + 1, from, length);
    from += length;
    to += length + 1;
  }
  return to;
}

function putMatch(to: i32, distance: i32, length: i32): i32 {
  const extra = length - 2 - LONG;
  store8(to++, (smaller(length - 2, LONG) << 5) | ((distance - 1) >> 8));
  if (extra >= 0) store8(to++, extra);
  store8(to, distance - 1);
  return to + 1;
}
