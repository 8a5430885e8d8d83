import { fail, messageOf, PointfieldError } from "../errors.js";
import { bytesOf, concatBytes } from "./allocate.js";
import type { StreamInput } from "./stream-input.js";
import { isStreamInput, nameOfStream, piecesOf } from "./stream-input.js";
import { urlSource } from "./url-source.js";

/** Bytes that can be read a range at a time. */
export interface Source {
  readonly size: number;
  /** A file name or path, for messages and for telling a format by its extension. */
  readonly name?: string;
  /** Exactly `length` bytes from `offset`. The range lies within `size`; the result is never changed later. */
  read(offset: number, length: number): Uint8Array | Promise<Uint8Array>;
  /** @internal Frees bytes that `read` gave, with all else that the same read gave. */
  discard?(bytes: Uint8Array): void;
}

/** Anything that bytes can be read from. A `URL` is read with range requests, and a stream to its end first. */
export type Input = Uint8Array | ArrayBuffer | Blob | URL | Source | StreamInput;

/** A source whose reads are views of these bytes. */
export function bytesSource(bytes: Uint8Array, name?: string): Source {
  return { size: bytes.length, name, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

function blobSource(blob: Blob & { name?: string }): Source {
  async function read(offset: number, length: number): Promise<Uint8Array> {
    try {
      return new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer());
    } catch (cause) {
      throw new PointfieldError("io", `cannot read from byte ${offset}: ${messageOf(cause)}`, { cause });
    }
  }
  return { size: blob.size, name: blob.name, read };
}

/** The source behind an input. */
export async function sourceOf(input: Input, signal?: AbortSignal): Promise<Source> {
  if (typeof input === "string") fail("bad-argument", 'a path needs the functions of "pointfield/node"; or pass a URL');
  if (input instanceof URL) return urlSource(input, signal);
  if (ArrayBuffer.isView(input)) return bytesSource(bytesOf(input));
  if (isStreamInput(input)) {
    const pieces: Uint8Array[] = [];
    for await (const piece of piecesOf(input, signal)) pieces.push(piece);
    return bytesSource(concatBytes(pieces), nameOfStream(input));
  }
  if (typeof input === "object" && input !== null) {
    if ("read" in input && Number.isSafeInteger(input.size)) return input;
    if ("read" in input) fail("bad-argument", `a source needs its size in bytes, not ${input.size}`);
    if ("arrayBuffer" in input) return blobSource(input);
    if ("byteLength" in input) return bytesSource(bytesOf(input));
  }
  return fail("bad-argument", `expected bytes, a Blob, a URL, a stream or a source, not ${String(input)}`);
}

/** Reads a range that the file itself declared, and so may lie. `what` reads "the index". */
export async function readRange(source: Source, offset: number, length: number, what: string): Promise<Uint8Array> {
  if (!(offset >= 0 && length >= 0 && offset + length <= source.size)) {
    fail("truncated", `${what} needs ${length} bytes at byte ${offset}, but the file ends at byte ${source.size}`);
  }
  const bytes = length === 0 ? new Uint8Array(0) : await source.read(offset, length);
  if (bytes.length !== length) fail("io", `reading ${length} bytes at byte ${offset} gave ${bytes.length}`);
  return bytes;
}

/** Up to `length` bytes from `offset`, fewer where the source ends first. */
export function readUpTo(source: Source, offset: number, length: number): Promise<Uint8Array> {
  const start = Math.min(offset, source.size);
  return readRange(source, start, Math.min(length, source.size - start), "the read");
}

/** The lower-case extension of a name, with its dot, or "". */
export function extensionOf(name = ""): string {
  return /\.[^./\\]+$/.exec(name)?.[0].toLowerCase() ?? "";
}
