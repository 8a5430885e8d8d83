import type { Folder } from "../../src/bytes/folder.js";
import { readUpTo, type Source } from "../../src/bytes/source.js";
import { decodeText, hasMagic } from "../../src/bytes/text.js";
import { type Channel, type Chunk, type Container, countMessages } from "../../src/codec/container.js";
import { skipOrThrow } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { counted, fail, located, printable, quote } from "../../src/errors.js";
import type { Warning } from "../../src/report.js";
import { isSqlite } from "../shared/sqlite/pages.js";
import { isCutOff } from "../shared/sqlite/table.js";
import { openDb3 } from "./db3.js";
import { decompressFile, decompressMessage, isCompressed, isZstd } from "./decompress.js";
import { type Listing, listFiles, type StorageFile } from "./files.js";
import { asListed } from "./listed-topics.js";
import { METADATA_NAME, type Metadata } from "./metadata.js";

const MAGIC_BYTES = 16;
const ZSTD: Chunk["compression"] = async () => "zstd";

/** Opens one storage file on its own: SQLite, or SQLite or MCAP under zstd. */
export function openFile(source: Source, options: RecordingOptions): Promise<Container> {
  return openListing({ files: [{ name: undefined, source }] }, undefined, options);
}

/** Opens the files of a folder as one recording. */
export async function openFolder(folder: Folder, options: RecordingOptions): Promise<Container> {
  return openListing(await listFiles(folder, options), folder.spool, options);
}

async function openListing(
  { files, metadata }: Listing,
  spool: Folder["spool"],
  options: RecordingOptions,
): Promise<Container> {
  if (metadata?.compressionFormat && metadata.compressionFormat !== "zstd") {
    fail("unsupported", `the recording is compressed with ${quote(metadata.compressionFormat)}; only zstd is read`);
  }
  const joined = new Joined(metadata, options);
  const total = files.reduce((sum, file) => sum + file.source.size, 0);
  let [before, done] = [0, 0];
  let hasWarned = false;
  for (const file of files) {
    const { name, source } = file;
    const onWarning = (warning: Warning): void => {
      hasWarned = true;
      options.onWarning?.(
        name === undefined ? warning : { ...warning, message: `${printable(name)}: ${warning.message}` },
      );
    };
    const onProgress: RecordingOptions["onProgress"] = (part) => {
      done = Math.max(done, before + Math.floor((source.size * part.done) / (part.total || 1)));
      options.onProgress?.({ done, total });
    };
    try {
      await joined.add(
        await openStorage(file, spool, metadata !== undefined, { ...options, onWarning, onProgress }),
        name,
      );
    } catch (error) {
      if (name === undefined || files.length === 1) throw located(error, name);
      // A recorder that is killed just after a split leaves a last file with nothing in it.
      if (!isCutOff(error) || file !== files.at(-1)) skipOrThrow(error, name, "a file", options);
      else onWarning({ code: "truncated", message: `it gives no messages: ${error.message}` });
      hasWarned = true;
    }
    before += source.size;
  }
  const container = joined.container();
  const found = countMessages(container);
  if (metadata && found < metadata.messageCount && !hasWarned) {
    const message = `${METADATA_NAME} counts ${counted(metadata.messageCount, "message")}, but the files hold ${found}`;
    options.onWarning?.({ code: "truncated", message });
  }
  return container;
}

async function openStorage(
  file: StorageFile,
  spool: Folder["spool"],
  wasClosed: boolean,
  options: RecordingOptions,
): Promise<Container> {
  if (!isZstd(await readUpTo(file.source, 0, MAGIC_BYTES))) return openPlain(file, wasClosed, options);
  const source = await decompressFile(file.source, spool, options);
  const container = await openPlain({ ...file, source }, wasClosed, options);
  return { ...container, chunks: container.chunks.map((chunk) => ({ ...chunk, compression: ZSTD })) };
}

async function openPlain(
  { source, wal }: StorageFile,
  wasClosed: boolean,
  options: RecordingOptions,
): Promise<Container> {
  const start = await readUpTo(source, 0, MAGIC_BYTES);
  if (hasMagic(start, "\x89MCAP")) return (await import("../mcap/open.js")).openMcap(source, options);
  if (start.length < MAGIC_BYTES) fail("truncated", `it holds only ${counted(start.length, "byte")}`);
  if (isSqlite(start)) return openDb3(source, wal, wasClosed, options);
  return fail("bad-header", `it holds neither SQLite nor MCAP, but starts with ${quote(decodeText(start))}`);
}

/** Storage files end to end. A channel that each file declares again is one channel. */
class Joined {
  readonly #channels = new Map<string, Channel>();
  readonly #parts: Container[] = [];
  readonly #metadata: Metadata | undefined;
  readonly #options: RecordingOptions;
  readonly #warned = new Set<string>();

  constructor(metadata: Metadata | undefined, options: RecordingOptions) {
    this.#metadata = metadata;
    this.#options = options;
  }

  async add(part: Container, name: string | undefined): Promise<void> {
    const listed = await this.#asListed(part.channels);
    const shared = new Map(part.channels.map((channel, i) => [channel, this.#share(listed[i])]));
    this.#parts.push({ ...part, chunks: part.chunks.map((chunk) => this.#adopt(chunk, shared, name)) });
  }

  container(): Container {
    const stored = this.#parts.flatMap((part) => part.extras ?? []);
    const customData = this.#metadata?.customData;
    return {
      channels: [...this.#channels.values()],
      chunks: this.#parts.flatMap((part) => part.chunks),
      extras: customData ? [customData, ...stored.filter((extra) => !("readPairs" in extra))] : stored,
    };
  }

  async #asListed(channels: readonly Channel[]): Promise<readonly Channel[]> {
    return asListed(channels, this.#metadata?.topics ?? [], (warning) => {
      if (!this.#warned.has(warning.message)) this.#options.onWarning?.(warning);
      this.#warned.add(warning.message);
    });
  }

  #share(channel: Channel): Channel {
    const { topic, type, encoding, definition, metadata } = channel;
    const text = definition && [definition.encoding, decodeText(definition.data)];
    const key = JSON.stringify([topic, type, encoding, text, Object.entries(metadata).sort()]);
    if (!this.#channels.has(key)) this.#channels.set(key, channel);
    return this.#channels.get(key) as Channel;
  }

  #adopt(chunk: Chunk, shared: ReadonlyMap<Channel, Channel>, name: string | undefined): Chunk {
    const sharedOf = (own: Channel): Channel => shared.get(own) as Channel;
    const counts = new Map<Channel, number>();
    for (const [own, count] of chunk.counts) counts.set(sharedOf(own), (counts.get(sharedOf(own)) ?? 0) + count);
    const read: Chunk["read"] = async (wanted, job) => {
      const messages = await chunk.read(new Set([...shared.keys()].filter((own) => wanted.has(sharedOf(own)))), job);
      for (let i = 0; i < messages.length; i++) {
        const message = messages[i];
        const channel = sharedOf(message.channel);
        const data = isCompressed(message, this.#metadata?.compressesMessages ?? false)
          ? await decompressMessage(message, this.#options.limits)
          : message.data;
        if (channel !== message.channel || data !== message.data) messages[i] = { ...message, channel, data };
      }
      return messages;
    };
    const place = name === undefined ? chunk.place : `${printable(name)}: ${chunk.place}`;
    const compression = this.#metadata?.compressesMessages ? ZSTD : chunk.compression;
    return { start: chunk.start, end: chunk.end, size: chunk.size, counts, place, compression, read };
  }
}
