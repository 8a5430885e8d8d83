import {
  type BigIntStats,
  closeSync,
  constants,
  createReadStream,
  fchmodSync,
  fchownSync,
  fsync,
  ftruncateSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { promisify } from "node:util";
import type { Sink } from "../src/bytes/sink.js";
import { checkAborted, fail, messageOf, printable } from "../src/errors.js";
import { DescriptorSink, temporaryName, writeAll } from "./descriptor.js";
import type { Identity } from "./identity.js";
import { identityOf } from "./identity.js";
import { attempt } from "./io-error.js";

/** What happens to the file that an output replaces. Without these, it is simply replaced. */
export interface Replacing {
  /** Once it has fired, nothing is replaced. */
  signal?: AbortSignal;
  /** Whether it is an input. Its bytes are then never touched, for its other names must keep them. */
  isInput?(older: Identity): boolean;
  /** Whether the path itself is replaced, even where it is a link. */
  replacesName?: boolean;
  /** Called with its real path once the new file is whole, just before that takes its place. */
  before?(target: string, older: Identity | undefined, replacement: string): void | Promise<void>;
}

const MOST_LINKS = 40;
const COPIED_BYTES = 2 ** 22;

/**
 * Writes a file beside `path` and renames it when `write` has succeeded, so that no partial file is ever left.
 * As with `cp`, a file that is there keeps its mode and its links, and is refused if it is write-protected.
 */
export async function writeSafely<T>(
  path: string,
  write: (sink: Sink) => Promise<T>,
  replacing: Replacing = {},
): Promise<T> {
  const writing = <R>(operation: () => R | Promise<R>): Promise<R> => attempt("write", path, operation);
  const older = await writing(() => statSync(path, { bigint: true, throwIfNoEntry: false }));
  if (older?.isDirectory()) fail("bad-argument", `${printable(path)} is a folder; end it in / to write files into it`);
  if (older && !older.isFile()) return (await import("./pipe-sink.js")).writeToDevice(path, write, replacing.signal);

  const target = replacing.replacesName ? path : await writing(() => followLinks(path));
  if (older) await refuseProtected(path);
  const identity = older && identityOf(older);
  const isInput = (): boolean =>
    replacing.replacesName || (identity !== undefined && replacing.isInput?.(identity) === true);
  const { file, partial, isBeside } = await writing(() =>
    openPartial(target, older !== undefined && !isInput(), older ? 0o600 : 0o666),
  );
  const sink = new DescriptorSink(file, path);
  let isOnlyCopy = false;
  try {
    const result = await write(sink);
    await writing(async () => {
      if (older && isBeside) await takeOver(file, older);
      await sink.close();
      checkAborted(replacing.signal);
      await replacing.before?.(target, identity, partial);
      // Renaming would part the file from its other names.
      if (older && !isInput() && (older.nlink > 1n || !isBeside)) {
        await copyInto(target, partial, () => {
          isOnlyCopy = true;
        });
        isOnlyCopy = false;
      } else renameSync(partial, target);
    });
    return result;
  } catch (error) {
    if (!isOnlyCopy) throw error;
    return fail("io", `${messageOf(error)}; the whole new file is kept as ${printable(partial)}`);
  } finally {
    await sink.close().catch(() => {});
    if (!isOnlyCopy) rmSync(partial, { force: true });
  }
}

/** Refuses a file that may not be written, though its folder would let it be replaced. */
export function refuseProtected(path: string): Promise<void> {
  return attempt("write", path, () => closeSync(openSync(path, constants.O_WRONLY)));
}

/** The real path of the file that a path leads to, which need not exist yet. */
function followLinks(path: string): string {
  let target = path;
  for (let links = 0; lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink() && links < MOST_LINKS; links++) {
    // Not `resolve`, which would take "link/.." for the folder that the link stands in.
    const next = readlinkSync(target);
    target = isAbsolute(next) ? next : `${dirname(target)}${sep}${next}`;
  }
  return join(realpathSync.native(dirname(target)), basename(target));
}

// A file that may be written can stand in a folder that may not.
function openPartial(
  target: string,
  mayLieElsewhere: boolean,
  mode: number,
): { file: number; partial: string; isBeside: boolean } {
  const open = (folder: string): { file: number; partial: string } => {
    const partial = join(folder, temporaryName());
    return { file: openSync(partial, "wx", mode), partial };
  };
  try {
    return { ...open(dirname(target)), isBeside: true };
  } catch (error) {
    if (!mayLieElsewhere || (error as NodeJS.ErrnoException).code !== "EACCES") throw error;
    return { ...open(tmpdir()), isBeside: false };
  }
}

/** Gives a new file the owner and mode of the one that it replaces, and makes it outlast a power cut. */
async function takeOver(file: number, { uid, gid, mode }: BigIntStats): Promise<void> {
  // Only root may give a file away, though a member may give it to the group. Some file systems have no modes.
  const tries = [
    () => fchownSync(file, -1, Number(gid)),
    () => fchownSync(file, Number(uid), -1),
    () => fchmodSync(file, Number(mode) & 0o7777),
  ];
  for (const change of tries) {
    try {
      change();
    } catch (error) {
      if (!["EPERM", "EINVAL", "ENOTSUP", "ENOSYS"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
  }
  await promisify(fsync)(file);
}

// What the file grows by goes first, so that a full disk is met while the older bytes are whole.
async function copyInto(target: string, partial: string, onOverwrite: () => void): Promise<void> {
  const file = openSync(target, constants.O_WRONLY);
  async function copy(start: number, end: number): Promise<void> {
    if (start >= end) return;
    let at = start;
    for await (const piece of createReadStream(partial, { start, end: end - 1, highWaterMark: COPIED_BYTES })) {
      await writeAll(file, piece, at);
      at += piece.length;
    }
  }
  try {
    const [older, size] = [statSync(target).size, statSync(partial).size];
    await copy(older, size).catch((error) => {
      ftruncateSync(file, older);
      throw error;
    });
    onOverwrite();
    await copy(0, Math.min(older, size));
    ftruncateSync(file, size);
    await promisify(fsync)(file);
  } finally {
    closeSync(file);
  }
}
