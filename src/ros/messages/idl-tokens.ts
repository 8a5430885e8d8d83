import { fail, quote } from "../../errors.js";

/** White space, comments, `#include` and its like, and the lines with which rosbag2 parts its files. */
const SKIPPED = /[\s\0]+|\/\/.*|\/\*[\s\S]*?\*\/|#.*|={3,}|IDL: .*/y;
const TOKEN =
  /L?"(?:[^"\\]|\\[\s\S])*"|L?'(?:[^'\\]|\\.)+'|[A-Z_]\w*|0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?d?|::|[^\s"']/iy;

/** The words, literals and signs of an IDL text, one at a time. `<<` and `>>` are two signs each. */
export class IdlTokens {
  /** The one that is up next; empty at the end. */
  next = "";
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text.replace(/\r\n?/g, "\n");
    this.take();
  }

  /** Gives the next token, and moves on. */
  take(): string {
    const taken = this.next;
    this.#at += taken.length;
    for (let skipped = this.#match(SKIPPED); skipped; skipped = this.#match(SKIPPED)) this.#at += skipped.length;
    this.next = this.#match(TOKEN);
    if (this.next === "" && this.#at < this.#text.length) this.refuse("a quote is never closed");
    return taken;
  }

  /** Takes the next token if it is this one. */
  accept(token: string): boolean {
    return this.next === token && this.take() === token;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.refuseNext(quote(token));
  }

  identifier(): string {
    return /^[A-Za-z_]\w*$/.test(this.next) ? this.take() : this.refuseNext("a name");
  }

  /** `a::b::C`, perhaps with `::` before it. */
  scopedName(): string {
    let name = (this.accept("::") ? "::" : "") + this.identifier();
    while (this.accept("::")) name += `::${this.identifier()}`;
    return name;
  }

  refuseNext(expected: string): never {
    return this.refuse(`expected ${expected}, not ${this.next === "" ? "the end" : quote(this.next)}`);
  }

  refuse(problem: string): never {
    const line = this.#text.slice(0, this.#at).split("\n").length;
    return fail("unsupported", `line ${line} of the IDL definition cannot be read: ${problem}`);
  }

  #match(pattern: RegExp): string {
    pattern.lastIndex = this.#at;
    return pattern.exec(this.#text)?.[0] ?? "";
  }
}
