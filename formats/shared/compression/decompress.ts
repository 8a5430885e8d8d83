import type { Source } from "../../../src/bytes/source.js";
import type { Task } from "../../../src/pool/task.js";
import type { Threads } from "../../../src/pool/threads.js";
import { decompressLz4 } from "./lz4.js";
import { nativeZstd } from "./native-zstd.js";

/** A compression that recordings use for their chunks. */
export type Method = "lz4" | "zstd" | "bz2";

/** Gives compressed data away for good, so that it can be moved to another thread, and freed at once. */
export interface Handover {
  /** Where the data came from, which may be able to free it. */
  readonly source: Source;
  readonly threads?: Threads;
}

const BYTES_PER_MS: Record<Method, number> = { lz4: 1.2e6, zstd: 3e5, bz2: 1e4 };

/** Decompresses to exactly `size` bytes. */
export const DECOMPRESS: Task<{ method: Method; data: Uint8Array; size: number; mayRunAside?: boolean }, Uint8Array> = {
  name: "decompress",
  async run({ method, data, size, mayRunAside }) {
    if (method === "lz4") return decompressLz4(data, size);
    if (method === "zstd") return (await import("./zstd.js")).decompressSizedZstd(data, size, mayRunAside);
    return (await import("./bz2.js")).decompressBz2(data, size);
  },
};

/** Decompresses to exactly `size` bytes. With a `handover`, `data` is used up. */
export async function decompress(
  method: Method,
  data: Uint8Array,
  size: number,
  handover?: Handover,
): Promise<Uint8Array> {
  const { source, threads } = handover ?? {};
  const input = { method, data, size };
  // Node has threads for its own zstd, which cost nothing to start.
  const isNative = method === "zstd" && nativeZstd() !== undefined;
  const effort = { ms: size / BYTES_PER_MS[method], isOwned: source?.discard !== undefined };
  const result = await (threads && !isNative
    ? threads.run(DECOMPRESS, input, effort)
    : DECOMPRESS.run({ ...input, mayRunAside: threads !== undefined && threads.count > 1 }));
  if (data.length > 0) source?.discard?.(data);
  return result;
}
