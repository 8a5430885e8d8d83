import { type FileHandle, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Sink } from "../src/bytes/sink.js";
import type { Source } from "../src/bytes/source.js";
import { temporaryName, writeAll } from "./file-sink.js";
import { readAll } from "./file-source.js";
import { attempt } from "./io-error.js";

let closer: FinalizationRegistry<FileHandle> | undefined;

/**
 * Keeps what `write` writes in a temporary file. Its name is removed at once, so even a killed process leaves
 * nothing behind; its space is freed when the source is collected.
 */
export async function spool(write: (sink: Sink) => Promise<void>): Promise<Source> {
  const path = join(tmpdir(), temporaryName());
  const file = await attempt("write", path, () => open(path, "wx+", 0o600));
  let size = 0;
  try {
    await attempt("remove", path, () => rm(path));
    await write({
      write(bytes, position) {
        size = Math.max(size, position + bytes.length);
        return attempt("write a temporary file in", tmpdir(), () => writeAll(file.fd, bytes, position));
      },
    });
  } catch (error) {
    await file.close();
    throw error;
  }
  const read: Source["read"] = (offset, length) => attempt("read", path, () => readAll(file.fd, path, offset, length));
  closer ??= new FinalizationRegistry((handle) => void handle.close().catch(() => {}));
  closer.register(read, file);
  return { size, read };
}
