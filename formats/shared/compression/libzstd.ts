import { allocateUnfilled } from "../../../src/bytes/allocate.js";
import { fail, PointfieldError } from "../../../src/errors.js";
import { LARGEST_BLOCK, type PieceDecoder } from "./zstd-frames.js";

/** One decompression in progress. It hides errors: a call that fails gives no output. */
interface Stream {
  decompressChunk(to: number, capacity: number, from: number, size: number): number;
  delete(): void;
}

/**
 * The Emscripten module inside `@hpcc-js/wasm-zstd`, whose version is pinned for that reason. The package's own
 * methods print errors, share one stream among all callers, and copy results through an array of numbers, which takes 25
 * times as long.
 */
interface Libzstd {
  /** Replaced whenever the memory grows. */
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(address: number): void;
  zstd: {
    new (): Stream;
    compress(to: number, capacity: number, from: number, size: number, level: number): number;
    decompress(to: number, capacity: number, from: number, size: number): number;
    isError(result: number): number;
  };
}

const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

const LEVEL = 3;
/** Room for a block with its header. */
const AREA = LARGEST_BLOCK + 16;
/** The library's memory never shrinks, so more than this goes through it a block at a time. */
const MOST_AT_ONCE = 2 ** 24;
/** A block's header and the two bytes that spell "no literals, no matches". Anything longer must give output. */
const LONGEST_EMPTY_BLOCK = 5;
/** A frame of one zero byte. A stream hides its errors, but after one it can no longer decode this. */
const PROBE = [0x28, 0xb5, 0x2f, 0xfd, 0x20, 1, 9, 0, 0, 0];

let loaded: Promise<Libzstd> | undefined;

/** The zstd library, imported on first use. */
export function libzstd(): Promise<Libzstd> {
  loaded ??= load().catch((cause: unknown) => {
    loaded = undefined;
    throw new PointfieldError("unsupported", "zstd needs WebAssembly, which could not be loaded here", { cause });
  });
  return loaded;
}

async function load(): Promise<Libzstd> {
  // Where WebAssembly is forbidden, fail before the package can print about it.
  await WebAssembly.compile(Uint8Array.from(EMPTY_MODULE));
  const { Zstd } = await import("@hpcc-js/wasm-zstd");
  return ((await Zstd.load()) as unknown as { _mainModule: { _module: Libzstd } })._mainModule._module;
}

/** The address of `size` bytes in the library's memory, which the caller frees. */
function reserve(library: Libzstd, size: number): number {
  return (size < 2 ** 31 && library._malloc(size)) || fail("limit", `zstd cannot hold ${size} bytes in its memory`);
}

function copyOut(library: Libzstd, address: number, size: number): Uint8Array {
  const copy = allocateUnfilled(size);
  copy.set(library.HEAPU8.subarray(address, address + size));
  return copy;
}

/** What one call of the library makes of `input`. Undefined where it fails. */
function callOnce(
  library: Libzstd,
  call: (to: number, from: number) => number,
  input: Uint8Array,
  capacity: number,
): Uint8Array | undefined {
  const from = reserve(library, input.length + capacity);
  const to = from + input.length;
  try {
    library.HEAPU8.set(input, from);
    const size = call(to, from);
    return library.zstd.isError(size) ? undefined : copyOut(library, to, size);
  } finally {
    library._free(from);
  }
}

/** One frame that states its content size. */
export function compressInWasm(library: Libzstd, input: Uint8Array, capacity: number): Uint8Array {
  const call = (to: number, from: number): number => library.zstd.compress(to, capacity, from, input.length, LEVEL);
  return (
    callOnce(library, call, input, capacity) ??
    fail("limit", `zstd ran out of memory compressing ${input.length} bytes`)
  );
}

/** The content of sound frames of exactly `size` bytes, unless they are large. Undefined for anything else. */
export function decompressInWasm(library: Libzstd, input: Uint8Array, size: number): Uint8Array | undefined {
  if (input.length + size > MOST_AT_ONCE) return undefined;
  const content = callOnce(library, (to, from) => library.zstd.decompress(to, size, from, input.length), input, size);
  return content?.length === size ? content : undefined;
}

/** Decodes frames piece by piece. */
export function wasmPieceDecoder(library: Libzstd): PieceDecoder {
  const from = reserve(library, 2 * AREA);
  const to = from + AREA;
  const stream = new library.zstd();
  const feed = (bytes: ArrayLike<number>): number => {
    library.HEAPU8.set(bytes, from);
    return stream.decompressChunk(to, AREA, from, bytes.length);
  };
  return {
    decode({ kind, bytes }) {
      const content = copyOut(library, to, feed(bytes));
      if (kind === "block" && content.length === 0 && bytes.length > LONGEST_EMPTY_BLOCK) return undefined;
      return kind === "end" && feed(PROBE) !== 1 ? undefined : content;
    },
    close() {
      stream.delete();
      library._free(from);
    },
  };
}
