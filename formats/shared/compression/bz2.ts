import { allocate } from "../../../src/bytes/allocate.js";
import { fail, PointfieldError } from "../../../src/errors.js";

const BLOCK_SIZE_UNIT = 100_000;

/** Decompresses bzip2 streams that must give exactly `size` bytes, and verifies their checksums. */
export async function decompressBz2(input: Uint8Array, size: number): Promise<Uint8Array> {
  const { default: bzip2 } = await import("unbzip2-stream/lib/bzip2.js");
  const output = allocate(size);
  let read = 0;
  let written = 0;
  let spare = 0;
  let spareBits = 0;

  // The decoder asks for up to 32 bits at once, and for `null` to drop the rest of a byte.
  function bits(count: number | null): number {
    if (count === null) return bits(spareBits);
    if (count > 24) return (bits(count - 16) << 16) | bits(16);
    for (; spareBits < count; spareBits += 8) {
      if (read === input.length) fail("truncated", `bz2 data ends at byte ${read}, inside a stream`);
      spare = (spare << 8) | input[read++];
    }
    spareBits -= count;
    return (spare >>> spareBits) & ((1 << count) - 1);
  }

  function put(byte: number): void {
    if (written === size) fail("corrupt", `bz2 data has expanded past the declared ${size} bytes by byte ${read}`);
    output[written++] = byte;
  }

  let start = 0;
  try {
    while (read < input.length) {
      start = read;
      const work = new Int32Array(bzip2.header(bits) * BLOCK_SIZE_UNIT);
      for (let crc: number | null = 0; crc !== null; start = read) {
        crc = bzip2.decompress(bits, put, work, work.length, crc);
      }
    }
  } catch (cause) {
    if (cause instanceof PointfieldError) throw cause;
    // The package's own messages are jokes, so they stay in `cause`.
    const message = `bz2 data between bytes ${start} and ${read} is malformed or fails its checksum`;
    throw new PointfieldError("corrupt", message, { cause });
  }
  if (written < size) {
    fail("corrupt", `bz2 data ends at byte ${read}, having given ${written} of the declared ${size} bytes`);
  }
  return output;
}
