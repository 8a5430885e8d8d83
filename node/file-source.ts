import { type FileHandle, open, readFile, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { bytesOf } from "../src/bytes/allocate.js";
import { bytesSource, type Source } from "../src/bytes/source.js";
import { fail, printable } from "../src/errors.js";
import { attempt } from "./io-error.js";

// One system call reads less than 2 GiB.
const LONGEST_READ = 2 ** 30;

/** A file as a source. It is opened anew for each read, so that no handle is ever left to close. */
export async function fileSource(path: string): Promise<Source> {
  const absolute = resolve(path);
  const original = await attempt("read", path, () => stat(absolute));
  // A pipe has no size and can be read only once.
  if (!original.isFile()) return bytesSource(bytesOf(await attempt("read", path, () => readFile(absolute))), path);

  async function read(offset: number, length: number): Promise<Uint8Array> {
    const file = await open(absolute);
    try {
      if ((await file.stat()).ino !== original.ino) fail("io", `${printable(path)} was replaced while it was read`);
      return await readAll(file, path, offset, length);
    } finally {
      await file.close();
    }
  }
  return {
    size: original.size,
    name: path,
    read: (offset, length) => attempt("read", path, () => read(offset, length)),
  };
}

/** Exactly `length` bytes of an open file. */
export async function readAll(file: FileHandle, path: string, offset: number, length: number): Promise<Uint8Array> {
  const bytes = bytesOf(Buffer.allocUnsafeSlow(length));
  for (let done = 0; done < length; ) {
    const { bytesRead } = await file.read(bytes, done, Math.min(length - done, LONGEST_READ), offset + done);
    if (bytesRead === 0) fail("io", `${printable(path)} shrank to ${offset + done} bytes while it was read`);
    done += bytesRead;
  }
  return bytes;
}
