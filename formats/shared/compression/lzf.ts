import { allocateUnfilled } from "../../../src/bytes/allocate.js";
import { type Kernel, PAGE } from "../../../src/bytes/wasm.js";
import { fail } from "../../../src/errors.js";
import { decode, unread } from "./kernels/lzf-decode.js";
import * as encoderSource from "./kernels/lzf-encode.js";
import { loadKernel } from "./load-kernel.js";
import { wasm as decoderWasm } from "./lzf-decode.generated.js";
import { wasm as encoderWasm } from "./lzf-encode.generated.js";

/** How far back a match can reach. */
const HISTORY = 8192;
/** Three bytes of input give at most 264 of output. */
const MAX_EXPANSION = 88;

const PATIENT = 6;
const HASTY = 3;

// The kernel's memory. A spare page after each area takes the history, the encoder's growth and wide copies.
const PIECE = 4 * PAGE;
const INPUT = PAGE;
const OUTPUT = INPUT + PIECE + PAGE;
const MEMORY = OUTPUT + PIECE + PAGE;

// Two kernels, so that a bundle that only reads leaves the encoder out.
// Named one by one: a namespace object would add its helper to the smallest bundle.
const decoderSource = { decode, unread };
let decoder: Kernel<typeof decoderSource> | undefined;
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
  if (size > input.length * MAX_EXPANSION) {
    fail("corrupt", `LZF data that ends at byte ${input.length} cannot expand to the declared ${size} bytes`);
  }
  decoder ??= loadKernel(decoderWasm, decoderSource, MEMORY);
  const { memory, decode, unread } = decoder;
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
    if (end === OUTPUT) refuseToken(input, read, written, size);
    output.set(memory.subarray(OUTPUT, end), written);
    written += end - OUTPUT;
  }
  if (written < size) {
    fail("truncated", `LZF data ends at byte ${input.length}, having given ${written} of the declared ${size} bytes`);
  }
  return output;
}

/** Says why the kernel stopped at a token. */
function refuseToken(input: Uint8Array, at: number, written: number, size: number): never {
  const lengthBits = input[at] >> 5;
  const last = at + (lengthBits === 0 ? input[at] + 1 : lengthBits === 7 ? 2 : 1);
  if (last >= input.length) fail("truncated", `LZF data ends at byte ${input.length}, inside the token at byte ${at}`);
  const distance = lengthBits === 0 ? 0 : ((input[at] & 31) << 8) + input[last] + 1;
  if (distance > written) {
    fail("corrupt", `the LZF match at byte ${at} reaches ${distance} bytes back, but only ${written} come before it`);
  }
  fail("corrupt", `the LZF token at byte ${at} expands past the declared ${size} bytes`);
}
