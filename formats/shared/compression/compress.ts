import { untilAborted } from "../../../src/abort.js";
import type { WriterOptions } from "../../../src/codec/container.js";
import type { Compression } from "../../../src/codec/options.js";
import { MOST_HELD_BYTES, OrderedWork } from "../../../src/pool/in-order.js";
import type { Task } from "../../../src/pool/task.js";
import { Threads } from "../../../src/pool/threads.js";
import { compressLz4 } from "./lz4.js";
import { nativeZstd } from "./native-zstd.js";

const BYTES_PER_MS = { lz4: 3e5, zstd: 8e4 };

/** Compresses to one frame. */
export const COMPRESS: Task<{ method: keyof typeof BYTES_PER_MS; data: Uint8Array }, Uint8Array> = {
  name: "compress",
  run: async ({ method, data }) =>
    method === "lz4" ? compressLz4(data) : (await import("./zstd.js")).compressZstd(data),
};

/** Compresses a writer's chunks side by side, and hands each to `write` in its turn with what describes it. */
export class ChunkCompressor<Description> {
  readonly #compression: Compression;
  readonly #threads: Threads;
  readonly #write: (description: Description, stored: Uint8Array) => Promise<void>;
  readonly #line: OrderedWork<[Description, Uint8Array]>;
  readonly #worksAhead: boolean;
  readonly #signal: AbortSignal | undefined;

  constructor(options: WriterOptions, write: (description: Description, stored: Uint8Array) => Promise<void>) {
    this.#compression = options.compression;
    this.#threads = new Threads(options);
    this.#write = write;
    this.#signal = options.signal;
    // Whoever watches the file's size must hear the same figures however many threads there are.
    this.#worksAhead = options.compression !== "none" && !options.onSize && this.#threads.count > 1;
    this.#line = new OrderedWork(this.#worksAhead ? this.#threads.ahead : 1);
  }

  /** Takes a chunk. The memory of `records` may be used again afterwards. */
  async add(description: Description, records: Uint8Array): Promise<void> {
    const isCopy = this.#worksAhead && records.length < MOST_HELD_BYTES;
    const stored = this.#compress(isCopy ? records.slice() : records, isCopy);
    this.#line.add({ result: stored.then((bytes) => [description, bytes]), bytes: records.length });
    while (this.#line.isDue) await this.#write(...(await this.#line.take()));
  }

  /** Writes all chunks that are still under way. */
  async finish(): Promise<void> {
    while (!this.#line.isEmpty) await this.#write(...(await this.#line.take()));
  }

  async #compress(data: Uint8Array, isOwned: boolean): Promise<Uint8Array> {
    const method = this.#compression;
    if (method === "none") return data;
    // Node has threads for its own zstd.
    if (method === "zstd" && nativeZstd()) return untilAborted(COMPRESS.run({ method, data }), this.#signal);
    return this.#threads.run(COMPRESS, { method, data }, { ms: data.length / BYTES_PER_MS[method], isOwned });
  }
}
