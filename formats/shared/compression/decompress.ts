import type { Source } from "../../../src/bytes/source.js";
import { decompressLz4 } from "./lz4.js";

/** A compression that recordings use for their chunks. */
export type Method = "lz4" | "zstd" | "bz2";

/** Decompresses to exactly `size` bytes. Given the `source` that `data` came from, `data` is used up. */
export async function decompress(method: Method, data: Uint8Array, size: number, source?: Source): Promise<Uint8Array> {
  const elsewhere = source?.decompressElsewhere?.(method, data, size);
  if (elsewhere) return elsewhere;
  const result = method === "lz4" ? decompressLz4(data, size) : await decompressWithPackage(method, data, size);
  source?.discard?.(data);
  return result;
}

async function decompressWithPackage(method: Method, data: Uint8Array, size: number): Promise<Uint8Array> {
  if (method === "zstd") return (await import("./zstd.js")).decompressZstd(data, size);
  return (await import("./bz2.js")).decompressBz2(data, size);
}
