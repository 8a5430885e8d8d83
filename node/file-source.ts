import { closeSync, createReadStream, openSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Source } from "../src/bytes/source.js";
import type { StreamInput } from "../src/bytes/stream-input.js";
import { fail, printable } from "../src/errors.js";
import { readAll } from "./descriptor.js";
import { discard } from "./discard.js";
import type { Identity } from "./identity.js";
import { identityAt, identityOf, isStandardInput } from "./identity.js";
import { attempt } from "./io-error.js";
import { spooledSource } from "./spool.js";
import { Unchanged } from "./unchanged.js";

// Only the data moves on another thread. Sending each quick call there too would double the time that a recording takes.

/** A source that is a file on disk, or was read from one. */
export interface FileSource extends Source {
  readonly identity?: Identity;
}

const readers = new Set<Set<Identity>>();

/** Runs a job, and adds to `read` each file that this process reads from meanwhile. */
export async function notingReads<T>(read: Set<Identity>, job: () => Promise<T>): Promise<T> {
  readers.add(read);
  try {
    return await job();
  } finally {
    readers.delete(read);
  }
}

/** A file as a source. It is opened anew for each read, so that no handle is ever left to close. */
export async function fileSource(path: string, signal?: AbortSignal): Promise<FileSource> {
  const streamSource = async (stream: StreamInput, name: string): Promise<Source> =>
    spooledSource(stream, name, signal);
  if (isStandardInput(path)) return { ...(await streamSource(process.stdin, "/dev/stdin")), identity: identityAt(0) };
  const absolute = resolve(path);
  const original = await attempt("read", path, () => statSync(absolute, { bigint: true }));
  if (original.isDirectory()) fail("io", `cannot read ${printable(path)}: it is a folder`);
  // A pipe has no size and can be read only once.
  if (!original.isFile()) return streamSource(createReadStream(path), path);

  const identity = identityOf(original);
  const unchanged = new Unchanged(path, original);
  async function openAndRead(offset: number, length: number): Promise<Uint8Array> {
    for (const read of readers) read.add(identity);
    const file = openSync(absolute, "r");
    try {
      unchanged.open(file);
      const bytes = await readAll(file, path, offset, length);
      await unchanged.check(file);
      return bytes;
    } finally {
      closeSync(file);
    }
  }
  return {
    size: Number(original.size),
    name: path,
    identity,
    discard,
    read: (at, length) => attempt("read", path, () => openAndRead(at, length)),
  };
}
