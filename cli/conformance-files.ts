import { mkdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { vectors } from "../conformance/vectors/vectors.js";
import { writeSafely } from "../node/file-sink.js";
import { attempt } from "../node/io-error.js";
import { encodeText } from "../src/bytes/text.js";
import { counted } from "../src/errors.js";
import { print } from "./terminal.js";

/** Writes a file, and makes its folder. */
export async function saveFile(path: string, bytes: Uint8Array): Promise<void> {
  await attempt("write", path, () => mkdir(dirname(path), { recursive: true }));
  await writeSafely(path, async (sink) => sink.write(bytes, 0));
}

/** Writes a value as a JSON file. */
export function saveJson(path: string, value: unknown): Promise<void> {
  return saveFile(path, encodeText(`${JSON.stringify(value, undefined, 2)}\n`));
}

/** Writes each vector with its JSON beside it, and an `index.json` that lists the JSON files. */
export async function writeVectors(folder: string, asJson = false): Promise<void> {
  const index: string[] = [];
  for await (const { name, files, expected } of vectors()) {
    for (const [path, bytes] of Object.entries(files)) await saveFile(join(folder, path), bytes);
    await saveJson(join(folder, `${name}.json`), expected);
    index.push(`${name}.json`);
  }
  const contents = { version: 1, vectors: index };
  await saveJson(join(folder, "index.json"), contents);
  print(asJson ? JSON.stringify(contents, undefined, 2) : `wrote ${counted(index.length, "vector")} to ${folder}`);
}
