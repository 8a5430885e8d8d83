import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { Folder, FolderInput } from "../src/bytes/folder.js";
import type { Source } from "../src/bytes/source.js";
import { fileSource } from "./file-source.js";
import { identityAt, isStandardInput } from "./identity.js";
import { attempt } from "./io-error.js";
import { spool } from "./spool.js";

/** A file, or the files that are read together: a folder's, or a database and its write-ahead log. */
export async function pathInput(path: string, signal?: AbortSignal): Promise<Source | FolderInput> {
  if (isStandardInput(path)) return fileSource(path, signal);
  const isDirectory = (await attempt("read", path, () => stat(path))).isDirectory();
  if (isDirectory || basename(path) === "metadata.yaml") {
    const folder = isDirectory ? path : dirname(path);
    const names = await attempt("read", folder, () => readdir(folder));
    return folderOf(
      folder,
      names.sort().map((name) => join(folder, name)),
    );
  }
  return /\.(db3|zstd)$/i.test(path) ? folderOf(path, [path, `${path}-wal`]) : fileSource(path, signal);
}

async function folderOf(name: string, paths: readonly string[]): Promise<Omit<Folder, "size">> {
  const files: Source[] = [];
  for (const path of paths) {
    if ((await stat(path).catch(() => undefined))?.isFile()) files.push(await fileSource(path));
  }
  return { name, files, spool };
}

/** The regular files of a folder. A folder that is not there has none. */
export async function filesIn(folder: string): Promise<Source[]> {
  const names = await readdir(folder).catch(() => []);
  const sources = names
    .sort()
    .filter((name) => identityAt(join(folder, name)) !== undefined)
    .map((name) => fileSource(join(folder, name)));
  // Another shard may move a file away at any time.
  return (await Promise.allSettled(sources)).flatMap((outcome) =>
    outcome.status === "fulfilled" ? outcome.value : [],
  );
}
