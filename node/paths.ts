import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { FolderSink, Sink } from "../src/bytes/sink.js";
import type { Input } from "../src/bytes/source.js";
import { folderSink, writeSafely } from "./file-sink.js";
import { fileSource } from "./file-source.js";

/** A path, or a `file:` URL. */
export type Path = string | URL;

function pathOf(place: unknown): string | undefined {
  if (place instanceof URL && place.protocol === "file:") return fileURLToPath(place);
  return typeof place === "string" ? place : undefined;
}

/** The input that a path stands for. Anything else is an input already. */
export async function resolveInput(input: Input | Path): Promise<Input> {
  const path = pathOf(input);
  return path === undefined ? (input as Input) : fileSource(path);
}

/** Calls `write` with the sink that a path stands for. */
export function withSink<T>(output: Sink | Path, write: (sink: Sink) => Promise<T>): Promise<T> {
  const path = pathOf(output);
  return path === undefined ? write(output as Sink) : writeSafely(path, write);
}

/** Calls `write` with the folder that a path ending in `/` stands for, or else with the sink. */
export function withOutput<T>(
  output: Sink | FolderSink | Path,
  write: (output: Sink | FolderSink) => Promise<T>,
): Promise<T> {
  const path = pathOf(output);
  return path?.endsWith("/") || path?.endsWith(sep) ? write(folderSink(path)) : withSink(output as Sink | Path, write);
}
