import { type Datatype, typeNameOf } from "../datatype.js";
import { fail, quote } from "../errors.js";
import { concatBytes } from "./allocate.js";
import type { Feed, Reading } from "./feed.js";
import { scanValue } from "./scan-number.js";
import type { RowScan } from "./scan-rows.js";
import { decodeText } from "./text.js";

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const HASH = 0x23;
const COMMA = 0x2c;
const POINT = 0x2e;

/** Walks rows of numbers that white space separates, a window of whole lines at a time. */
export class TextCursor {
  /** Whether the last row ran up to the input's end, so that its last value may have been cut. */
  endedInValue = false;
  readonly #feed: Feed;
  /** Whole lines: it ends in a line end, so no scan needs to watch for its end. */
  #text: Uint8Array = new Uint8Array(0);
  #at = 0;
  #rowStart = 0;
  #point = POINT;
  #line: number;

  /** `line` is the number of the line that the feed stands on. */
  constructor(feed: Feed, line: number) {
    this.#feed = feed;
    this.#line = line;
  }

  /** The bytes of the window that are still unread. */
  get available(): number {
    return this.#text.length - this.#at;
  }

  /** Moves to the next row, in a new window if need be. False at the end of the input. */
  *seekRow(): Reading<boolean> {
    const feed = this.#feed;
    while (!this.startRow()) {
      if (feed.remaining === 0) return false;
      // A CR at the very end of a window may be half of a pair.
      const lastLineEnd = (): number =>
        feed.bytes.findLastIndex((b, i, all) => b === LF || (b === CR && i + 1 < all.length));
      while (lastLineEnd() < 0 && !feed.isComplete) yield* feed.extend();
      const length = lastLineEnd() + 1;
      this.endedInValue = length === 0 && !feed.bytes.includes(HASH) && (feed.bytes.at(-1) ?? 0) > SPACE;
      this.#text = length > 0 ? feed.take(length) : concatBytes([feed.take(feed.remaining), Uint8Array.of(LF)]);
      this.#at = 0;
    }
    return true;
  }

  /** Moves to the next row of this window, past blank lines and `#` comments. False if there is none. */
  startRow(): boolean {
    const text = this.#text;
    for (let at = this.#at; at < text.length; at++) {
      if (text[at] === HASH) while (!isLineEnd(text[at])) at++;
      if (text[at] > SPACE) {
        this.#at = this.#rowStart = at;
        return true;
      }
      if (text[at] === LF || (text[at] === CR && (at + 1 === text.length || text[at + 1] !== LF))) this.#line++;
    }
    this.#at = text.length;
    return false;
  }

  /** A scan that stands at the current row, whose first separator is taken for all. */
  startScan(): RowScan {
    const text = this.#text;
    let end = this.#at;
    while (text[end] > SPACE) end++;
    return { text, at: this.#at, point: this.#point, separator: text[end] === TAB ? TAB : SPACE };
  }

  /** Moves to where a scan stands, after so many regular rows. */
  endScan(scan: RowScan, rows: number): void {
    this.#at = scan.at;
    this.#line += rows;
  }

  /** Reads the row's next value, little-endian. `name` is its field. */
  readValue(datatype: Datatype, target: DataView, offset: number, name: string): void {
    const text = this.#text;
    const at = skipBlanks(text, this.#at);
    const end = scanValue(text, at, datatype, target, offset, this.#point);
    if (end >= 0 && text[end] <= SPACE) this.#at = end;
    else if (this.#adoptsDecimalComma(at)) this.readValue(datatype, target, offset, name);
    else this.#refuseValue(at, datatype, name);
  }

  /** Passes over the row's next value, whatever it is. */
  skipValue(): void {
    let at = skipBlanks(this.#text, this.#at);
    if (isLineEnd(this.#text[at])) this.#refuseShortRow("its padding");
    while (this.#text[at] > SPACE) at++;
    this.#at = at;
  }

  /** Checks that the row holds nothing more. */
  endRow(): void {
    const at = skipBlanks(this.#text, this.#at);
    if (!isLineEnd(this.#text[at]) && this.#text[at] !== HASH) {
      const declared = this.#wordsOf(this.#rowStart, at).length;
      this.refuse(`has ${this.#wordsOf(this.#rowStart).length} values, but the header declares ${declared}`);
    }
    this.#at = at;
  }

  /** Refuses the input because of the current line. */
  refuse(problem: string): never {
    return fail("bad-data", `line ${this.#line} ${problem}`);
  }

  // A writer that obeys a European locale prints 1,5. Only "1,500" alone could also be fifteen hundred.
  #adoptsDecimalComma(at: number): boolean {
    if (this.#point === COMMA) return false;
    const ahead = decodeText(this.#text.subarray(at, at + 4096));
    const isDecisive = /(?:^|\s)[+-]?(?:(?:0|\d{4,}),\d+|\d+,(?:\d\d?|\d{4,}))(?:e[+-]?\d+)?\s/i;
    if (!/^[+-]?\d+,\d/.test(ahead) || /\.|,\S*,/.test(ahead) || !isDecisive.test(ahead)) return false;
    this.#point = COMMA;
    return true;
  }

  #refuseValue(at: number, datatype: Datatype, name: string): never {
    if (isLineEnd(this.#text[at])) this.#refuseShortRow(`field ${quote(name)}`);
    const [word] = this.#wordsOf(at);
    const hint = word.includes(",") ? "; values are separated by spaces, and take a decimal point" : "";
    return this.refuse(`has ${quote(word)} for field ${quote(name)}, which is no ${typeNameOf(datatype)}${hint}`);
  }

  #refuseShortRow(missing: string): never {
    const problem = `has only ${this.#wordsOf(this.#rowStart).length} values, and none for ${missing}`;
    const isLast = this.#feed.remaining === 0 && this.#text.findIndex((b, i) => i >= this.#at && b > SPACE) < 0;
    return isLast ? fail("truncated", `the file is cut short: line ${this.#line} ${problem}`) : this.refuse(problem);
  }

  #wordsOf(start: number, limit = this.#text.length): string[] {
    let end = start;
    while (end < limit && !isLineEnd(this.#text[end])) end++;
    return decodeText(this.#text.subarray(start, end)).match(/[^\0- ]+/g) ?? [];
  }
}

function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}

function skipBlanks(text: Uint8Array, at: number): number {
  while (text[at] <= SPACE && !isLineEnd(text[at])) at++;
  return at;
}
