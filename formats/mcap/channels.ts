import type { ByteReader } from "../../src/bytes/byte-reader.js";
import type { Channel, StoredMessage } from "../../src/codec/container.js";
import { fail } from "../../src/errors.js";
import { MESSAGE_HEAD, readEntries } from "./record.js";

type Schema = Pick<Channel, "type" | "definition">;

/** A file's channels, by their number. A file may repeat each schema and channel. */
export class Channels {
  readonly #schemas = new Map<number, Schema>([[0, { type: "" }]]);
  readonly #channels = new Map<number, Channel>();

  get all(): Channel[] {
    return [...this.#channels.values()];
  }

  find(id: number): Channel | undefined {
    return this.#channels.get(id);
  }

  addSchema(content: ByteReader): void {
    const id = content.uint16("a schema's number");
    if (this.#schemas.has(id)) return;
    const type = content.sizedText("a schema's name");
    const encoding = content.sizedText("a schema's encoding");
    // A copy, so that the channel does not keep a whole chunk in memory.
    const data = new Uint8Array(content.sizedBytes("a schema's data"));
    this.#schemas.set(id, encoding === "" && data.length === 0 ? { type } : { type, definition: { encoding, data } });
  }

  /** Learns a channel record, unless its schema is unknown. Returns whether the channel is known now. */
  addChannel(content: ByteReader): boolean {
    const id = content.uint16("a channel's number");
    if (this.#channels.has(id)) return true;
    const schema = this.#schemas.get(content.uint16("a channel's schema"));
    if (!schema) return false;
    const topic = content.sizedText("a channel's topic");
    const encoding = content.sizedText("a channel's encoding");
    const pairs = readEntries(content, "a channel's metadata", (map) => [
      map.sizedText("a key"),
      map.sizedText("a value"),
    ]);
    this.#channels.set(id, { topic, ...schema, encoding, metadata: Object.fromEntries(pairs) });
    return true;
  }

  /** The content of a message record, which takes the reader's next `length` bytes. Its data stays where it is. */
  readMessage(content: ByteReader, length = content.remaining): StoredMessage {
    const id = content.uint16("a message's channel");
    return {
      channel: this.find(id) ?? fail("bad-data", `channel ${id} is used, but it or its schema is never declared`),
      sequence: content.uint32("a message's sequence"),
      logTime: content.uint64("a message's log time"),
      publishTime: content.uint64("a message's publish time"),
      data: content.bytes(length - MESSAGE_HEAD, "a message's data"),
    };
  }
}
