import type { Folder } from "../../src/bytes/folder.js";
import type { Source } from "../../src/bytes/source.js";
import { isDamage } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { fail, quote } from "../../src/errors.js";
import { METADATA_NAME, type Metadata, readMetadata } from "./metadata.js";

/** One file of messages. */
export interface StorageFile {
  /** Its name within a folder; undefined where it is the whole recording. */
  readonly name: string | undefined;
  readonly source: Source;
  readonly wal?: Source;
}

/** The files to read, in order, and what the folder says of them. */
export interface Listing {
  readonly files: readonly StorageFile[];
  readonly metadata?: Metadata;
}

/** The name of a storage file. */
export const STORAGE = /\.(db3|mcap)(\.zstd)?$/i;

/** The last part of a path. */
export function baseName(path = ""): string {
  return path.split(/[/\\]/).findLast((part) => part !== "") ?? "";
}

const namesOf = (names: readonly string[]): string => names.map(quote).join(", ");
const uncompressed = (name: string): string => name.replace(/\.zstd$/i, "");
const seriesOf = (name: string): string => uncompressed(name).replace(/_\d+(\.\w+)$/, "_$1");

/** Picks a folder's storage files: those that its metadata lists or, without any, all in the order of their numbers. */
export async function listFiles(folder: Folder, options: RecordingOptions): Promise<Listing> {
  const names = folder.files.map((file) => baseName(file.name));
  const find = (name: string): Source | undefined => {
    if (names.indexOf(name) === names.lastIndexOf(name)) return folder.files[names.indexOf(name)];
    return fail("bad-argument", `several files are named ${quote(name)}; give the files of one recording`);
  };
  const fileNamed = (name: string): StorageFile => ({ name, source: find(name) as Source, wal: find(`${name}-wal`) });

  const bare = baseName(folder.name);
  if (names.includes(bare) && names.every((name) => name === bare || name.startsWith(`${bare}-`))) {
    return { files: [{ ...fileNamed(bare), name: undefined }] };
  }
  // The recorder and the player both leave a file beside its compressed twin.
  const stored = names
    .filter((name) => STORAGE.test(name) && !name.startsWith("._"))
    .filter((name) => name === uncompressed(name) || !names.includes(uncompressed(name)))
    .sort(new Intl.Collator("en", { numeric: true }).compare);

  const metadata = await metadataOrProblem(find(METADATA_NAME), options);
  if (typeof metadata === "string") {
    if (stored.length === 0)
      fail("not-found", `the folder is no rosbag2: it has no .db3 or .mcap file, nor a cloud file, and ${metadata}`);
    const message = `${metadata}, so every .db3 and .mcap file is read, in the order of their names`;
    options.onWarning?.({ code: "unindexed", message });
    return { files: stored.map(fileNamed) };
  }

  // Only a path's last part counts: old versions put the folder's name first, and none may lead outside it.
  const found = metadata.paths.map((path) => {
    const plain = uncompressed(baseName(path));
    return [baseName(path), plain, `${plain}.zstd`].find((candidate) => names.includes(candidate));
  });
  const listed = new Set(found.filter((name) => name !== undefined));
  const unlisted = stored.filter((name) => !listed.has(name) && !listed.has(`${name}.zstd`));
  if (listed.size === 0 && unlisted.length > 0) {
    const message = `${METADATA_NAME} lists none of the folder's files, so these are read: ${namesOf(unlisted)}`;
    options.onWarning?.({ code: "unindexed", message });
    return { files: unlisted.map(fileNamed), metadata };
  }
  for (const path of metadata.paths.filter((_, i) => found[i] === undefined)) {
    const instead = unlisted.length > 0 ? `, and does not list ${namesOf(unlisted)}` : "";
    const problem = `${METADATA_NAME} lists ${quote(path)}, which is not in the folder${instead}`;
    if (listed.size === 0) fail("not-found", `${problem}, nor is any other storage file`);
    if (!options.skipDamaged) fail("not-found", `${problem}; \`skipDamaged\` reads the rest`);
    options.onWarning?.({ code: "damaged", message: `skipped a file: ${problem}` });
  }
  const series = new Set([...listed].map(seriesOf));
  for (const name of unlisted) {
    if (!series.has(seriesOf(name))) continue;
    options.onWarning?.({ code: "ignored", message: `${quote(name)} is not read: ${METADATA_NAME} does not list it` });
  }
  return { files: [...listed].map(fileNamed), metadata };
}

/** A folder's metadata, or why it cannot be used. */
export async function metadataOrProblem(
  source: Source | undefined,
  options: RecordingOptions,
): Promise<Metadata | string> {
  try {
    return source ? await readMetadata(source, options.limits) : `there is no ${METADATA_NAME}`;
  } catch (error) {
    if (!isDamage(error)) throw error;
    return `${METADATA_NAME} cannot be used (${error.message})`;
  }
}
