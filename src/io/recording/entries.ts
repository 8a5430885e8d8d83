import type { Cloud } from "../../cloud.js";
import type { Channel, StoredMessage } from "../../codec/container.js";
import type { Profile } from "../../codec/options.js";
import { fail } from "../../errors.js";

/** A cloud to record as a PointCloud2. */
export interface CloudEntry<Name extends string = string> extends Pick<StoredMessage, "publishTime" | "sequence"> {
  topic: Name;
  cloud: Cloud;
  /** Default: the cloud's stamp. */
  logTime?: bigint;
}

/** A message object to record. */
export interface MessageEntry<Name extends string = string, T = unknown>
  extends Pick<StoredMessage, "publishTime" | "sequence"> {
  topic: Name;
  type: string;
  /** The type's `.msg` text, followed by those that it uses. A standard type needs none. */
  definition?: string;
  message: T;
  logTime: bigint;
}

/** A message of another recording, which keeps its channel and times whatever else is changed. */
export interface RecordedEntry<Name extends string = string, T = unknown> extends StoredMessage {
  /** Renames the channel's topic. */
  readonly topic?: Name;
  /** Takes the place of `data` where it says something else. */
  readonly message?: T;
  /** Takes the place of `data` and `message`, as a PointCloud2. */
  readonly cloud?: Cloud;
}

/** One thing to record: a cloud, a message object, or a message of another recording. */
export type Entry = CloudEntry | MessageEntry | RecordedEntry;

/** Whether an entry comes from another recording. */
export function isRecorded(entry: Entry): entry is RecordedEntry {
  if (typeof entry !== "object" || entry === null) fail("bad-argument", `an entry is an object, not ${entry}`);
  return "channel" in entry && entry.channel !== undefined;
}

/** The profile that all these channels follow, if they follow one. */
export function profileOf(channels: readonly Channel[]): Profile | undefined {
  if (channels.every((channel) => channel.encoding === "cdr")) return "ros2";
  return channels.every((channel) => channel.encoding === "ros1") ? "ros1" : undefined;
}
