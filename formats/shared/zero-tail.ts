import type { Source } from "../../src/bytes/source.js";
import { readRange } from "../../src/bytes/source.js";
import type { StoredMessage } from "../../src/codec/container.js";
import { checkAborted } from "../../src/errors.js";

// After a power cut, a file system may have grown a file without having written its last blocks. They read as zeros.

const WINDOW = 2 ** 20;
/** Nearly every file ends in something else, which a short read shows. */
const FIRST_WINDOW = 2 ** 9;
/** A whole block of zeros at the end of an unfinished recording is more likely a power cut's than a message's. */
const BLOCK = 4096;

/** The run of zeros in which an unfinished recording ends. It may be empty. */
export class ZeroTail {
  readonly start: number;
  readonly #size: number;

  constructor(start: number, size: number) {
    this.start = start;
    this.#size = size;
  }

  static async of(source: Source, signal: AbortSignal | undefined): Promise<ZeroTail> {
    for (let end = source.size, window = FIRST_WINDOW; end > 0; end -= window, window = WINDOW) {
      checkAborted(signal);
      const from = Math.max(0, end - window);
      const last = (await readRange(source, from, end - from, "the file's end")).findLastIndex(Boolean);
      if (last >= 0) return new ZeroTail(from + last + 1, source.size);
    }
    return new ZeroTail(0, source.size);
  }

  /**
   * Whether a record that ends at `end` cannot be trusted. No record starts with zeros, so a run that goes on after
   * it is not its own. A short one that ends with it and the file is taken to be.
   */
  spoils(end: number): boolean {
    return end > this.start && (end < this.#size || this.#size - this.start >= BLOCK);
  }

  /** The whole messages of an unclosed chunk whose `bytes` start at `offset`, and where the bytes that gave them end. */
  async salvage(
    bytes: Uint8Array,
    offset: number,
    messagesIn: (bytes: Uint8Array) => Promise<StoredMessage[]>,
  ): Promise<{ messages: StoredMessage[]; end: number }> {
    const messages = await messagesIn(bytes);
    const last = messages.at(-1)?.data;
    // Where a compressed message lies in the file is not known.
    const lastEnd = last?.buffer === bytes.buffer ? last.byteOffset + last.length - bytes.byteOffset : bytes.length;
    if (!this.spoils(offset + lastEnd)) return { messages, end: offset + bytes.length };
    const end = Math.max(offset, this.start);
    return { messages: await messagesIn(bytes.subarray(0, end - offset)), end };
  }
}
