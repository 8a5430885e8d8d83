// Node's own zstd, from 22.15, which takes about half the time of WebAssembly's and has threads to run on.

import type { Transform } from "node:stream";
import { bytesOf, concatBytes } from "../../../src/bytes/allocate.js";
import { LARGEST_BLOCK, type PieceDecoder } from "./zstd-frames.js";

interface ZlibOptions {
  chunkSize?: number;
  maxOutputLength?: number;
  pledgedSrcSize?: number;
  info?: boolean;
}

/** What a call gives with `info`: the output, and how much of the input was used. */
interface Outcome {
  buffer: Uint8Array;
  engine: { bytesWritten: number };
}

/** The part of `node:zlib` that Node 20's types lack. */
interface NodeZstd {
  zstdCompress(input: Uint8Array, options: ZlibOptions, done: (error: Error | null, frame: Uint8Array) => void): void;
  zstdDecompress(input: Uint8Array, options: ZlibOptions, done: (error: Error | null, outcome?: Outcome) => void): void;
  zstdDecompressSync(input: Uint8Array, options: ZlibOptions): Outcome;
  createZstdDecompress(options: ZlibOptions): Transform;
}

/** zlib refuses a smaller `chunkSize`. */
const SMALLEST_CHUNK = 64;

/** `node:zlib` where it has zstd. It is reached without an import, which bundlers for browsers would stumble on. */
export function nativeZstd(): NodeZstd | undefined {
  const zlib: object | undefined = globalThis.process?.getBuiltinModule?.("node:zlib");
  return zlib && "zstdDecompressSync" in zlib ? (zlib as NodeZstd) : undefined;
}

/** One frame that states its content size, at zstd's default level. */
export function compressNatively(zlib: NodeZstd, input: Uint8Array, capacity: number): Promise<Uint8Array> {
  const options = { pledgedSrcSize: input.length, chunkSize: Math.max(capacity, SMALLEST_CHUNK) };
  return new Promise((resolve, reject) =>
    zlib.zstdCompress(input, options, (error, frame) => (error ? reject(error) : resolve(ownBytes(frame)))),
  );
}

// A small buffer of Node's lies among others, in memory that cannot be moved to another thread.
function ownBytes(buffer: Uint8Array): Uint8Array {
  return buffer.length < Buffer.poolSize ? new Uint8Array(buffer) : bytesOf(buffer);
}

// With one byte to spare, the output is made in one piece and never copied.
function optionsFor(size: number): ZlibOptions {
  return { chunkSize: Math.max(size + 1, SMALLEST_CHUNK), maxOutputLength: size + 1, info: true };
}

// Node stops after the first frame, and ignores what follows.
function contentOf(outcome: Outcome | undefined, input: Uint8Array, size: number): Uint8Array | undefined {
  const isWhole = outcome?.buffer.length === size && outcome.engine.bytesWritten === input.length;
  return isWhole ? ownBytes(outcome.buffer) : undefined;
}

/** The content of one sound frame of exactly `size` bytes, from one of Node's threads. Undefined for anything else. */
export function decompressAside(zlib: NodeZstd, input: Uint8Array, size: number): Promise<Uint8Array | undefined> {
  return new Promise<Outcome | undefined>((resolve) =>
    zlib.zstdDecompress(input, optionsFor(size), (_error, outcome) => resolve(outcome)),
  ).then(
    (outcome) => contentOf(outcome, input, size),
    () => undefined,
  );
}

/** The same, on this thread. */
export function decompressHere(zlib: NodeZstd, input: Uint8Array, size: number): Uint8Array | undefined {
  try {
    return contentOf(zlib.zstdDecompressSync(input, optionsFor(size)), input, size);
  } catch {
    return undefined;
  }
}

/** Decodes frames piece by piece, with a stream for each frame. */
export function nativePieceDecoder(zlib: NodeZstd): PieceDecoder {
  let stream: Transform | undefined;
  const output: Uint8Array[] = [];
  let settle = (_isSound: boolean): void => {};
  return {
    async decode({ kind, bytes }) {
      if (kind === "header") {
        stream?.destroy();
        stream = zlib.createZstdDecompress({ chunkSize: 2 * LARGEST_BLOCK });
        // After an error, the write that caused it is never called back.
        stream.on("data", (content) => output.push(ownBytes(content))).on("error", () => settle(false));
      }
      if (bytes.length === 0) return bytes;
      const isSound = await new Promise<boolean>((resolve) => {
        settle = resolve;
        stream?.write(bytes, (error) => resolve(!error));
      });
      return isSound ? concatBytes(output.splice(0)) : undefined;
    },
    close: () => void stream?.destroy(),
  };
}
