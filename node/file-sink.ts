import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  write as writeAt,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { type FolderSink, memorySink, type Sink } from "../src/bytes/sink.js";
import { fail, printable } from "../src/errors.js";
import { attempt } from "./io-error.js";

const LONGEST_WRITE = 2 ** 30;

/** A name that no file is likely to have. */
export function temporaryName(): string {
  return `.pointfield-${Math.random().toString(36).slice(2)}.part`;
}

/** Writes a file beside `path` and renames it when `write` has succeeded, so that no partial file is ever left. */
export async function writeSafely<T>(path: string, write: (sink: Sink) => Promise<T>): Promise<T> {
  const older = await attempt("write", path, () => statSync(path, { throwIfNoEntry: false }));
  if (older?.isDirectory()) fail("bad-argument", `${printable(path)} is a folder; end it in / to write files into it`);
  if (older && !older.isFile()) return writeToDevice(path, write);

  // A link keeps pointing at the file that it names.
  const target = older ? await attempt("write", path, () => realpathSync(path)) : path;
  const partial = join(dirname(target), temporaryName());
  const file = await attempt("write", path, () => openSync(partial, "wx", older?.mode));
  try {
    const sink: Sink = { name: path, write: (bytes, at) => attempt("write", path, () => writeAll(file, bytes, at)) };
    const result = await write(sink).finally(() => attempt("write", path, () => closeSync(file)));
    await attempt("write", path, () => renameSync(partial, target));
    return result;
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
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

// A pipe or device must not be replaced and cannot seek, so it gets the finished file from memory.
async function writeToDevice<T>(path: string, write: (sink: Sink) => Promise<T>): Promise<T> {
  const sink = memorySink(path);
  const result = await write(sink);
  await attempt("write", path, () => writeFileSync(path, sink.bytes()));
  return result;
}

/** A folder that is made with its first file. Each file is written safely. */
export function folderSink(path: string): FolderSink {
  return {
    name: path,
    async writeFile(name, write) {
      const made = await attempt("make the folder", path, () => mkdirSync(path, { recursive: true }));
      try {
        return await writeSafely(join(path, name), write);
      } catch (error) {
        if (made && readdirSync(path).length === 0) rmdirSync(path);
        throw error;
      }
    },
  };
}
