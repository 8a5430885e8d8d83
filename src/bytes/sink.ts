import { untilAborted } from "../abort.js";
import { fail } from "../errors.js";
import { allocate } from "./allocate.js";
import type { Source } from "./source.js";

/** Somewhere to write one file. Writes come in order, except that a header may be written again at the end. */
export interface Sink {
  /** A file name or path, whose extension picks the format. */
  readonly name?: string;
  /** Stores `bytes` at `position`. They must not be kept: they may change once the write is done. */
  write(bytes: Uint8Array, position: number): void | Promise<void>;
  /** @internal For a pipe or stream, which cannot go back: gives `write` a sink that can, and then sends its file on. */
  spooled?<T>(write: (sink: Sink) => Promise<T>): Promise<T>;
}

/** Gives `write` a sink in which it can go back, and which sends nothing down a pipe unless it succeeds. */
export function rewritable<T>(sink: Sink, write: (sink: Sink) => Promise<T>): Promise<T> {
  return sink.spooled ? sink.spooled(write) : write(sink);
}

/** Somewhere to write several files. */
export interface FolderSink {
  readonly name?: string;
  /** Makes one file: it calls `write`, and keeps the file only if that succeeds. */
  writeFile<T>(name: string, write: (sink: Sink) => Promise<T>): Promise<T>;
  /** @internal The files that are in the folder now, which other processes may have written. */
  list?(): Promise<readonly Source[]>;
}

/** Whether an output takes several files. */
export function isFolderSink(output: Sink | FolderSink): output is FolderSink {
  return typeof output === "object" && "writeFile" in output;
}

/** Refuses what is no sink, such as a path outside Node. */
export function checkSink(sink: Sink): Sink {
  if (typeof sink?.write === "function") return sink;
  return fail(
    "bad-argument",
    'the output must be a sink, such as memorySink("out.pcd"); a path needs "pointfield/node"',
  );
}

/** A sink that keeps its file in memory. */
export interface MemorySink extends Sink {
  /** A copy of what has been written. */
  bytes(): Uint8Array<ArrayBuffer>;
}

/** A sink that keeps its file in memory. The extension of `name` picks the format. */
export function memorySink(name?: string): MemorySink {
  let storage = allocate(0);
  let size = 0;
  return {
    name,
    write(bytes, position) {
      size = Math.max(size, position + bytes.length);
      if (size > storage.length) {
        const written = storage;
        storage = allocate(Math.max(size, 2 * written.length));
        storage.set(written);
      }
      storage.set(bytes, position);
    },
    bytes: () => storage.slice(0, size),
  };
}

/** Writes one piece after another, and knows how far it has come. */
export class Appender {
  position = 0;
  readonly #sink: Sink;
  readonly #signal: AbortSignal | undefined;

  constructor(sink: Sink, signal: AbortSignal | undefined) {
    this.#sink = sink;
    this.#signal = signal;
  }

  /** Each piece is written while the next is being made, so a piece must not change before all are done. */
  async append(pieces: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
    let writing: ReturnType<Sink["write"]> | undefined;
    try {
      for await (const piece of pieces) {
        await untilAborted(writing, this.#signal);
        if (piece.length > 0) writing = this.#sink.write(piece, this.position);
        this.position += piece.length;
      }
    } finally {
      await untilAborted(writing, this.#signal);
    }
  }

  /** Writes the start of the file again. That needs a sink from `rewritable`. */
  async replaceHead(head: Uint8Array): Promise<void> {
    await untilAborted(this.#sink.write(head, 0), this.#signal);
  }
}
