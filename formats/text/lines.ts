import { concatBytes } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { isHashedRow } from "./numbers.js";

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const HASH = 0x23;
const PERCENT = 0x25;
const SLASH = 0x2f;

/** A spreadsheet's cell holds less, so a quote that stays open for longer is a stray one. */
const LONGEST_QUOTED = 1 << 17;
const SEPARATORS = [TAB, SPACE, 0x2c, 0x3b, 0x7c];

/** Takes the whole lines at hand from a feed that has bytes left. The last line gets a line end if it has none. */
export function* takeLines(feed: Feed): Reading<Uint8Array> {
  for (;;) {
    const length = wholeLength(feed.bytes);
    if (length > 0) return feed.take(length);
    if (feed.isComplete) return concatBytes([feed.take(feed.remaining), Uint8Array.of(LF)]);
    yield* feed.extend();
  }
}

function wholeLength(bytes: Uint8Array): number {
  // A CR at the very end of a window may be half of a pair.
  const length = bytes.findLastIndex((b, i, all) => b === LF || (b === CR && i + 1 < all.length)) + 1;
  const text = bytes.subarray(0, length);
  // Only a quote near the end can still be open.
  if (!text.includes(QUOTE, Math.max(0, length - LONGEST_QUOTED))) return length;
  for (let at = 0; at < length; ) {
    const end = endOfLine(text, at, true);
    if (end < 0) return at;
    at = nextLine(text, end);
  }
  return length;
}

/**
 * Where the line that starts at `start` ends; a quoted cell may hold line ends. With `mayGoOn`, it is -1 where a quote
 * is still open at the end of `text`.
 */
export function endOfLine(text: Uint8Array, start: number, mayGoOn = false): number {
  let at = start;
  for (; !isLineEnd(text[at]); at++) {
    if (text[at] !== QUOTE || (at > start && !SEPARATORS.includes(text[at - 1])) || startsComment(text, start))
      continue;
    const limit = Math.min(text.length, at + LONGEST_QUOTED);
    const close = closingQuote(text, at, limit);
    if (mayGoOn && close >= text.length) return -1;
    if (close < limit && (isLineEnd(text[close + 1]) || SEPARATORS.includes(text[close + 1]))) at = close;
  }
  return at;
}

function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}

// Inside quotes, a quote is doubled.
function closingQuote(text: Uint8Array, open: number, limit: number): number {
  let at = open + 1;
  while (at < limit && (text[at] !== QUOTE || text[at + 1] === QUOTE)) at += text[at] === QUOTE ? 2 : 1;
  return Math.min(at, limit);
}

/** Where the next line starts, given the end of one. */
export function nextLine(text: Uint8Array, end: number): number {
  return end + (text[end] === CR && text[end + 1] === LF ? 2 : 1);
}

/** Whether a comment starts here: `#`, `%` or `//`. */
function startsComment(text: Uint8Array, at: number): boolean {
  if (text[at] === HASH) return !isHashedRow(String.fromCharCode(...text.subarray(at, at + 12)));
  return text[at] === PERCENT || (text[at] === SLASH && text[at + 1] === SLASH);
}

/**
 * Puts the start and end of each cell of a line into `bounds`, without blanks and quotes, and returns the number of
 * cells. A space as `separator` stands for any run of blanks.
 */
export function splitCells(text: Uint8Array, at: number, end: number, separator: number, bounds: number[]): number {
  const isSpaced = separator === SPACE;
  const kept = separator === TAB ? TAB : -1;
  for (let count = 0; ; at++) {
    while (at < end && text[at] <= SPACE && text[at] !== kept) at++;
    if ((isSpaced && at >= end) || ((isSpaced || count === 0) && startsComment(text, at))) return count;
    let start = at;
    if (text[at] === QUOTE) at = closingQuote(text, at, end);
    while (at < end && (isSpaced ? text[at] > SPACE : text[at] !== separator)) at++;
    let stop = at;
    while (stop > start && text[stop - 1] <= SPACE) stop--;
    if (stop - start > 1 && text[start] === QUOTE && text[stop - 1] === QUOTE) {
      start++;
      stop--;
    }
    bounds[2 * count] = start;
    bounds[2 * count++ + 1] = stop;
    if (at >= end) return count;
  }
}
