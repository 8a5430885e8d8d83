import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import type { FolderInput } from "../src/bytes/folder.js";
import type { Source } from "../src/bytes/source.js";
import { checkAborted, fail, printable } from "../src/errors.js";
import { DEFINITION_FILE } from "../src/ros/messages/definition-files.js";
import { fileSource } from "./file-source.js";
import { attempt } from "./io-error.js";

/** The definitions below a folder, or below each of a list such as `$AMENT_PREFIX_PATH`. None is read yet. */
export async function msgFoldersAt(path: string, signal: AbortSignal | undefined): Promise<FolderInput[]> {
  const listed = existsSync(path) ? [] : path.split(delimiter).filter(Boolean);
  const folders: FolderInput[] = [];
  for (const name of listed.length > 0 ? listed : [path]) {
    if (!(await attempt("read", name, () => statSync(name))).isDirectory()) {
      fail("bad-argument", `\`msgPath\` takes folders, but ${printable(name)} is a file`);
    }
    // The whole path is kept, since the folders above may be what names the package.
    const root = resolve(name);
    const manifest = join(dirname(root), "package.xml");
    const files: Source[] = basename(root) === "msg" && existsSync(manifest) ? [await fileSource(manifest)] : [];
    await attempt("read", name, () => readdirSync(root));
    await gather(root, files, new Set(), signal);
    folders.push({ name, files });
  }
  return folders;
}

// Links are followed, since `colcon build --symlink-install` and catkin's devel space are made of them.
async function gather(folder: string, files: Source[], seen: Set<string>, signal?: AbortSignal): Promise<void> {
  checkAborted(signal);
  const real = unlessUnreadable(() => realpathSync.native(folder));
  if (real === undefined || seen.has(real)) return;
  seen.add(real);
  for (const entry of unlessUnreadable(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    const path = join(folder, entry.name);
    const kind = entry.isSymbolicLink() ? unlessUnreadable(() => statSync(path)) : entry;
    if (kind?.isDirectory()) await gather(path, files, seen, signal);
    else if (kind?.isFile() && DEFINITION_FILE.test(entry.name)) files.push(await fileSource(path));
  }
}

// A dangling link or a closed folder somewhere in a workspace must not hide the rest.
function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
