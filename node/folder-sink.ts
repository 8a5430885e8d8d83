import { mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import type { Folder } from "../src/bytes/folder.js";
import type { FolderSink } from "../src/bytes/sink.js";
import type { WriterOptions } from "../src/codec/container.js";
import { fail, printable } from "../src/errors.js";
import type { Replacing } from "./file-sink.js";
import { refuseProtected, writeSafely } from "./file-sink.js";
import { filesIn } from "./folder-source.js";
import type { Guard, GuardOptions } from "./guard.js";
import { identityAt } from "./identity.js";
import { attempt } from "./io-error.js";
import { keepFiles, keptWarning } from "./originals.js";

/** A folder that is made with its first file. Each file is written safely. */
export function folderSink(path: string, replacing: (file: string) => Replacing): FolderSink {
  return {
    name: path,
    async writeFile(name, write) {
      const made = await attempt("make the folder", path, () => mkdirSync(path, { recursive: true }));
      try {
        return await writeSafely(join(path, name), write, replacing(join(path, name)));
      } catch (error) {
        if (made && readdirSync(path).length === 0) rmdirSync(path);
        throw error;
      }
    },
    list: () => filesIn(path),
  };
}

/** A folder that is one recording. One that is there makes way when the first new file is whole, and not before. */
export async function recordingFolderSink(
  path: string,
  findOlder: (folder: Folder) => Promise<string[]>,
  guard: Guard,
  { overwrite, onWarning, shard }: GuardOptions & Pick<WriterOptions, "shard">,
): Promise<FolderSink> {
  const olderNames = async (): Promise<string[]> => findOlder({ name: path, size: 0, files: await filesIn(path) });
  const older = await olderNames();
  const holdsInput = guard.hasInput(path) || older.some((name) => guard.isInput(identityAt(join(path, name))));
  if (shard && shard.count > 1 && holdsInput) {
    fail(
      "bad-argument",
      `a shard cannot replace ${printable(path)}, which the other shards must read; name another folder`,
    );
  }
  for (const name of older) await refuseProtected(join(path, name));
  let isFirst = true;
  return folderSink(path, (file) => {
    const own = guard.replacing(file, shard && isFirst ? "holds a shard of another recording" : undefined);
    if (!isFirst) return own;
    isFirst = false;
    return {
      signal: own.signal,
      // What is there may be moved away, so the new file must take its name and not its place on disk.
      replacesName: true,
      async before(target, identity, replacement) {
        const names = await olderNames();
        if (!names.includes(basename(file))) await own.before?.(target, identity, replacement);
        if (names.length > 0 && !overwrite) {
          const kept = keepFiles(path, names);
          if (kept) onWarning?.(keptWarning(`the recording that was in ${path}`, kept));
        }
        if (overwrite) for (const name of names) if (name !== basename(file)) rmSync(join(path, name), { force: true });
      },
    };
  });
}
