import { allocateUnfilled } from "../../../src/bytes/allocate.js";
import { instantiate, type Kernel, PAGE } from "../../../src/bytes/wasm.js";
import type * as decoderSource from "./kernels/lzf-decode.js";
import * as encoderSource from "./kernels/lzf-encode.js";
import { loadKernel } from "./load-kernel.js";
import { wasm as decoderWasm } from "./lzf-decode.generated.js";
import { wasm as encoderWasm } from "./lzf-encode.generated.js";
import { decompressLzfPlainly, MAX_EXPANSION } from "./lzf-plain.js";

/** How far back a match can reach. */
const HISTORY = 8192;

const PATIENT = 6;
const HASTY = 3;

// The kernel's memory. The first page is the encoder's hash table, and a spare page after each area takes the history,
// the encoder's growth and wide copies.
const PIECE = 4 * PAGE;
const INPUT = PAGE;
const OUTPUT = INPUT + PIECE + PAGE;
const MEMORY = OUTPUT + PIECE + PAGE;

// Two kernels, so that a bundle that only reads leaves the encoder out.
let decoder: Kernel<typeof decoderSource> | null | undefined;
let encoder: Kernel<typeof encoderSource> | undefined;

/** Compresses to the LZF that liblzf and PCL read. Input that does not compress grows by one byte in 32. */
export function compressLzf(input: Uint8Array): Uint8Array {
  encoder ??= loadKernel(encoderWasm, encoderSource, MEMORY);
  const { memory, encode } = encoder;
  const output = allocateUnfilled(input.length + Math.ceil(input.length / 32) + Math.ceil(input.length / PIECE));
  let written = 0;
  let patience = PATIENT;
  for (let read = 0; read < input.length; read += PIECE) {
    const piece = input.subarray(read, read + PIECE);
    memory.set(piece, INPUT);
    const end = encode(INPUT, INPUT + piece.length, OUTPUT, patience);
    // Noisy floats do not compress, and searching them closely would take most of the time.
    patience = end - OUTPUT >= piece.length ? HASTY : PATIENT;
    output.set(memory.subarray(OUTPUT, end), written);
    written += end - OUTPUT;
  }
  return output.subarray(0, written);
}

/** Decompresses LZF data that must give exactly `size` bytes. */
export function decompressLzf(input: Uint8Array, size: number): Uint8Array {
  if (decoder === undefined) decoder = instantiate<typeof decoderSource>(decoderWasm, MEMORY) ?? null;
  const output = decoder && size <= input.length * MAX_EXPANSION && decompressWith(decoder, input, size);
  return output || decompressLzfPlainly(input, size);
}

// Gives nothing for damaged data.
function decompressWith(kernel: Kernel<typeof decoderSource>, input: Uint8Array, size: number): Uint8Array | undefined {
  const { memory, decode, unread } = kernel;
  const output = allocateUnfilled(size);
  let written = 0;
  for (let read = 0; read < input.length; read += unread() - INPUT) {
    // Half a piece, so that most data fits the output area and is copied in only once.
    const piece = input.subarray(read, read + PIECE / 2);
    const history = output.subarray(Math.max(0, written - HISTORY), written);
    const floor = OUTPUT - history.length;
    memory.set(piece, INPUT);
    memory.set(history, floor);
    const end = decode(INPUT, INPUT + piece.length, floor, OUTPUT, OUTPUT + Math.min(PIECE, size - written));
    if (end === OUTPUT) return undefined;
    output.set(memory.subarray(OUTPUT, end), written);
    written += end - OUTPUT;
  }
  return written === size ? output : undefined;
}
