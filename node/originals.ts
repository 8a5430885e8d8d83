import {
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmdirSync,
  statSync,
} from "node:fs";
import { join, relative } from "node:path";
import { printable } from "../src/errors.js";
import type { Warning } from "../src/report.js";

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

/** Makes `NAME.orig`, or else the first of `NAME.orig.2`, ... that is free. `make` must fail on a name that is taken. */
function makeOriginal(path: string, make: (name: string) => void): string {
  for (let number = 1; ; number++) {
    const name = number === 1 ? `${path}.orig` : `${path}.orig.${number}`;
    try {
      make(name);
      return name;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
    }
  }
}

/** Gives a file a second name, under which it outlasts being replaced, and returns that. */
export function keepFile(path: string): string {
  return makeOriginal(path, (name) => {
    try {
      linkSync(path, name);
    } catch (error) {
      if (codeOf(error) === "EEXIST") throw error;
      // Not every file system has hard links.
      copyFileSync(path, name, constants.COPYFILE_EXCL);
      const copy = openSync(name, "r+");
      try {
        fsyncSync(copy);
      } finally {
        closeSync(copy);
      }
    }
  });
}

/** Moves some files of a folder to a new one beside it, all or none, and returns that unless none was left to move. */
export function keepFiles(folder: string, names: readonly string[]): string | undefined {
  const kept = makeOriginal(realpathSync.native(folder), (name) => mkdirSync(name, statSync(folder).mode));
  const moved: string[] = [];
  try {
    for (const name of names) {
      // Another shard may have taken it.
      if (!existsSync(join(folder, name))) continue;
      renameSync(join(folder, name), join(kept, name));
      moved.push(name);
    }
  } catch (error) {
    for (const name of moved) renameSync(join(kept, name), join(folder, name));
    rmdirSync(kept);
    throw error;
  }
  if (moved.length > 0) return kept;
  rmdirSync(kept);
  return undefined;
}

/** The warning that says where something is kept. `what` reads "the input a.pcd". */
export function keptWarning(what: string, kept: string): Warning {
  const nearby = relative("", kept);
  const message = `${printable(what)} is kept as ${printable(nearby.startsWith("..") ? kept : nearby)}; \`overwrite\` does without`;
  return { code: "kept-original", message };
}
