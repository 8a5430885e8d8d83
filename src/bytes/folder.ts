import { fail } from "../errors.js";
import { type Input, type Source, sourceOf } from "./source.js";
import type { Spool } from "./stream-output.js";

/** The files of a recording that is a folder, such as the `File`s from a folder picker. Each needs its name. */
export interface FolderInput {
  readonly name?: string;
  readonly files: ArrayLike<Input>;
}

/** Files that are read together. */
export interface Folder {
  readonly name?: string;
  /** Of all files. */
  readonly size: number;
  readonly files: readonly Source[];
  /** Keeps what `write` writes outside memory, where the platform can, and gives it back for reading. */
  readonly spool?: Spool;
}

/** Whether an input is several files. */
export function isFolder<T extends object>(input: T): input is Extract<T, { files: unknown }> {
  return typeof input === "object" && input !== null && "files" in input;
}

/** The source or folder behind an input. */
export async function sourceOrFolderOf(input: Input | FolderInput, signal?: AbortSignal): Promise<Source | Folder> {
  if (!isFolder(input)) return sourceOf(input, signal);
  const files: Source[] = [];
  for (const file of Array.from(input.files)) files.push(await sourceOf(file, signal));
  return { ...input, files, size: files.reduce((sum, file) => sum + file.size, 0) };
}

/** The one file of an input whose format has no folders. */
export function onlyFile(input: Source | Folder): Source {
  if (!isFolder(input)) return input;
  if (input.files.length === 1) return input.files[0];
  return fail(
    "unsupported",
    `${input.name ?? "the input"} is a folder of ${input.files.length} files; name one of them`,
  );
}
