import { LONG, MAX_LITERALS } from "./lzf-token.js";
import { load8 } from "./machine.js";
import { copyLiterals, copyMatch } from "./matches.js";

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
