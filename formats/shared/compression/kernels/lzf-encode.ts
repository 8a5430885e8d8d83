import { LONG, MAX_LITERALS } from "./lzf-token.js";
import { load8, load32, smaller, store8 } from "./machine.js";
import { commonLength, copyLiterals, remember, resetTable } from "./matches.js";

const MIN_MATCH = 3;
const MAX_MATCH = 264;
const MAX_DISTANCE = 8192;
/** The search never strides so far as to miss a field. */
const MAX_STRIDE = 63;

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
