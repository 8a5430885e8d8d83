// Deflate, through the runtime's own DecompressionStream. Its wrappers are RFC 1952 (gzip) and RFC 1950 (zlib).

import { concatBytes } from "../../../src/bytes/allocate.js";
import { fail, messageOf } from "../../../src/errors.js";
import { checkLimit, type Limits } from "../../../src/limits.js";

/** What stands around deflated data, and holds its checksum. */
export type DeflateWrapper = "gzip" | "zlib";

const DEFLATE_METHOD = 8;
/** A browser expands all of a piece before the limit can be checked, and a byte may give a thousand. */
const PIECE_BYTES = 2 ** 16;

/** The wrapper that these bytes start with, if any. */
export function wrapperOf([first, second]: Uint8Array): DeflateWrapper | undefined {
  if (first === 0x1f && second === 0x8b) return "gzip";
  return (first & 15) === DEFLATE_METHOD && (first * 256 + second) % 31 === 0 ? "zlib" : undefined;
}

/** Decompresses data whose size is not known beforehand, within `limits`, and verifies its checksum. */
export async function inflate(input: Uint8Array, wrapper: DeflateWrapper, limits?: Limits): Promise<Uint8Array> {
  let at = 0;
  const source = new ReadableStream<Uint8Array<ArrayBuffer>>({
    pull(controller) {
      // A copy, since browsers refuse shared memory.
      controller.enqueue(input.slice(at, at + PIECE_BYTES));
      at += PIECE_BYTES;
      if (at >= input.length) controller.close();
    },
  });
  const reader = source.pipeThrough(new DecompressionStream(wrapper === "gzip" ? "gzip" : "deflate")).getReader();
  const pieces: Uint8Array[] = [];
  let length = 0;
  const refuse = (error: unknown): never =>
    fail("corrupt", `the ${wrapper} data of ${input.length} bytes is damaged or cut short: ${reasonOf(error)}`);
  try {
    for (;;) {
      const { done, value } = await reader.read().catch(refuse);
      if (done) break;
      length += value.length;
      checkLimit("maxDecompressedBytes", length, `the size of the ${wrapper} data so far`, limits);
      pieces.push(value);
    }
  } finally {
    await reader.cancel().catch(() => {});
  }
  // A lone piece of Node's lies in a larger buffer, at any alignment.
  return pieces.length === 1 ? new Uint8Array(pieces[0]) : concatBytes(pieces);
}

// Newer versions of Node give an error without a message, and zlib's own as its cause.
function reasonOf(error: unknown): string {
  return messageOf(error) || messageOf((error as Error).cause);
}
