import type { Channel, StoredMessage } from "../../codec/container.js";

// An entry that came out of a recording says some things twice: its topic and its channel's, its message and its
// bytes. Where the two disagree, the one that the caller changed must win, and these weak notes tell which that is.

const ownChannels = new WeakSet<Channel>();
/** The topics that a channel's metadata and definition came with. A copy of the channel mostly shares one of them. */
const ownTopics = new WeakMap<object, Set<string>>();
const decodedFrom = new WeakMap<object, StoredMessage>();

/** Notes the channels that a recording hands out. */
export function noteChannels(channels: readonly Channel[]): void {
  for (const channel of channels) {
    ownChannels.add(channel);
    for (const part of [channel.metadata, channel.definition ?? channel]) {
      ownTopics.set(part, (ownTopics.get(part) ?? new Set<string>()).add(channel.topic));
    }
  }
}

/** The topic that an entry is meant for: its own, unless only a copy of its channel was renamed. */
export function intendedTopic({ channel, topic }: { channel: Channel; topic?: string }): string {
  if (topic === undefined || topic === channel.topic) return channel.topic;
  const original = ownTopics.get(channel.metadata) ?? ownTopics.get(channel.definition ?? channel);
  return !ownChannels.has(channel) && original?.has(topic) ? channel.topic : topic;
}

/** Notes which stored message a value was decoded from. */
export function noteDecoded(value: unknown, stored: StoredMessage): void {
  if (typeof value === "object" && value !== null) decodedFrom.set(value, stored);
}

/** The bytes that an entry's `message` came with. They are not the entry's where the caller has replaced those. */
export function originalBytes({ message, logTime, data }: StoredMessage & { message?: unknown }): Uint8Array {
  const original = decodedFrom.get(Object(message));
  return original?.logTime === logTime ? original.data : data;
}
