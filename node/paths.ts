import { fileURLToPath } from "node:url";
import type { FolderInput } from "../src/bytes/folder.js";
import type { Input } from "../src/bytes/source.js";
import { isStreamInput, nameOfStream } from "../src/bytes/stream-input.js";
import { fail } from "../src/errors.js";
import type { FileSource } from "./file-source.js";
import { fileSource } from "./file-source.js";
import { pathInput } from "./folder-source.js";
import { identityAt } from "./identity.js";
import { spooledSource } from "./spool.js";

/** A path, or a `file:` URL. `"-"` is standard input or standard output. */
export type Path = string | URL;

/** The path that an input or output is, if it is one. */
export function pathOf(place: unknown): string | undefined {
  if (place instanceof URL && place.protocol === "file:") return fileURLToPath(place);
  if (typeof place === "string" && /^https?:\/\//.test(place)) {
    fail("bad-argument", "a string is a path; the library reads from a server when it is given new URL(address)");
  }
  return typeof place === "string" ? place : undefined;
}

/** The input that a path or a stream stands for. Anything else is an input already. */
export async function resolveInput(input: Input | Path, signal?: AbortSignal): Promise<Input> {
  if (isStreamInput(input)) {
    const name = nameOfStream(input);
    const source: FileSource = { ...(await spooledSource(input, name, signal)), identity: name && identityAt(name) };
    return source;
  }
  const path = pathOf(input);
  return path === undefined ? (input as Input) : fileSource(path, signal);
}

/** The same, where a path may also be a folder. */
export async function resolveRecording(
  input: Input | FolderInput | Path,
  signal?: AbortSignal,
): Promise<Input | FolderInput> {
  const path = pathOf(input);
  return path === undefined ? resolveInput(input as Input, signal) : pathInput(path, signal);
}
