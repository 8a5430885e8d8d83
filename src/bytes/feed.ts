import { fail } from "../errors.js";
import { utf16Encoding } from "./text.js";

/**
 * A decoder that pauses, by yielding, whenever its feed needs more bytes. Over bytes in memory it never pauses,
 * so one decoder serves both the synchronous functions and the ones that read a batch at a time.
 */
export type Reading<Result> = Generator<undefined, Result, undefined>;

/** A window that slides over an input. */
export class Feed {
  /** The bytes at hand, from `position` on. */
  bytes: Uint8Array;
  position = 0;
  size: number;
  /** @internal Whether the input was UTF-16, and so cannot hold binary data. */
  wasTranscoded = false;
  #wanted = 0;
  /** All that was last fetched, and where it starts. */
  #window: Uint8Array;
  #windowStart = 0;

  /** @internal `bytes` are the first of `size`; by default, all. */
  constructor(bytes: Uint8Array, size = bytes.length) {
    this.bytes = this.#window = bytes;
    this.size = size;
  }

  /** The bytes from `position` to the end of the input, at hand or not. */
  get remaining(): number {
    return this.size - this.position;
  }

  /** Whether all that remains is at hand. */
  get isComplete(): boolean {
    return this.bytes.length >= this.remaining;
  }

  /** Moves on by `length` bytes, and returns those of them that were at hand. */
  take(length: number): Uint8Array {
    const taken = this.bytes.subarray(0, length);
    this.bytes = this.bytes.subarray(length);
    this.position += length;
    return taken;
  }

  /** Moves to any position up to the input's end. Within the last window, that needs no read. */
  seek(position: number): void {
    this.bytes = this.#window.subarray(
      position < this.#windowStart ? this.#window.length : position - this.#windowStart,
    );
    this.position = position;
  }

  /** Pauses until `length` bytes, or all that remain, are at hand. */
  *fill(length: number): Reading<void> {
    this.#wanted = Math.min(length, this.remaining);
    if (this.bytes.length < this.#wanted) yield;
  }

  /** Pauses until more bytes are at hand. Doubling keeps a search through a long line linear. */
  *extend(): Reading<void> {
    yield* this.fill(2 * this.bytes.length + 1);
  }

  /** @internal How many bytes from `position` on the decoder has paused for. */
  get wanted(): number {
    return this.#wanted;
  }

  /** @internal Answers a pause with the bytes from `position` on. */
  refill(bytes: Uint8Array): void {
    this.bytes = this.#window = bytes;
    this.#windowStart = this.position;
  }

  /** At the start of a text: skips a byte order mark, and turns UTF-16 into UTF-8. */
  *startText(): Reading<void> {
    yield* this.fill(3);
    const encoding = utf16Encoding(this.bytes);
    if (this.bytes[0] === 0xef && this.bytes[1] === 0xbb && this.bytes[2] === 0xbf) this.take(3);
    if (!encoding) return;
    yield* this.fill(this.size);
    if (this.size >= 2 ** 29) fail("limit", `a UTF-16 text of ${this.size} bytes is too long; save it as UTF-8`);
    this.bytes = this.#window = new TextEncoder().encode(new TextDecoder(encoding).decode(new Uint8Array(this.bytes)));
    this.size = this.bytes.length;
    this.wasTranscoded = true;
  }
}

/** Runs a decoder whose feed holds the whole input. */
export function finish<Result>(reading: Reading<Result>): Result {
  const step = reading.next();
  if (!step.done) throw new Error("a decoder asked for bytes beyond the end of its input");
  return step.value;
}
