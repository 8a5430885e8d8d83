import { type FileHandle, mkdir, open, realpath, rename, rm, rmdir, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { type FolderSink, memorySink, type Sink } from "../src/bytes/sink.js";
import { fail, printable } from "../src/errors.js";
import { attempt } from "./io-error.js";

const LONGEST_WRITE = 2 ** 30;

/** Writes a file beside `path` and renames it when `write` has succeeded, so that no partial file is ever left. */
export async function writeSafely<T>(path: string, write: (sink: Sink) => Promise<T>): Promise<T> {
  const older = await stat(path).catch(() => undefined);
  if (older?.isDirectory()) fail("bad-argument", `${printable(path)} is a folder; end it in / to write files into it`);
  if (older && !older.isFile()) return writeToDevice(path, write);

  // A link keeps pointing at the file that it names.
  const target = older ? await attempt("write", path, () => realpath(path)) : path;
  const partial = join(dirname(target), `.pointfield-${Math.random().toString(36).slice(2)}.part`);
  const file = await attempt("write", path, () => open(partial, "wx", older?.mode));
  try {
    const result = await write({
      name: path,
      write: (bytes, position) => attempt("write", path, () => writeAll(file, bytes, position)),
    });
    await attempt("write", path, async () => {
      await file.close();
      await rename(partial, target);
    });
    return result;
  } catch (error) {
    await file.close().catch(() => {});
    await rm(partial, { force: true });
    throw error;
  }
}

/** Writes all of `bytes` to an open file. */
export async function writeAll(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    done += (await file.write(bytes, done, Math.min(bytes.length - done, LONGEST_WRITE), position + done)).bytesWritten;
  }
}

// A pipe or device must not be replaced and cannot seek, so it gets the finished file from memory.
async function writeToDevice<T>(path: string, write: (sink: Sink) => Promise<T>): Promise<T> {
  const sink = memorySink(path);
  const result = await write(sink);
  await attempt("write", path, () => writeFile(path, sink.bytes()));
  return result;
}

/** A folder that is made with its first file. Each file is written safely. */
export function folderSink(path: string): FolderSink {
  return {
    name: path,
    async writeFile(name, write) {
      const made = await attempt("make the folder", path, () => mkdir(path, { recursive: true }));
      try {
        return await writeSafely(join(path, name), write);
      } catch (error) {
        // Only an empty folder can be removed, so the files of others are safe.
        if (made) await rmdir(path).catch(() => {});
        throw error;
      }
    },
  };
}
