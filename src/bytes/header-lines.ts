import { fail } from "../errors.js";
import { checkLimit, type Limits } from "../limits.js";
import type { Feed, Reading } from "./feed.js";
import { decodeText } from "./text.js";

/** One line of a text header. */
export interface HeaderLine {
  /** From 1. */
  readonly number: number;
  readonly text: string;
  readonly words: readonly string[];
}

const LF = 0x0a;
const CR = 0x0d;

/** Reads a header line by line, whatever its line ends, and leaves the feed on the first byte after it. */
export class HeaderLines {
  readonly #feed: Feed;
  readonly #limits: Limits | undefined;
  #number = 0;
  #endsWithBareCr = false;

  constructor(feed: Feed, limits: Limits | undefined) {
    this.#feed = feed;
    this.#limits = limits;
  }

  /** The next line that is not blank. `last` names the header's last line, which must come before the end. */
  *next(last: string): Reading<HeaderLine> {
    const feed = this.#feed;
    if (this.#number === 0) yield* feed.startText();
    for (;;) {
      if (feed.remaining === 0) {
        fail("truncated", `the file ends after ${feed.size} bytes, before the ${last} line of its header`);
      }
      const text = decodeText(yield* this.#takeLine());
      const words = text.split(/[ \t\v\f]+/).filter(Boolean);
      this.#number++;
      if (words.length > 0) return { number: this.#number, text, words };
    }
  }

  *#takeLine(): Reading<Uint8Array> {
    const feed = this.#feed;
    let end = 0;
    for (;;) {
      const { bytes } = feed;
      while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
      checkLimit("maxHeaderBytes", feed.position + end, "the length of the header", this.#limits);
      if (end + 1 < bytes.length || feed.isComplete) break;
      yield* feed.extend();
    }
    const line = feed.take(end);
    const [first, second] = feed.bytes;
    // Where lines end in a bare CR, an LF after the last one is the first byte of binary data.
    const isPair = first === CR && second === LF && !this.#endsWithBareCr;
    this.#endsWithBareCr = first === CR && !isPair && (this.#number === 0 || this.#endsWithBareCr);
    feed.take(isPair ? 2 : Math.min(1, feed.remaining));
    return line;
  }
}

/** Refuses a header because of one line. */
export function failAtLine({ number }: HeaderLine, problem: string): never {
  return fail("bad-header", `line ${number}: ${problem}`);
}
