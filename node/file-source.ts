import { closeSync, fstatSync, openSync, read, readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { allocateUnfilled, bytesOf } from "../src/bytes/allocate.js";
import { bytesSource, type Source } from "../src/bytes/source.js";
import { fail, printable } from "../src/errors.js";
import { discard } from "./discard.js";
import { attempt } from "./io-error.js";

// Only the data moves on another thread. Sending each quick call there too would double the time that a recording takes.

/** A file as a source. It is opened anew for each read, so that no handle is ever left to close. */
export async function fileSource(path: string): Promise<Source> {
  const absolute = resolve(path);
  const original = await attempt("read", path, () => statSync(absolute));
  // A pipe has no size and can be read only once.
  if (!original.isFile()) return bytesSource(bytesOf(await attempt("read", path, () => readFileSync(absolute))), path);

  async function openAndRead(offset: number, length: number): Promise<Uint8Array> {
    const file = openSync(absolute, "r");
    try {
      if (fstatSync(file).ino !== original.ino) fail("io", `${printable(path)} was replaced while it was read`);
      return await readAll(file, path, offset, length);
    } finally {
      closeSync(file);
    }
  }
  return {
    size: original.size,
    name: path,
    discard,
    read: (at, length) => attempt("read", path, () => openAndRead(at, length)),
  };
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
