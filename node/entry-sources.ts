import { type FolderInput, isFolder } from "../src/bytes/folder.js";
import type { Input } from "../src/bytes/source.js";
import type { Entry, RecordedEntry } from "../src/io/recording/entries.js";
import type { Topic } from "../src/io/recording/topics.js";
import type { FileSource } from "./file-source.js";
import type { Identity } from "./identity.js";

// Entries may have been read long before they are written. Their channels still tell which files they came from.

/** By a channel's metadata, which a renamed copy of the channel shares. */
const filesOf = new WeakMap<object, Identity[]>();

/** Notes the files that a recording's channels come from. */
export function noteSource<T extends { topics: readonly Topic[] }>(recording: T, source: Input | FolderInput): T {
  const files = isFolder(source) ? Array.from(source.files) : [source];
  const identities = files.flatMap((file) => (Object(file) as FileSource).identity ?? []);
  for (const { metadata } of recording.topics.flatMap(({ channels }) => channels)) filesOf.set(metadata, identities);
  return recording;
}

/** The same entries, with the files that they came from added to `read`. */
export function notingSources(
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  read: Set<Identity>,
): Iterable<Entry> | AsyncIterable<Entry> {
  async function* noted(): AsyncGenerator<Entry> {
    for await (const entry of entries) {
      const metadata = (entry as Partial<RecordedEntry> | null)?.channel?.metadata;
      for (const file of (metadata && filesOf.get(metadata)) ?? []) read.add(file);
      yield entry;
    }
  }
  // What is no list is left for the writer to refuse.
  return Symbol.iterator in Object(entries) || Symbol.asyncIterator in Object(entries) ? noted() : entries;
}
