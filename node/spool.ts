import { type FileHandle, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { concatBytes } from "../src/bytes/allocate.js";
import type { Sink } from "../src/bytes/sink.js";
import { Appender } from "../src/bytes/sink.js";
import type { Source } from "../src/bytes/source.js";
import { bytesSource } from "../src/bytes/source.js";
import type { StreamInput } from "../src/bytes/stream-input.js";
import { piecesOf } from "../src/bytes/stream-input.js";
import { readAll, temporaryName, writeAll } from "./descriptor.js";
import { attempt } from "./io-error.js";

let closer: FinalizationRegistry<FileHandle> | undefined;

/**
 * Keeps what `write` writes in a temporary file. Its name is removed at once, so even a killed process leaves
 * nothing behind; its space is freed when the source is closed or collected.
 */
export async function spool(write: (sink: Sink) => Promise<void>): Promise<Source & { close(): Promise<void> }> {
  const path = join(tmpdir(), temporaryName());
  const file = await attempt("write", path, () => open(path, "wx+", 0o600));
  let size = 0;
  let writing: Promise<void> | undefined;
  try {
    await attempt("remove", path, () => rm(path));
    await write({
      write(bytes, position) {
        size = Math.max(size, position + bytes.length);
        writing = attempt("write a temporary file in", tmpdir(), () => writeAll(file.fd, bytes, position));
        return writing;
      },
    });
  } catch (error) {
    await writing?.catch(() => {});
    await file.close();
    throw error;
  }
  const read: Source["read"] = (offset, length) => attempt("read", path, () => readAll(file.fd, path, offset, length));
  closer ??= new FinalizationRegistry((handle) => void handle.close().catch(() => {}));
  closer.register(read, file);
  return { size, read, close: () => file.close() };
}

/** A longer stream waits on disk. */
const HELD_BYTES = 2 ** 24;

/** All of a stream as a source, in bounded memory. */
export async function spooledSource(
  stream: StreamInput,
  name: string | undefined,
  signal: AbortSignal | undefined,
): Promise<Source> {
  const pieces = piecesOf(stream, signal);
  const held: Uint8Array[] = [];
  for (let size = 0; size < HELD_BYTES; size += held[held.length - 1].length) {
    const next = await pieces.next();
    if (next.done) return bytesSource(concatBytes(held), name);
    held.push(next.value);
  }
  const { size, read } = await spool(async (sink) => {
    const file = new Appender(sink, signal);
    await file.append(held.splice(0));
    for await (const piece of pieces) await file.append([piece]);
  });
  return { size, name, read };
}
