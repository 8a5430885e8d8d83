import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { codecsOf } from "../formats/api.js";
import type { Source } from "../src/bytes/source.js";
import type { CloudFilesOptions } from "../src/jobs/cloud-folder.js";
import { chooseCloudFiles } from "../src/jobs/cloud-folder.js";
import { fileSource } from "./file-source.js";
import { isDirectory } from "./identity.js";
import { attempt } from "./io-error.js";

/** The cloud files of a folder on disk. A link that leads nowhere is an error, since a cloud would be missing. */
export async function cloudFilesAt(folder: string, options: CloudFilesOptions): Promise<Source[]> {
  const names = await attempt("read", folder, () => readdir(folder));
  const subfolders = new Set(names.filter((name) => isDirectory(join(folder, name))));
  const files = names.filter((name) => !subfolders.has(name)).map((name) => ({ name: join(folder, name) }));
  const sources: Source[] = [];
  for (const { name } of chooseCloudFiles(
    codecsOf(options),
    { name: folder, files, subfolders: [...subfolders] },
    options,
  )) {
    sources.push(await fileSource(name, options.signal));
  }
  return sources;
}
