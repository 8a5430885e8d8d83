import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import { builtInFormat } from "../formats/api.js";
import type { FolderInput } from "../src/bytes/folder.js";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input } from "../src/bytes/source.js";
import { fail } from "../src/errors.js";
import type { Destination } from "../src/io/destination.js";
import { destinationOf } from "../src/io/destination.js";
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

/** The folder that a path stands for, if it ends in `/` or the format is a folder; or else the file. */
export function resolveOutput(output: Sink | FolderSink | Path, formatName: string | undefined): Destination {
  const path = pathOf(output);
  if (path === undefined) return destinationOf(output as Sink | FolderSink);
  const format = formatName === undefined ? undefined : builtInFormat(formatName);
  const isFolder =
    (format?.kind === "recording" && format.writer?.writesFolder) || path.endsWith("/") || path.endsWith(sep);
  return { name: path, isFolder, use: (write) => (isFolder ? write(folderSink(path)) : writeSafely(path, write)) };
}
