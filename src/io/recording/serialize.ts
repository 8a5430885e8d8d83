import type { Channel, StoredMessage } from "../../codec/container.js";
import { skipOrThrow } from "../../codec/damage.js";
import type { Profile, RecordingOptions } from "../../codec/options.js";
import { fail, located, PointfieldError, quote } from "../../errors.js";
import type { ReportLoss } from "../../report.js";
import { pointCloud2Channel } from "../../ros/pointcloud2/channel.js";
import { encodePointCloud2 } from "../../ros/pointcloud2/encode.js";
import { isLatched, qosFor } from "../../ros/qos.js";
import { formatStamp } from "../../stamp.js";
import type { CloudEntry, Entry, MessageEntry } from "./entries.js";
import { isRecorded } from "./entries.js";
import { Rewriter } from "./rewrite.js";

/** A channel as it is written, and how its messages get there. */
interface Route<Value> {
  channel: Channel;
  serialize(value: Value): Uint8Array;
}

/** Turns entries into the messages of one profile. Without a profile, stored messages stay as they are. */
export class EntrySerializer {
  readonly #profile: Profile | undefined;
  readonly #report: ReportLoss;
  readonly #options: RecordingOptions;
  readonly #rewriter: Rewriter;
  readonly #stored = new Map<Channel, Route<Uint8Array> | undefined>();
  readonly #clouds = new Map<string, Channel>();
  readonly #objects = new Map<string, Route<unknown>>();

  constructor(profile: Profile | undefined, report: ReportLoss, options: RecordingOptions) {
    this.#profile = profile;
    this.#report = report;
    this.#options = options;
    this.#rewriter = new Rewriter(profile ?? "ros2", report);
  }

  /** The channel that stands for one of another recording. Undefined, with a loss, where the profile has none. */
  async channelFor(channel: Channel): Promise<Channel | undefined> {
    if (!this.#stored.has(channel)) this.#stored.set(channel, await this.#route(channel));
    return this.#stored.get(channel)?.channel;
  }

  /** The same for a channel whose messages will come as clouds. */
  cloudChannelFor(channel: Channel): Promise<Channel | undefined> {
    return this.channelFor(this.#rewriter.cloudChannel(channel));
  }

  /** Undefined where the message is left out. */
  async serialize(entry: Entry): Promise<StoredMessage | undefined> {
    if (isRecorded(entry)) {
      const rewritten = await this.#rewriter.rewrite(entry).catch((error) => {
        throw located(error, placeAt(entry));
      });
      return this.#serializeStored(rewritten);
    }
    if (!entry.topic) fail("bad-argument", "each entry needs a topic, and a cloud or a message");
    const message = "cloud" in entry ? this.#serializeCloud(entry) : await this.#serializeObject(entry);
    return { ...message, publishTime: entry.publishTime, sequence: entry.sequence };
  }

  async #serializeStored(message: StoredMessage): Promise<StoredMessage | undefined> {
    await this.channelFor(message.channel);
    const route = this.#stored.get(message.channel);
    try {
      return route && { ...message, channel: route.channel, data: route.serialize(message.data) };
    } catch (error) {
      skipOrThrow(error, placeAt(message), "a message", this.#options);
      return undefined;
    }
  }

  #serializeCloud({ topic, cloud, logTime }: CloudEntry): StoredMessage {
    const profile = this.#profile ?? "ros2";
    const channel = this.#clouds.get(topic) ?? pointCloud2Channel(topic, profile);
    this.#clouds.set(topic, channel);
    const data = encodePointCloud2(cloud, { wire: profile === "ros1" ? "ros1" : "cdr", onLoss: this.#report });
    // ROS 1 plays nothing that was logged at time zero.
    return { channel, logTime: logTime ?? (cloud.stamp && cloud.stamp > 0n ? cloud.stamp : 1n), data };
  }

  async #serializeObject({ topic, type, definition, message, logTime }: MessageEntry): Promise<StoredMessage> {
    const key = `${topic} ${type}`;
    let route = this.#objects.get(key);
    if (!route) {
      const { messageEncoder } = await import("../../ros/messages/encode.js");
      const { channel, encode } = await messageEncoder(topic, type, definition, this.#profile ?? "ros2");
      route = { channel, serialize: encode };
      this.#objects.set(key, route);
    }
    return { channel: route.channel, logTime, data: route.serialize(message) };
  }

  async #route(channel: Channel): Promise<Route<Uint8Array> | undefined> {
    const profile = this.#profile;
    if (!profile || isCompleteRos1(channel, profile)) return { channel, serialize: (data) => data };
    const { channelTranslator } = await import("../../ros/messages/translate.js");
    try {
      const translated = await channelTranslator(channel, profile, this.#report);
      const metadata = { ...translated.channel.metadata, ...durabilityOf(channel, profile) };
      return { channel: { ...translated.channel, metadata }, serialize: translated.translate };
    } catch (error) {
      if (!(error instanceof PointfieldError && error.code === "unsupported")) throw error;
      this.#report({ kind: "topic", message: `${error.message}; it is left out` });
      return undefined;
    }
  }
}

function placeAt({ channel, logTime }: StoredMessage): string {
  return `the message of ${quote(channel.topic)} at ${typeof logTime === "bigint" ? formatStamp(logTime) : logTime}`;
}

function isCompleteRos1({ encoding, definition, metadata }: Channel, profile: Profile): boolean {
  const hasSum = /^[0-9a-f]{32}$/.test(metadata.md5sum);
  return profile === "ros1" && encoding === "ros1" && hasSum && Boolean(definition?.data.length);
}

// What ROS 1 calls latching is transient-local durability in ROS 2.
function durabilityOf({ metadata }: Channel, profile: Profile): Record<string, string> {
  if (profile === "ros2") return { offered_qos_profiles: qosFor(metadata) };
  return isLatched(metadata) ? { latching: "1" } : {};
}
