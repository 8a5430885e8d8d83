import { allocateUnfilled, concatBytes } from "../../../src/bytes/allocate.js";
import { fail } from "../../../src/errors.js";
import { checkLimit, type Limits } from "../../../src/limits.js";
import { libzstd, reserve } from "./libzstd.js";
import { frameParts, LARGEST_BLOCK, type ZstdPiece } from "./zstd-frames.js";

const LEVEL = 3;
/** Room for a block with its header. */
const AREA = LARGEST_BLOCK + 16;
/** Four bytes of input give at most one block. */
const MAX_EXPANSION = LARGEST_BLOCK / 4;
/** A block's header and the two bytes that spell "no literals, no matches". Anything longer must give output. */
const LONGEST_EMPTY_BLOCK = 5;
/** A frame of one zero byte. The library hides its errors, but after one it can no longer decode this. */
const PROBE = [0x28, 0xb5, 0x2f, 0xfd, 0x20, 1, 9, 0, 0, 0];

/** Compresses to one zstd frame that states its content size. */
export async function compressZstd(input: Uint8Array): Promise<Uint8Array> {
  const library = await libzstd();
  const capacity = input.length + Math.ceil(input.length / 256) + 64;
  const from = reserve(library, input.length + capacity);
  const to = from + input.length;
  try {
    library.HEAPU8.set(input, from);
    const size = library.zstd.compress(to, capacity, from, input.length, LEVEL);
    if (library.zstd.isError(size)) fail("limit", `zstd ran out of memory compressing ${input.length} bytes`);
    return library.HEAPU8.slice(to, to + size);
  } finally {
    library._free(from);
  }
}

/** Decompresses zstd frames that must give exactly `size` bytes or, with no size, stay within `limits`. */
export async function decompressZstd(
  input: Uint8Array,
  size: number | undefined,
  limits?: Limits,
): Promise<Uint8Array> {
  if (size !== undefined) return decompressSized(input, size);
  const blocks: Uint8Array[] = [];
  let length = 0;
  const copies = decode(frameParts([input]), (content, at) => {
    length += content.length;
    checkLimit("maxDecompressedBytes", length, `the size of the zstd data up to the block at byte ${at}`, limits);
    return content.slice();
  });
  for await (const block of copies) blocks.push(block);
  return concatBytes(blocks);
}

/**
 * Decompresses zstd frames of any length a block at a time, holding only their window.
 * Data that was cut short gives its whole blocks, then throws "truncated".
 */
export function decompressZstdStream(pieces: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return decode(frameParts(pieces), (content) => content.slice());
}

async function decompressSized(input: Uint8Array, size: number): Promise<Uint8Array> {
  if (size > input.length * MAX_EXPANSION) {
    fail("corrupt", `zstd data that ends at byte ${input.length} cannot expand to the declared ${size} bytes`);
  }
  const output = allocateUnfilled(size);
  let written = 0;
  const lengths = decode(frameParts([input]), (content, at) => {
    if (content.length > size - written) {
      fail("corrupt", `the zstd block at byte ${at} expands past the declared ${size} bytes`);
    }
    output.set(content, written);
    return content.length;
  });
  for await (const length of lengths) written += length;
  if (written < size) {
    fail("corrupt", `zstd data ends at byte ${input.length}, having given ${written} of the declared ${size} bytes`);
  }
  return output;
}

/** What `keep` makes of each block's content, which lies in the library's memory and lasts only for that call. */
async function* decode<Kept>(
  parts: AsyncIterable<ZstdPiece>,
  keep: (content: Uint8Array, at: number) => Kept,
): AsyncGenerator<Kept> {
  const library = await libzstd();
  const from = reserve(library, 2 * AREA);
  const to = from + AREA;
  const stream = new library.zstd();
  const feed = (bytes: ArrayLike<number>): number => {
    library.HEAPU8.set(bytes, from);
    return stream.decompressChunk(to, AREA, from, bytes.length);
  };
  try {
    let length = 0;
    for await (const part of parts) {
      const { bytes, at } = part;
      const size = feed(bytes);
      length = part.kind === "header" ? 0 : length + size;
      if (size > 0) {
        yield keep(library.HEAPU8.subarray(to, to + size), at);
      } else if (part.kind === "block" && bytes.length > LONGEST_EMPTY_BLOCK) {
        fail("corrupt", `the zstd block at byte ${at} is damaged, or needs a dictionary`);
      } else if (part.kind === "end") {
        const frame = `the zstd frame that ends at byte ${at + bytes.length}`;
        const declared = part.contentSize ?? length;
        if (length !== declared) fail("corrupt", `${frame} holds ${length} bytes, but declares ${declared}`);
        if (feed(PROBE) !== 1) fail("corrupt", `${frame} ${bytes.length > 0 ? "fails its checksum" : "is damaged"}`);
      }
    }
  } finally {
    stream.delete();
    library._free(from);
  }
}
