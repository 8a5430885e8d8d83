import { decodeText } from "../../src/bytes/text.js";
import type { Channel } from "../../src/codec/container.js";
import { fail } from "../../src/errors.js";
import { type BagRecord, RecordHeader } from "./record.js";

/** A bag's channels, by the number of their connection. */
export class Connections {
  readonly #channels = new Map<number, Channel>();

  get all(): Channel[] {
    return [...this.#channels.values()];
  }

  /** Learns a connection record. A bag repeats each one in its index. */
  add({ header, data }: BagRecord): void {
    const id = header.uint32("conn");
    if (this.#channels.has(id)) return;
    const entries = new RecordHeader(data).entries();
    const definition = entries.get("message_definition");
    entries.delete("message_definition");
    // The publisher's name for the topic may differ from the one that it was recorded under.
    const { topic: _, type = "", ...metadata } = Object.fromEntries([...entries].map(([k, v]) => [k, decodeText(v)]));
    this.#channels.set(id, {
      topic: header.text("topic"),
      type,
      encoding: "ros1",
      // A copy, so that the channel does not keep a whole chunk in memory.
      definition: definition && { encoding: "ros1msg", data: new Uint8Array(definition) },
      metadata,
    });
  }

  get(id: number): Channel {
    return this.#channels.get(id) ?? fail("bad-data", `connection ${id} is used, but never declared`);
  }
}
