import type { Channel, Chunk, StoredMessage } from "../../src/codec/container.js";
import { summarize } from "../../src/codec/container.js";
import { fail } from "../../src/errors.js";
import type { Database } from "../shared/sqlite/database.js";
import { Overflow } from "../shared/sqlite/overflow.js";
import type { Pages } from "../shared/sqlite/pages.js";
import type { Row } from "../shared/sqlite/row.js";
import type { Table } from "../shared/sqlite/table.js";
import { requireTable } from "./db3-topics.js";

/** What the index needs to know of a message. */
export type MessageHead = Pick<StoredMessage, "channel" | "logTime">;

const COLUMNS = ["topic_id", "timestamp", "data"];

/** Reads the rows of the table "messages" as messages. */
export class MessageTable {
  readonly table: Table;
  readonly #pages: Pages;
  readonly #channels: ReadonlyMap<bigint, Channel>;
  readonly #topicId: number;
  readonly #timestamp: number;
  readonly #data: number;

  constructor(database: Database, channels: ReadonlyMap<bigint, Channel>) {
    this.table = requireTable(database, "messages", COLUMNS);
    this.#pages = database.pages;
    this.#channels = channels;
    [this.#topicId, this.#timestamp, this.#data] = COLUMNS.map((name) => this.table.columns.indexOf(name));
  }

  /** A row's channel and time; undefined where the row must be completed first. */
  headOf(row: Row): MessageHead | undefined {
    const topicId = row.value(this.#topicId);
    const logTime = row.value(this.#timestamp);
    if (topicId === undefined || logTime === undefined) return undefined;
    if (typeof topicId !== "bigint" || typeof logTime !== "bigint") {
      fail("bad-data", `the topic_id or timestamp of row ${row.id} is no integer`);
    }
    const channel = this.#channels.get(topicId);
    if (channel) return { channel, logTime };
    return fail(this.#pages.isCut ? "truncated" : "bad-data", `row ${row.id} has the undeclared topic ${topicId}`);
  }

  /** Whether a row of an unknown table has the columns of a message. */
  isMessage(row: Row): boolean {
    const data = row.value(this.#data);
    const hasIntegers = [this.#topicId, this.#timestamp].every((column) => typeof row.value(column) === "bigint");
    return hasIntegers && (data === undefined || data instanceof Uint8Array);
  }

  /** The chunk of the rows with these heads, whose ids are `from` to `to`. It keeps none of them. */
  chunkOf(heads: readonly MessageHead[], from: number, to: number, size: number): Chunk {
    const place = from === to ? `row ${from}` : `rows ${from} to ${to}`;
    return { ...summarize(heads), place, size, read: (wanted) => this.#read(from, to, wanted) };
  }

  async #read(from: number, to: number, wanted: ReadonlySet<Channel>): Promise<StoredMessage[]> {
    const overflow = new Overflow(this.#pages);
    const messages: StoredMessage[] = [];
    for await (const rows of this.table.scan({ from, to })) {
      for (const row of rows) {
        const { channel, logTime } = this.headOf(row) ?? (this.headOf(await overflow.complete(row)) as MessageHead);
        if (!wanted.has(channel)) continue;
        const data = row.value(this.#data) ?? (await overflow.complete(row)).value(this.#data);
        if (!(data instanceof Uint8Array)) fail("bad-data", `the data of row ${row.id} is no blob`);
        messages.push({ channel, logTime, data });
      }
    }
    return messages;
  }
}
