import type { Folder } from "../../src/bytes/folder.js";
import type { WriterOptions } from "../../src/codec/container.js";
import { baseName, metadataOrProblem, STORAGE } from "./files.js";
import { METADATA_NAME } from "./metadata.js";

type Shard = WriterOptions["shard"];

/** A storage file, with those that SQLite and zstd keep beside it. */
const SERIES_ENDING = /_\d+\.(db3|mcap)(\.zstd)?(-wal|-shm|-journal)?$/i;

/** What the names of a folder's storage files start with. Each number of shards has a series of its own. */
function seriesFor(folderName: string | undefined, shard: Shard): string {
  const stem =
    baseName(folderName)
      .replace(/[^\p{L}\p{N}._-]/gu, "_")
      .replace(/^\.+/, "") || "recording";
  return shard ? `${stem}_of${shard.count}` : stem;
}

/** The name of the storage file that we write. It ends in a number, as `ros2 bag reindex` needs. */
export function storageName(folderName: string | undefined, shard: Shard): string {
  return `${seriesFor(folderName, shard)}_${shard?.index ?? 0}.mcap`;
}

/** Whether a file is that of any shard of the same job. */
export function isOfSameJob(name: string, folderName: string | undefined, shard: Shard): boolean {
  return shard !== undefined && name.replace(/_\d+\.mcap$/, "") === seriesFor(folderName, shard);
}

/** The files of the recording in a folder: those that its metadata lists, or that are named as a recorder names them. */
export async function findOlder(folder: Folder, shard: Shard, isInput: boolean): Promise<string[]> {
  const names = folder.files.map((file) => baseName(file.name));
  const stored = names.filter((name) => STORAGE.test(name));
  // Other shards may be replacing the metadata, so it is not read where it can only be theirs.
  if (stored.length > 0 && stored.every((name) => isOfSameJob(name, folder.name, shard))) return [];
  const metadata = await metadataOrProblem(folder.files[names.indexOf(METADATA_NAME)], {});
  // Without metadata, the reader takes every storage file for a part of the recording.
  const unlisted = isInput ? stored : [];
  const listed = typeof metadata === "string" ? unlisted : metadata.paths.map(baseName);
  const bare = (name: string): string => name.replace(/(\.zstd)?(-wal|-shm|-journal)?$/i, "");
  const isOwnSeries = (name: string): boolean =>
    SERIES_ENDING.test(name) &&
    name.replace(SERIES_ENDING, "").replace(/_of\d+$/, "") === seriesFor(folder.name, undefined).replace(/_of\d+$/, "");
  const storage = names
    .filter((name) => isOwnSeries(name) || listed.some((path) => bare(path) === bare(name)))
    .filter((name) => !isOfSameJob(name, folder.name, shard));
  const isShared = listed.length > 0 && listed.every((name) => isOfSameJob(name, folder.name, shard));
  return names.includes(METADATA_NAME) && !isShared ? [...storage, METADATA_NAME] : storage;
}
