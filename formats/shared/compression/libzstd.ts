import { fail, PointfieldError } from "../../../src/errors.js";

/** One decompression in progress. It hides errors: a call that fails gives no output. */
interface Stream {
  decompressChunk(to: number, capacity: number, from: number, size: number): number;
  delete(): void;
}

/**
 * The Emscripten module inside `@hpcc-js/wasm-zstd`, whose version is pinned for that reason. The package's own
 * methods print errors, share one stream among all callers, and copy results through an array of numbers.
 */
export interface Libzstd {
  /** Replaced whenever the memory grows. */
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(address: number): void;
  zstd: {
    new (): Stream;
    compress(to: number, capacity: number, from: number, size: number, level: number): number;
    isError(result: number): number;
  };
}

const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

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
export function reserve(library: Libzstd, size: number): number {
  return (size < 2 ** 31 && library._malloc(size)) || fail("limit", `zstd cannot hold ${size} bytes in its memory`);
}
