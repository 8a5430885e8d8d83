import { allocateUnfilled } from "../../bytes/allocate.js";
import type { Channel } from "../../codec/container.js";

// An entry that came out of a recording says some things twice: its topic and its channel's, its message and its
// bytes. Where the two disagree, the one that the caller changed must win. These marks say what the entry was handed
// out with. They are symbols, which a spread copies and JSON leaves out.

/** The key of the topic that a message was read on. */
export const READ_TOPIC: unique symbol = Symbol("topic as read");
/** The key of the bytes that a message was decoded from. */
export const READ_BYTES: unique symbol = Symbol("bytes as read");

/** The bytes that a message was decoded from. */
export interface ReadBytes {
  readonly data: Uint8Array;
  /** A copy, to see a change in place by. A large message has none, since reading it must stay free of copies. */
  readonly copy?: Uint8Array;
}

const MOST_COPIED = 4096;
const POOL_BYTES = 16 * MOST_COPIED;

/** A function that marks a message's bytes. The copies share buffers, as making one for each would slow reading. */
export function bytesMarker(): (data: Uint8Array) => ReadBytes {
  let pool = allocateUnfilled(0);
  let used = 0;
  return (data) => {
    if (data.length > MOST_COPIED) return { data };
    if (used + data.length > pool.length) [pool, used] = [allocateUnfilled(POOL_BYTES), 0];
    pool.set(data, used);
    used += data.length;
    return { data, copy: pool.subarray(used - data.length, used) };
  };
}

/** The topic that an entry is meant for: its own, unless that is still the one it was read on. */
export function intendedTopic(entry: { channel: Channel; topic?: string; [READ_TOPIC]?: string }): string {
  const { channel, topic } = entry;
  return topic === undefined || topic === entry[READ_TOPIC] ? channel.topic : topic;
}

/** The bytes that an entry's `message` came with, and those that it has views of, if they were changed in place. */
export function originalBytes(entry: { data: Uint8Array; [READ_BYTES]?: ReadBytes }): [Uint8Array, Uint8Array?] {
  const { data = new Uint8Array(0), copy } = entry[READ_BYTES] ?? (entry as ReadBytes);
  return copy?.some((byte, i) => byte !== data[i]) ? [copy, data] : [data];
}
