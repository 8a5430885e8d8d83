import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** A path relative to `bench/`. */
export const benchPath = (/** @type {string} */ path) => fileURLToPath(new URL(path, import.meta.url));

const CACHE = benchPath(".cache");

/** A file that could not be made is not tried again for each contender. @type {Map<string, Promise<void>>} */
const attempts = new Map();

/**
 * Runs `use` with an empty folder, and removes the folder afterwards.
 * @template T
 * @param {(folder: string) => T} use
 * @returns {Promise<Awaited<T>>}
 */
export async function inScratchFolder(use) {
  mkdirSync(CACHE, { recursive: true });
  const folder = mkdtempSync(join(CACHE, "scratch-"));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * The path of a cached file, which is made if need be. Only whole files enter the cache.
 * @param {Pick<import("./types.js").Input, "name" | "make">} file
 */
export async function cached({ name, make }) {
  const path = join(CACHE, name);
  if (!existsSync(path) && !attempts.has(name)) {
    console.error(`making ${name}`);
    const attempt = inScratchFolder(async (folder) => {
      await make(join(folder, name));
      renameSync(join(folder, name), path);
    });
    attempts.set(name, attempt);
  }
  await attempts.get(name);
  return path;
}
