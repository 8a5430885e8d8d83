import { concatBytes } from "../../../src/bytes/allocate.js";
import { fail } from "../../../src/errors.js";
import { isSkippableFrame, littleEndian } from "./reader.js";

/** The most bytes in a block, before and after compression. */
export const LARGEST_BLOCK = 2 ** 17;

/** A stretch of a zstd frame. `at` is its position in the whole data. */
export type ZstdPiece = { bytes: Uint8Array; at: number } & (
  | { kind: "header" | "block" }
  /** The frame's checksum, or no bytes. */
  | { kind: "end"; contentSize: number | undefined }
);

/** One decompression in progress. */
export interface PieceDecoder {
  /** What a piece adds to the content, in memory of its own. Undefined where it is damaged. */
  decode(piece: ZstdPiece): Uint8Array | undefined | Promise<Uint8Array | undefined>;
  close(): void;
}

const MAGIC = 0xfd2fb528;
const SINGLE_SEGMENT = 0x20;
const CHECKSUM = 0x04;
const LAST_BLOCK = 1;
const REPEATED_BYTE = 1;
/** What libzstd's streams accept, as does the zstd command unless told otherwise. */
const LARGEST_WINDOW = 2 ** 27;

type Pieces = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Cuts zstd data, arriving in pieces of any size, into the parts of its frames. Skippable frames are left out. */
export async function* frameParts(pieces: Pieces): AsyncGenerator<ZstdPiece> {
  const reader = new PieceReader(pieces);
  try {
    while (await reader.has(1)) {
      const at = reader.at;
      const magic = littleEndian(await reader.peek(4, "magic number"));
      if (magic === MAGIC) yield* partsOfFrame(reader);
      else if (isSkippableFrame(magic)) await skipFrame(reader);
      else fail("corrupt", `no zstd frame starts at byte ${at}`);
    }
  } finally {
    await reader.close();
  }
}

async function skipFrame(reader: PieceReader): Promise<void> {
  const size = littleEndian((await reader.take(8, "skippable frame")).subarray(4));
  for (let left = size; left > 0; left -= LARGEST_BLOCK) {
    await reader.take(Math.min(left, LARGEST_BLOCK), "skippable frame");
  }
}

/** Where a frame's header has its content size, which is its last member. */
function sizeSpanOf(flags: number): [start: number, end: number] {
  const windowBytes = flags & SINGLE_SEGMENT ? 0 : 1;
  const start = 5 + windowBytes + [0, 1, 2, 4][flags & 3];
  return [start, start + [1 - windowBytes, 2, 4, 8][flags >> 6]];
}

/** The content size that the frame at the start of these bytes states, if it does. */
export function statedSize(frame: Uint8Array): number | undefined {
  const [start, end] = sizeSpanOf(frame[4]);
  if (start === end || end > frame.length || littleEndian(frame.subarray(0, 4)) !== MAGIC) return undefined;
  return littleEndian(frame.subarray(start, end)) + (end - start === 2 ? 256 : 0);
}

async function* partsOfFrame(reader: PieceReader): AsyncGenerator<ZstdPiece> {
  let at = reader.at;
  const flags = (await reader.peek(5, "frame header"))[4];
  const header = await reader.take(sizeSpanOf(flags)[1], "frame header");
  const contentSize = statedSize(header);
  const window = flags & SINGLE_SEGMENT ? (contentSize ?? 0) : 2 ** (7 + (header[5] >> 3)) * (8 + (header[5] & 7));
  if (window > LARGEST_WINDOW) {
    fail("limit", `the zstd frame at byte ${at} needs a window of ${window} bytes; the most is ${LARGEST_WINDOW}`);
  }
  yield { kind: "header", bytes: header, at };

  for (let word = 0; !(word & LAST_BLOCK); ) {
    at = reader.at;
    word = littleEndian(await reader.peek(3, "block"));
    const size = word >> 3;
    if (size > LARGEST_BLOCK) {
      fail("corrupt", `the zstd block at byte ${at} claims ${size} bytes, but the format allows ${LARGEST_BLOCK}`);
    }
    const stored = ((word >> 1) & 3) === REPEATED_BYTE ? 1 : size;
    yield { kind: "block", bytes: await reader.take(3 + stored, "block"), at };
  }
  at = reader.at;
  yield { kind: "end", bytes: await reader.take(flags & CHECKSUM ? 4 : 0, "checksum"), at, contentSize };
}

/** A position in data that arrives in pieces. It holds only what has not been taken. */
class PieceReader {
  at = 0;
  #ahead: Uint8Array = new Uint8Array();
  readonly #pieces: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;

  constructor(pieces: Pieces) {
    this.#pieces = Symbol.asyncIterator in pieces ? pieces[Symbol.asyncIterator]() : pieces[Symbol.iterator]();
  }

  async has(size: number): Promise<boolean> {
    const gathered = [this.#ahead];
    for (let length = this.#ahead.length; length < size; ) {
      const { done, value } = await this.#pieces.next();
      if (done) break;
      gathered.push(value);
      length += value.length;
    }
    this.#ahead = concatBytes(gathered);
    return this.#ahead.length >= size;
  }

  async peek(size: number, what: string): Promise<Uint8Array> {
    if (await this.has(size)) return this.#ahead.subarray(0, size);
    fail("truncated", `zstd data ends at byte ${this.at + this.#ahead.length}, inside the ${what} at byte ${this.at}`);
  }

  async take(size: number, what: string): Promise<Uint8Array> {
    const bytes = await this.peek(size, what);
    this.#ahead = this.#ahead.subarray(size);
    this.at += size;
    return bytes;
  }

  async close(): Promise<void> {
    await this.#pieces.return?.();
  }
}
