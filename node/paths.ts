import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import { formatNamed } from "../formats/built-in.js";
import type { FolderInput } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input } from "../src/bytes/source.js";
import { fail } from "../src/errors.js";
import { folderSink, writeSafely } from "./file-sink.js";
import { fileSource } from "./file-source.js";
import { pathInput } from "./folder-source.js";

/** A path, or a `file:` URL. */
export type Path = string | URL;

function pathOf(place: unknown): string | undefined {
  if (place instanceof URL && place.protocol === "file:") return fileURLToPath(place);
  if (typeof place === "string" && /^https?:\/\//.test(place)) {
    fail("bad-argument", "a string is a path; the library reads from a server when it is given new URL(address)");
  }
  return typeof place === "string" ? place : undefined;
}

/** The input that a path stands for. Anything else is an input already. */
export async function resolveInput(input: Input | Path): Promise<Input> {
  const path = pathOf(input);
  return path === undefined ? (input as Input) : fileSource(path);
}

/** The same, where a path may also be a folder. */
export async function resolveRecording(input: Input | FolderInput | Path): Promise<Input | FolderInput> {
  const path = pathOf(input);
  return path === undefined ? (input as Input | FolderInput) : pathInput(path);
}

/** Calls `write` with the sink that a path stands for. */
export function withSink<T>(output: Sink | Path, write: (sink: Sink) => Promise<T>): Promise<T> {
  const path = pathOf(output);
  return path === undefined ? write(output as Sink) : writeSafely(path, write);
}

/** Calls `write` with the folder that a path stands for, if it ends in `/` or the format is a folder; or else with the sink. */
export function withOutput<T>(
  output: Sink | FolderSink | Path,
  formatName: string | undefined,
  write: (output: Sink | FolderSink) => Promise<T>,
): Promise<T> {
  const path = pathOf(output);
  const format = formatName === undefined ? undefined : formatNamed(formatName);
  const needsFolder = format?.kind === "recording" && format.writer?.writesFolder;
  if (path !== undefined && (needsFolder || path.endsWith("/") || path.endsWith(sep))) return write(folderSink(path));
  return withSink(output as Sink | Path, write);
}
