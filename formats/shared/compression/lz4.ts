import { allocate, allocateUnfilled, concatBytes, dataViewOf } from "../../../src/bytes/allocate.js";
import { type Kernel, PAGE } from "../../../src/bytes/wasm.js";
import { fail, PointfieldError } from "../../../src/errors.js";
import * as source from "./kernels/lz4.js";
import { loadKernel } from "./load-kernel.js";
import { wasm } from "./lz4.generated.js";
import { isSkippableFrame, Reader } from "./reader.js";

const MAGIC = 0x184d2204;
// A frame's flags.
const VERSION_MASK = 0xc2;
const VERSION = 0x40;
const INDEPENDENT_BLOCKS = 0x20;
const BLOCK_CHECKSUMS = 0x10;
const CONTENT_SIZE = 0x08;
const CONTENT_CHECKSUM = 0x04;
const DICTIONARY = 0x01;
/** Added to the size of a block that is not compressed. */
const STORED = 2 ** 31;
const BLOCK_SIZES: Record<number, number | undefined> = { 64: 2 ** 16, 80: 2 ** 18, 96: 2 ** 20, 112: 2 ** 22 };
/** The block size that rosbag writes, and its code. */
const WRITTEN_BLOCK = 2 ** 20;
const WRITTEN_BLOCK_CODE = 96;
/** How far back a match can reach. */
const HISTORY = 2 ** 16;
const MAX_EXPANSION = 255;

// The kernel's memory. A spare page after each area takes wide copies.
const LARGEST_BLOCK = 2 ** 22;
const CONTENT_HASH = PAGE;
const OTHER_HASH = PAGE + 16;
const INPUT = 2 * PAGE;
const OUTPUT = INPUT + LARGEST_BLOCK + PAGE + HISTORY;
const MEMORY = OUTPUT + LARGEST_BLOCK + PAGE;

let loaded: Kernel<typeof source> | undefined;

function lz4Kernel(): Kernel<typeof source> {
  loaded ??= loadKernel(wasm, source, MEMORY);
  return loaded;
}

/** Decompresses LZ4 frames that must give exactly `size` bytes, and verifies every checksum that they have. */
export function decompressLz4(frames: Uint8Array, size: number): Uint8Array {
  if (size > frames.length * MAX_EXPANSION) {
    fail("corrupt", `LZ4 data that ends at byte ${frames.length} cannot expand to the declared ${size} bytes`);
  }
  const reader = new Reader("LZ4", frames);
  const output = allocateUnfilled(size);
  let written = 0;
  for (const block of decodeFrames(reader)) {
    if (block.length > size - written) {
      fail("corrupt", `LZ4 data has expanded past the declared ${size} bytes by byte ${reader.at}`);
    }
    output.set(block, written);
    written += block.length;
  }
  if (written < size) {
    fail("corrupt", `LZ4 data ends at byte ${frames.length}, having given ${written} of the declared ${size} bytes`);
  }
  return output;
}

/** Decompresses one block without a frame, which gives at most `maxSize` bytes. */
export function decompressLz4Block(block: Uint8Array, maxSize: number): Uint8Array {
  const output = INPUT + block.length + PAGE;
  const limit = output + Math.min(maxSize, block.length * MAX_EXPANSION);
  if (limit + PAGE >= 2 ** 31) fail("limit", `an LZ4 block of ${block.length} bytes is too large to decompress`);
  // Such a block may have any size, and the usual memory does not grow.
  const { memory, decode } = limit + PAGE <= MEMORY ? lz4Kernel() : loadKernel(wasm, source, limit + PAGE);
  memory.set(block, INPUT);
  const end = decode(INPUT, INPUT + block.length, output, output, limit);
  if (end < 0) fail("corrupt", `the LZ4 sequence at byte ${-end - INPUT} reaches outside its block`);
  return memory.slice(output, end);
}

/** The whole blocks of LZ4 data that was cut short. Damage of any other kind is still refused. */
export function salvageLz4(cutOff: Uint8Array, maxSize: number): Uint8Array {
  const reader = new Reader("LZ4", cutOff);
  const blocks: Uint8Array[] = [];
  let size = 0;
  try {
    for (const block of decodeFrames(reader)) {
      size += block.length;
      if (size > maxSize)
        fail("limit", `LZ4 data has expanded past the limit of ${maxSize} bytes by byte ${reader.at}`);
      blocks.push(block.slice());
    }
  } catch (error) {
    if (!(error instanceof PointfieldError && error.code === "truncated")) throw error;
  }
  return concatBytes(blocks);
}

/** Compresses to one frame of the kind that rosbag needs: independent blocks, a content checksum, no content size. */
export function compressLz4(input: Uint8Array): Uint8Array {
  const { memory, encode, hashStart, hashStripes, hashDigest } = lz4Kernel();
  const descriptor = Uint8Array.of(VERSION | INDEPENDENT_BLOCKS | CONTENT_CHECKSUM, WRITTEN_BLOCK_CODE);
  const header = [...descriptor, descriptorChecksum(descriptor)];
  const words = 3 + Math.ceil(input.length / WRITTEN_BLOCK);
  const output = allocate(header.length + 4 * words + input.length);
  const view = dataViewOf(output);
  view.setUint32(0, MAGIC, true);
  output.set(header, 4);
  let written = 4 + header.length;
  let pieceEnd = INPUT;
  hashStart(CONTENT_HASH);
  for (let read = 0; read < input.length; read += WRITTEN_BLOCK) {
    const piece = input.subarray(read, read + WRITTEN_BLOCK);
    memory.set(piece, INPUT);
    pieceEnd = INPUT + piece.length;
    hashStripes(CONTENT_HASH, INPUT, pieceEnd);
    const encoded = memory.subarray(OUTPUT, encode(INPUT, pieceEnd, OUTPUT));
    const block = encoded.length < piece.length ? encoded : piece;
    view.setUint32(written, block === piece ? STORED + block.length : block.length, true);
    output.set(block, written + 4);
    written += 4 + block.length;
  }
  // A zero word ends the blocks.
  view.setInt32(written + 4, hashDigest(CONTENT_HASH, pieceEnd, input.length), true);
  return output.subarray(0, written + 8);
}

/** The content, a block at a time. Each block lies in the kernel's memory, and the next one overwrites it. */
function* decodeFrames(reader: Reader): Generator<Uint8Array> {
  while (!reader.done) {
    const start = reader.at;
    const magic = reader.uint(4, "magic number");
    if (magic === MAGIC) yield* decodeFrame(reader);
    else if (isSkippableFrame(magic)) reader.take(reader.uint(4, "skippable frame"), "skippable frame");
    else fail("corrupt", `no LZ4 frame starts at byte ${start}`);
  }
}

function* decodeFrame(reader: Reader): Generator<Uint8Array> {
  const { memory, decode, hashStart, hashStripes, hashDigest } = lz4Kernel();
  const { flags, blockSize, contentSize } = readDescriptor(reader);
  // Before each block stands the content that its matches may need, or at least the hash's unfinished stripe.
  const kept = flags & INDEPENDENT_BLOCKS ? 16 : HISTORY;
  let length = 0;
  hashStart(CONTENT_HASH);
  for (let word = reader.uint(4, "block size"); word !== 0; word = reader.uint(4, "block size")) {
    const start = reader.at;
    const size = word % STORED;
    if (size > blockSize) {
      fail("corrupt", `the LZ4 block at byte ${start} claims ${size} bytes, but its frame allows ${blockSize}`);
    }
    const block = reader.take(size, "block");
    if (flags & BLOCK_CHECKSUMS) verify(reader, "block checksum", 4, xxHash(block));

    const floor = flags & INDEPENDENT_BLOCKS ? OUTPUT : OUTPUT - Math.min(length, HISTORY);
    memory.set(block, word >= STORED ? OUTPUT : INPUT);
    const end = word >= STORED ? OUTPUT + size : decode(INPUT, INPUT + size, floor, OUTPUT, OUTPUT + blockSize);
    if (end < 0) fail("corrupt", `the LZ4 sequence at byte ${start - end - INPUT} reaches outside its block`);
    if (flags & CONTENT_CHECKSUM) hashStripes(CONTENT_HASH, OUTPUT - (length % 16), end);
    length += end - OUTPUT;
    yield memory.subarray(OUTPUT, end);
    memory.copyWithin(OUTPUT - kept, end - kept, end);
  }
  if (contentSize !== undefined && contentSize !== length) {
    fail("corrupt", `the LZ4 frame that ends at byte ${reader.at} holds ${length} bytes, but declares ${contentSize}`);
  }
  if (flags & CONTENT_CHECKSUM) verify(reader, "content checksum", 4, hashDigest(CONTENT_HASH, OUTPUT, length));
}

function readDescriptor(reader: Reader): { flags: number; blockSize: number; contentSize: number | undefined } {
  const start = reader.at;
  const flags = reader.uint(1, "frame header");
  const blockSize = BLOCK_SIZES[reader.uint(1, "frame header")];
  if ((flags & VERSION_MASK) !== VERSION || blockSize === undefined) {
    fail("corrupt", `the LZ4 frame header at byte ${start} has an unknown version or block size`);
  }
  const contentSize = flags & CONTENT_SIZE ? reader.uint(8, "frame header") : undefined;
  // A match that needs the dictionary is refused like any other that reaches too far back.
  if (flags & DICTIONARY) reader.take(4, "frame header");
  verify(reader, "header checksum", 1, descriptorChecksum(reader.bytes.subarray(start, reader.at)));
  return { flags, blockSize, contentSize };
}

function verify(reader: Reader, what: string, size: number, hash: number): void {
  const stored = reader.uint(size, what);
  if (stored === hash >>> 0) return;
  const numbers = `is 0x${stored.toString(16)}, but the data gives 0x${(hash >>> 0).toString(16)}`;
  fail("corrupt", `the LZ4 ${what} at byte ${reader.at - size} ${numbers}`);
}

function descriptorChecksum(descriptor: Uint8Array): number {
  return (xxHash(descriptor) >> 8) & 0xff;
}

function xxHash(bytes: Uint8Array): number {
  const { memory, hashStart, hashStripes, hashDigest } = lz4Kernel();
  memory.set(bytes, INPUT);
  hashStart(OTHER_HASH);
  hashStripes(OTHER_HASH, INPUT, INPUT + bytes.length);
  return hashDigest(OTHER_HASH, INPUT + bytes.length, bytes.length);
}
