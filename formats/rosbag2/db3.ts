import type { Source } from "../../src/bytes/source.js";
import { type Chunk, type Container, countMessages } from "../../src/codec/container.js";
import { skipOrThrow } from "../../src/codec/damage.js";
import { DOUBTS } from "../../src/codec/doubts.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { counted } from "../../src/errors.js";
import { openDatabase } from "../shared/sqlite/database.js";
import { Overflow } from "../shared/sqlite/overflow.js";
import type { Pages } from "../shared/sqlite/pages.js";
import { isCutOff } from "../shared/sqlite/table.js";
import { type MessageHead, MessageTable } from "./db3-messages.js";
import { customDataOf, readTopics } from "./db3-topics.js";

const CHUNK_BYTES = 2 ** 20;
const CHUNK_ROWS = 2 ** 13;

/** Opens one file of rosbag2's SQLite storage. It has no index of topics, so the head of each row is read once. */
export async function openDb3(
  source: Source,
  wal: Source | undefined,
  wasClosed: boolean,
  options: RecordingOptions,
): Promise<Container> {
  const database = await openDatabase(source, wal, options.signal);
  const { pages } = database;
  const channels = await readTopics(database);
  const indexer = new Indexer(new MessageTable(database, channels), pages, options);
  const container = { channels: [...channels.values()], chunks: await indexer.run(), extras: [customDataOf(database)] };
  const found = counted(countMessages(container), "whole message");
  if (pages.isCut) {
    const message = `the database is cut short at byte ${source.size} of ${pages.count * pages.size}; it has ${found}`;
    options.onWarning?.({ code: "truncated", message });
  }
  if (pages.wal?.brokenAt !== undefined) {
    const message = `its -wal file is cut short or damaged from byte ${pages.wal.brokenAt} on; it has ${found}`;
    options.onWarning?.({ code: "truncated", message });
  }
  if (!wasClosed && (await endsInZeros(pages))) options.onWarning?.(DOUBTS.zeroPage);
  return container;
}

// Zeros in any other page break its tree or its chain. In the last page of a row, they read as data.
async function endsInZeros(pages: Pages): Promise<boolean> {
  if (pages.isCut || pages.hasFreePages) return false;
  const [last] = await pages.read(pages.count, 1);
  return last.every((byte) => byte === 0);
}

/** Divides the messages into chunks: ranges of rows that hold no known damage. */
class Indexer {
  readonly #messages: MessageTable;
  readonly #pages: Pages;
  readonly #options: RecordingOptions;
  readonly #chunks: Chunk[] = [];
  #heads: MessageHead[] = [];
  #firstId = 0;
  #lastId: number | undefined;
  #size = 0;
  #done = 0;

  constructor(messages: MessageTable, pages: Pages, options: RecordingOptions) {
    this.#messages = messages;
    this.#pages = pages;
    this.#options = options;
  }

  async run(): Promise<Chunk[]> {
    if (!(await this.#scan(undefined))) {
      const lastId = this.#lastId ?? 0;
      const messages = this.#messages;
      await messages.table.adoptOrphans(lastId, (row) => messages.isMessage(row), this.#options.signal);
      await this.#scan(lastId + 1);
    }
    this.#endChunk();
    return this.#chunks;
  }

  // Returns false where the file ends before the table does.
  async #scan(from: number | undefined): Promise<boolean> {
    const overflow = new Overflow(this.#pages);
    const messages = this.#messages;
    const onDamage = (error: unknown, what = "the messages of a page"): void => {
      if (isCutOff(error)) throw error;
      skipOrThrow(error, 'the table "messages"', what, this.#options);
      this.#endChunk();
    };
    try {
      for await (const rows of messages.table.scan({ from, onDamage, signal: this.#options.signal })) {
        for (const row of rows) {
          try {
            // Only following a row's pages shows whether the cut took one of them.
            const head = this.#pages.isCut && row.overflowPage > 0 ? undefined : messages.headOf(row);
            this.#heads.push(head ?? (messages.headOf(await overflow.complete(row)) as MessageHead));
          } catch (error) {
            onDamage(error, "1 message");
            continue;
          }
          if (this.#heads.length === 1) this.#firstId = row.id;
          this.#lastId = row.id;
          this.#size += row.size;
          if (this.#size >= CHUNK_BYTES || this.#heads.length === CHUNK_ROWS) this.#endChunk();
        }
      }
      return true;
    } catch (error) {
      if (this.#pages.isCut && isCutOff(error)) return false;
      throw error;
    }
  }

  #endChunk(): void {
    if (this.#heads.length === 0) return;
    this.#chunks.push(this.#messages.chunkOf(this.#heads, this.#firstId, this.#lastId as number, this.#size));
    const total = this.#pages.present * this.#pages.size;
    this.#done = Math.min(this.#done + this.#size, total);
    this.#options.onProgress?.({ done: this.#done, total });
    [this.#heads, this.#size] = [[], 0];
  }
}
