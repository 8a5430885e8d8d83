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
import { isRecorded, profileOf } from "./entries.js";
import { Rewriter } from "./rewrite.js";
import { VersionPicker } from "./version-picker.js";

/** A channel as it is written, and how its messages get there. */
interface Route<Value> {
  channel: Channel;
  serialize(value: Value): Uint8Array;
  /** Where the channel's definition depends on its messages. */
  picker?: VersionPicker;
}

/** Turns entries into the messages of one profile. Without a profile, stored messages keep their wire format. */
export class EntrySerializer {
  readonly #profile: Profile | undefined;
  readonly #report: ReportLoss;
  readonly #options: RecordingOptions;
  readonly #rewriter: Rewriter;
  readonly #stored = new Map<Channel, Route<Uint8Array> | undefined>();
  readonly #provisional = new Map<Channel, VersionPicker>();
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

  /** Whether a channel that `channelFor` gave may yet get another definition, by what its messages show. */
  isProvisional(channel: Channel): boolean {
    return this.#provisional.has(channel);
  }

  /** The messages that are still held back, once the entries have ended. */
  finish(): StoredMessage[] {
    return [...this.#provisional.values()].flatMap((picker) => picker.settle());
  }

  /** The channels that were provisional, as they turned out. */
  get settledChannels(): Channel[] {
    return [...this.#provisional.values()].map(({ channel }) => channel);
  }

  /** The messages that can be written now: none where the entry is left out or held back, several after that. */
  async serialize(entry: Entry): Promise<StoredMessage[]> {
    if (isRecorded(entry)) {
      const rewritten = await this.#rewriter.rewrite(entry).catch((error) => {
        throw located(error, placeAt(entry));
      });
      return this.#serializeStored(rewritten);
    }
    if (!entry.topic) fail("bad-argument", "each entry needs a topic, and a cloud or a message");
    const message = "cloud" in entry ? this.#serializeCloud(entry) : await this.#serializeObject(entry);
    return [{ ...message, publishTime: entry.publishTime, sequence: entry.sequence }];
  }

  async #serializeStored(message: StoredMessage): Promise<StoredMessage[]> {
    await this.channelFor(message.channel);
    const route = this.#stored.get(message.channel);
    if (!route) return [];
    try {
      const routed = { ...message, channel: route.channel, data: route.serialize(message.data) };
      return route.picker?.take(routed) ?? [routed];
    } catch (error) {
      if (isUnsupported(error)) this.#report({ kind: "topic", message: `${error.message}; any such is left out` });
      else skipOrThrow(error, placeAt(message), "a message", this.#options);
      return [];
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
    const profile = this.#profile ?? profileOf([channel]);
    if (!profile || (await needsNothing(channel, profile))) return { channel, serialize: (data) => data };
    const latched = { ...channel, metadata: { ...channel.metadata, ...durabilityOf(channel, profile) } };
    const { channelTranslator } = await import("../../ros/messages/translate.js");
    try {
      const { channel: written, translate, versions, lack } = await channelTranslator(latched, profile, this.#report);
      const picker = versions && new VersionPicker(versions);
      if (picker) this.#provisional.set(written, picker);
      if (lack) {
        const message = `${lack}; its messages are copied, but only a program that knows the type can decode them`;
        this.#options.onWarning?.({ code: "undecodable", message });
      }
      return { channel: written, serialize: translate, picker };
    } catch (error) {
      if (!isUnsupported(error)) throw error;
      this.#report({ kind: "topic", message: `${error.message}; it is left out` });
      return undefined;
    }
  }
}

function isUnsupported(error: unknown): error is PointfieldError {
  return error instanceof PointfieldError && error.code === "unsupported";
}

/** A message by its topic and time, for errors. */
export function placeAt({ channel, logTime }: StoredMessage): string {
  return `the message of ${quote(channel.topic)} at ${typeof logTime === "bigint" ? formatStamp(logTime) : logTime}`;
}

async function needsNothing(channel: Channel, profile: Profile): Promise<boolean> {
  return profile === "ros1" && (await import("../../ros/messages/ros1-definition.js")).isSoundRos1(channel);
}

// What ROS 1 calls latching is transient-local durability in ROS 2.
function durabilityOf({ metadata }: Channel, profile: Profile): Record<string, string> {
  if (profile === "ros2") return { offered_qos_profiles: qosFor(metadata) };
  return isLatched(metadata) ? { latching: "1" } : {};
}
