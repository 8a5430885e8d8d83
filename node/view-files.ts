import { readdir, readFile } from "node:fs/promises";
import { basename, extname, join } from "node:path";
import { type Folder, isFolder, sourceOrFolderOf } from "../src/bytes/folder.js";
import { bytesSource, type Source } from "../src/bytes/source.js";
import type { RecordingOptions } from "../src/codec/options.js";
import { fail, printable } from "../src/errors.js";
import { pathInput } from "./folder-source.js";
import { attempt } from "./io-error.js";

/** One thing that the viewer's server gives out. */
export interface Resource {
  readonly type: string;
  readonly source: Source;
}

/** What is being viewed: one file, or the files of one recording. */
export interface Viewed {
  readonly name: string;
  readonly isFolder: boolean;
  readonly files: readonly Source[];
}

const ROSBAG2_FILE = /^metadata\.yaml$|\.(db3|mcap)(\.zstd)?(-wal)?$/i;
const BYTES = "application/octet-stream";
const MEDIA_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** The files behind a path. Of a folder, only those that can belong to a rosbag2 recording. */
export async function viewedAt(path: string): Promise<Viewed> {
  const input = await sourceOrFolderOf(await pathInput(path));
  const name = basename(input.name ?? path);
  if (!isFolder(input)) return { name, isFolder: false, files: [input] };
  const files = input.files.filter((file) => file.name === path || ROSBAG2_FILE.test(basename(file.name ?? "")));
  if (files.length === 0) fail("not-found", `${printable(path)} is no rosbag2: it has no .db3 or .mcap file`);
  return { name, isFolder: true, files };
}

/** Everything that is served, by its address: the page in the folder `assets`, the files, and their list. */
export async function resourcesOf(
  assets: string,
  viewed: Viewed,
  options: RecordingOptions,
): Promise<Map<string, Resource>> {
  const resources = new Map<string, Resource>();
  // The page loads its parts as it needs them. Held in memory, they outlast an update of the package.
  await attempt("read the viewer's page in", assets, async () => {
    for (const name of await readdir(assets)) {
      const source = bytesSource(await readFile(join(assets, name)));
      resources.set(name === "index.html" ? "" : name, { type: MEDIA_TYPES[extname(name)] ?? BYTES, source });
    }
  });
  const files = viewed.files.map((source, i) => {
    resources.set(`data/${i}`, { type: BYTES, source });
    return { name: basename(source.name ?? ""), size: source.size, address: `data/${i}` };
  });
  const msgPath = (options.msgPath as Folder[] | undefined)?.map((folder, i) => ({
    name: folder.name,
    files: folder.files.map((source, j) => {
      resources.set(`definitions/${i}/${j}`, { type: BYTES, source });
      return { name: source.name, size: source.size, address: `definitions/${i}/${j}` };
    }),
  }));
  const list = JSON.stringify({ ...viewed, files, options: { ...options, msgPath } }, asJson);
  return resources.set("served.json", { type: "application/json", source: bytesSource(Buffer.from(list)) });
}

// JSON has no infinity, which stands for a range with no upper end, and no bytes.
function asJson(_key: string, value: unknown): unknown {
  if (value instanceof Uint8Array) return [...value];
  return value === Infinity ? Number.MAX_VALUE : value;
}
