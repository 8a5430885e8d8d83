import { quote } from "../errors.js";
import type { ThreadOptions } from "../pool/threads.js";
import type { JobContext } from "./job-context.js";
import type { Compression, Profile } from "./options.js";

/** How a message type is defined, as a recording stores it. */
export interface Definition {
  /** The language: `"ros1msg"`, `"ros2msg"`, `"ros2idl"`, `"jsonschema"`, `"protobuf"`, ... */
  readonly encoding: string;
  readonly data: Uint8Array;
}

/** One publisher's stream of messages: a bag's connection, an MCAP channel. A topic may have several. */
export interface Channel {
  readonly topic: string;
  /** As stored: `"sensor_msgs/PointCloud2"` or `"sensor_msgs/msg/PointCloud2"`. */
  readonly type: string;
  /** How its messages are serialized: `"ros1"`, `"cdr"`, `"json"`, ... */
  readonly encoding: string;
  readonly definition?: Definition;
  /** What else the recorder noted, such as `latching`, `callerid` or `offered_qos_profiles`. */
  readonly metadata: Readonly<Record<string, string>>;
}

/** Whether two channels have the same definition to the byte, or both have none. */
export function hasSameDefinition({ definition: a }: Channel, { definition: b }: Channel): boolean {
  if (!a || !b) return a === b;
  return a.encoding === b.encoding && a.data.length === b.data.length && a.data.every((byte, i) => byte === b.data[i]);
}

/** A message as a container holds it. */
export interface StoredMessage {
  readonly channel: Channel;
  /** When it was recorded, in nanoseconds since the epoch. */
  readonly logTime: bigint;
  /** When it was sent, where the format stores that. */
  readonly publishTime?: bigint;
  /** The publisher's counter, where the format stores one. */
  readonly sequence?: number;
  readonly data: Uint8Array;
}

/** A message as its recording stores it. */
export interface RawMessage extends StoredMessage {
  readonly topic: string;
  /** From 0, within the topic, in log-time order. */
  readonly index: number;
}

/** Where a message is, for errors: `message 3 of "/points"`. */
export function placeOf({ index, topic }: RawMessage): string {
  return `message ${index} of ${quote(topic)}`;
}

/** What an index knows of a run of messages. */
export interface ChunkSummary {
  /** The earliest and latest log time. */
  readonly start: bigint;
  readonly end: bigint;
  readonly counts: ReadonlyMap<Channel, number>;
}

/** A run of messages that is read in one piece. */
export interface Chunk extends ChunkSummary {
  /** Where it is, for messages: "the chunk at byte 4117". */
  readonly place: string;
  /** The bytes that it takes in the file. */
  readonly size: number;
  /** As its format names it, or `"none"`. Absent where the format has no compression. */
  compression?(): Promise<string>;
  /** The messages of the wanted channels, in the order of the file. */
  read(wanted: ReadonlySet<Channel>, job?: JobContext): Promise<StoredMessage[]>;
}

/** All that a recording format has to provide. It knows nothing of what its messages mean. */
export interface Container {
  readonly channels: readonly Channel[];
  /** In the order of the file. */
  readonly chunks: readonly Chunk[];
  readonly extras?: readonly (ContainerExtra | CustomData)[];
}

/** Something that a recording holds beside its messages, such as an attachment. */
export interface ContainerExtra {
  /** The format that alone can write it again. */
  readonly format: string;
  /** What a loss report calls it. */
  readonly description: string;
  /** Its bytes, in a form that is the format's own business. */
  read(): Promise<Uint8Array>;
}

/** What a user noted of a whole recording, as with `ros2 bag record --custom-data`. It may turn out to be nothing. */
export interface CustomData {
  readPairs(): Promise<ReadonlyMap<string, string>>;
}

/** The summary of one message or more, for a file that has no index. */
export function summarize(messages: readonly Pick<StoredMessage, "channel" | "logTime">[]): ChunkSummary {
  const counts = new Map<Channel, number>();
  let start = messages[0].logTime;
  let end = start;
  for (const { channel, logTime } of messages) {
    counts.set(channel, (counts.get(channel) ?? 0) + 1);
    if (logTime < start) start = logTime;
    if (logTime > end) end = logTime;
  }
  return { start, end, counts };
}

/** How many messages a container holds. */
export function countMessages({ chunks }: Container): number {
  return chunks.flatMap((chunk) => [...chunk.counts.values()]).reduce((sum, count) => sum + count, 0);
}

/** What a writer is given. */
export interface Contents {
  /** Those known beforehand, which are written even without messages. A message may bring another. */
  readonly channels: readonly Channel[];
  readonly messages: AsyncIterable<StoredMessage>;
  /** Those that are settled only when the messages have ended. They too are written even without messages. */
  lateChannels?(): Promise<readonly Channel[]>;
  /** The writer's own format's only. */
  readonly extras: readonly ContainerExtra[];
  readonly customData?: ReadonlyMap<string, string>;
}

/** How a recording is written. */
export interface WriterOptions extends ThreadOptions {
  readonly compression: Compression;
  /** What the channels follow. Undefined where they are neither ROS 1's nor ROS 2's. */
  readonly profile: Profile | undefined;
  /** Which part of a job this is, where other parts may be written to the same folder. */
  readonly shard?: { index: number; count: number };
  /** Hears, before each message is asked for, how large the file would be at most if it ended there; and last its size. */
  readonly onSize?: (bytes: number) => void;
  readonly signal?: AbortSignal;
}

/** Several containers as one, whose messages are then delivered in one order. */
export function joinContainers(containers: readonly Container[]): Container {
  return {
    channels: containers.flatMap((container) => container.channels),
    chunks: containers.flatMap((container) => container.chunks),
    extras: containers.flatMap((container) => container.extras ?? []),
  };
}
