// zstd, through Node's own where it has one, and else through WebAssembly. https://www.rfc-editor.org/rfc/rfc8878

import { allocateUnfilled, concatBytes } from "../../../src/bytes/allocate.js";
import { fail, messageOf } from "../../../src/errors.js";
import { checkLimit, type Limits, limitOf } from "../../../src/limits.js";
import { compressInWasm, decompressInWasm, libzstd, wasmPieceDecoder } from "./libzstd.js";
import { compressNatively, decompressAside, decompressHere, nativePieceDecoder, nativeZstd } from "./native-zstd.js";
import { frameParts, LARGEST_BLOCK, statedSize, type ZstdPiece } from "./zstd-frames.js";

/** Four bytes of input give at most one block. */
const MAX_EXPANSION = LARGEST_BLOCK / 4;

/** Compresses to one zstd frame that states its content size. */
export async function compressZstd(input: Uint8Array): Promise<Uint8Array> {
  const capacity = input.length + Math.ceil(input.length / 256) + 64;
  const zlib = nativeZstd();
  if (!zlib) return compressInWasm(await libzstd(), input, capacity);
  return compressNatively(zlib, input, capacity).catch((error) =>
    fail("limit", `zstd cannot compress ${input.length} bytes: ${messageOf(error)}`),
  );
}

/** Decompresses zstd frames whose size is not known beforehand, within `limits`. */
export async function decompressZstd(input: Uint8Array, limits?: Limits): Promise<Uint8Array> {
  const size = statedSize(input) ?? Infinity;
  const isLikely = size <= Math.min(limitOf("maxDecompressedBytes", limits), input.length * MAX_EXPANSION);
  const whole = isLikely && (await atOnce(input, size, false));
  if (whole) return whole;
  const blocks: Uint8Array[] = [];
  let length = 0;
  for await (const { content, at } of decode(frameParts([input]))) {
    length += content.length;
    checkLimit("maxDecompressedBytes", length, `the size of the zstd data up to the block at byte ${at}`, limits);
    blocks.push(content);
  }
  return concatBytes(blocks);
}

/** Decompresses zstd frames that must give exactly `size` bytes. With `mayRunAside`, Node may use another thread. */
export async function decompressSizedZstd(input: Uint8Array, size: number, mayRunAside = false): Promise<Uint8Array> {
  if (size > input.length * MAX_EXPANSION) {
    fail("corrupt", `zstd data that ends at byte ${input.length} cannot expand to the declared ${size} bytes`);
  }
  const whole = await atOnce(input, size, mayRunAside);
  if (whole) return whole;
  const output = allocateUnfilled(size);
  let written = 0;
  for await (const { content, at } of decode(frameParts([input]))) {
    if (content.length > size - written) {
      fail("corrupt", `the zstd block at byte ${at} expands past the declared ${size} bytes`);
    }
    output.set(content, written);
    written += content.length;
  }
  if (written < size) {
    fail("corrupt", `zstd data ends at byte ${input.length}, having given ${written} of the declared ${size} bytes`);
  }
  return output;
}

/**
 * Decompresses zstd frames of any length a block at a time, holding only their window.
 * Data that was cut short gives its whole blocks, then throws "truncated".
 */
export async function* decompressZstdStream(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const { content } of decode(frameParts(pieces))) yield content;
}

// The fast way, for data that is as expected. Anything else goes block by block, which can name the place of a fault.
async function atOnce(input: Uint8Array, size: number, mayRunAside: boolean): Promise<Uint8Array | undefined> {
  if (size === 0) return undefined;
  const zlib = nativeZstd();
  if (!zlib) return decompressInWasm(await libzstd(), input, size);
  return mayRunAside ? decompressAside(zlib, input, size) : decompressHere(zlib, input, size);
}

/** The content of each block, with the block's position. */
async function* decode(parts: AsyncIterable<ZstdPiece>): AsyncGenerator<{ content: Uint8Array; at: number }> {
  const zlib = nativeZstd();
  const decoder = zlib ? nativePieceDecoder(zlib) : wasmPieceDecoder(await libzstd());
  try {
    let length = 0;
    for await (const part of parts) {
      const { bytes, at } = part;
      const content = await decoder.decode(part);
      length = part.kind === "header" ? 0 : length + (content?.length ?? 0);
      if (part.kind === "end") {
        const frame = `the zstd frame that ends at byte ${at + bytes.length}`;
        const declared = part.contentSize ?? length;
        if (length !== declared) fail("corrupt", `${frame} holds ${length} bytes, but declares ${declared}`);
        if (!content) fail("corrupt", `${frame} ${bytes.length > 0 ? "fails its checksum" : "is damaged"}`);
      }
      if (!content) fail("corrupt", `the zstd ${part.kind} at byte ${at} is damaged, or needs a dictionary`);
      if (content.length > 0) yield { content, at };
    }
  } finally {
    decoder.close();
  }
}
