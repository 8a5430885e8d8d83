import { closeSync, read, write as writeAt } from "node:fs";
import { allocateUnfilled } from "../src/bytes/allocate.js";
import type { Sink } from "../src/bytes/sink.js";
import { fail, printable } from "../src/errors.js";
import { attempt } from "./io-error.js";

const LONGEST_WRITE = 2 ** 30;

/** A name that no file is likely to have. */
export function temporaryName(): string {
  return `.pointfield-${Math.random().toString(36).slice(2)}.part`;
}

/** Writes all of `bytes` to an open file. */
export async function writeAll(file: number, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    const length = Math.min(bytes.length - done, LONGEST_WRITE);
    done += await new Promise<number>((resolve, reject) =>
      writeAt(file, bytes, done, length, position + done, (error, count) => (error ? reject(error) : resolve(count))),
    );
  }
}

/** A long read goes in pieces, which Node's threads copy side by side. */
const PIECE = 2 ** 23;

/** Exactly `length` bytes of an open file. */
export async function readAll(file: number, path: string, offset: number, length: number): Promise<Uint8Array> {
  const bytes = allocateUnfilled(length);
  async function fill(at: number, end: number): Promise<void> {
    while (at < end) {
      const count = await new Promise<number>((resolve, reject) =>
        read(file, bytes, at, end - at, offset + at, (error, bytesRead) =>
          error ? reject(error) : resolve(bytesRead),
        ),
      );
      if (count === 0) fail("io", `${printable(path)} shrank to ${offset + at} bytes while it was read`);
      at += count;
    }
  }
  const starts = Array.from({ length: Math.ceil(length / PIECE) }, (_, i) => i * PIECE);
  // The file must stay open until every piece has ended, even where one has failed.
  const outcomes = await Promise.allSettled(starts.map((at) => fill(at, Math.min(at + PIECE, length))));
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  return bytes;
}

/** An open file as a sink. */
export class DescriptorSink implements Sink {
  readonly name: string;
  #file: number | undefined;
  #writing: Promise<unknown> = Promise.resolve();

  constructor(file: number, name: string) {
    this.#file = file;
    this.name = name;
  }

  write(bytes: Uint8Array, position: number): Promise<void> {
    const file = this.#file ?? fail("io", `cannot write ${printable(this.name)}: it is closed`);
    const written = attempt("write", this.name, () => writeAll(file, bytes, position));
    this.#writing = Promise.allSettled([this.#writing, written]).then(() => {});
    return written;
  }

  /** Closes it once. An aborted job may have left a write under way, which must not reach the descriptor's next file. */
  async close(): Promise<void> {
    const file = this.#file;
    this.#file = undefined;
    await this.#writing;
    if (file !== undefined) closeSync(file);
  }
}
