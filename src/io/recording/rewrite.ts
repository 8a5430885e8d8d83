import { decodeText } from "../../bytes/text.js";
import type { Channel, StoredMessage } from "../../codec/container.js";
import type { Profile } from "../../codec/options.js";
import { fail } from "../../errors.js";
import type { ReportLoss } from "../../report.js";
import type { MessageEncoder } from "../../ros/messages/encode.js";
import type { Reencoder } from "../../ros/messages/reencode.js";
import { isPointCloud2, pointCloud2Channel } from "../../ros/pointcloud2/channel.js";
import { encodePointCloud2 } from "../../ros/pointcloud2/encode.js";
import { shortTypeName } from "../../ros/type-names.js";
import type { Wire } from "../../ros/wire.js";
import type { MessageEntry, RecordedEntry } from "./entries.js";
import { profileOf } from "./entries.js";
import { intendedTopic, originalBytes } from "./provenance.js";

/** What identifies a channel's type, and would be wrong for another. */
const OF_THE_TYPE = ["md5sum", "topic_type_hash"];
const SEQ_BYTES = 4;

/** Turns an entry of another recording into the message that the caller means, on the wire that it came on. */
export class Rewriter {
  /** For a channel that is on no ROS wire. */
  readonly #profile: Profile;
  readonly #report: ReportLoss;
  readonly #variants = new Map<Channel, Map<string, Channel>>();
  readonly #reencoders = new Map<Channel, Reencoder>();
  readonly #sequenced = new Map<Channel, boolean>();
  readonly #encoders = new Map<string, MessageEncoder>();

  constructor(profile: Profile, report: ReportLoss) {
    this.#profile = profile;
    this.#report = report;
  }

  /** The same entry, where nothing was changed. */
  async rewrite(entry: RecordedEntry & Partial<Pick<MessageEntry, "type" | "definition">>): Promise<StoredMessage> {
    const { logTime, publishTime, sequence, cloud, message, type, definition } = entry;
    const topic = intendedTopic(entry);
    if (!topic) fail("bad-argument", "each entry needs a topic");
    let { channel, data } = entry;
    if (cloud !== undefined) {
      channel = this.cloudChannel(channel);
      data = encodePointCloud2(cloud, { wire: channel.encoding as Wire, onLoss: this.#report });
      if (this.#hasSeq(entry.channel) && entry.data?.length >= SEQ_BYTES) data.set(entry.data.subarray(0, SEQ_BYTES));
    } else if (
      message !== undefined &&
      (definition !== undefined || shortTypeName(type ?? channel.type) !== shortTypeName(channel.type))
    ) {
      const encoder = await this.#encoderOf(channel, type ?? channel.type, definition);
      channel = this.#variant(channel, `type ${type} ${definition}`, () => withTypeOf(encoder.channel, entry.channel));
      data = encoder.encode(message);
    } else if (message !== undefined) {
      data = (await this.#reencoderOf(channel))(message, ...originalBytes(entry)) ?? data;
    }
    const named = channel;
    if (topic !== named.topic) channel = this.#variant(named, `topic ${topic}`, () => ({ ...named, topic }));
    return channel === entry.channel && data === entry.data ? entry : { channel, logTime, publishTime, sequence, data };
  }

  /** The channel that a channel's clouds are written on: itself, or one for PointCloud2 with all else that it has. */
  cloudChannel(channel: Channel): Channel {
    if (isPointCloud2(channel)) return channel;
    return this.#variant(channel, "clouds", () =>
      withTypeOf(pointCloud2Channel(channel.topic, this.#profileOf(channel)), channel),
    );
  }

  #hasSeq(channel: Channel): boolean {
    const found = this.#sequenced.get(channel) ?? hasSeq(channel);
    this.#sequenced.set(channel, found);
    return found;
  }

  #profileOf(channel: Channel): Profile {
    return profileOf([channel]) ?? this.#profile;
  }

  #variant(channel: Channel, key: string, make: () => Channel): Channel {
    const variants = this.#variants.get(channel) ?? new Map<string, Channel>();
    const variant = variants.get(key) ?? make();
    this.#variants.set(channel, variants.set(key, variant));
    return variant;
  }

  async #reencoderOf(channel: Channel): Promise<Reencoder> {
    const found =
      this.#reencoders.get(channel) ?? (await (await import("../../ros/messages/reencode.js")).reencoder(channel));
    this.#reencoders.set(channel, found);
    return found;
  }

  async #encoderOf(channel: Channel, type: string, definition: string | undefined): Promise<MessageEncoder> {
    const profile = this.#profileOf(channel);
    const key = JSON.stringify([profile, type, definition]);
    const { messageEncoder } = await import("../../ros/messages/encode.js");
    const found = this.#encoders.get(key) ?? (await messageEncoder(channel.topic, type, definition, profile));
    this.#encoders.set(key, found);
    return found;
  }
}

/** A channel with the type of `typed`, and the topic, latching, QoS and caller of `original`. */
export function withTypeOf(typed: Channel, original: Channel): Channel {
  const kept = Object.entries(original.metadata).filter(([key]) => !OF_THE_TYPE.includes(key));
  return { ...typed, topic: original.topic, metadata: { ...Object.fromEntries(kept), ...typed.metadata } };
}

/** Whether a channel's messages start with ROS 1's `header.seq`. Without a definition, a sensor's are taken to. */
function hasSeq({ encoding, definition }: Channel): boolean {
  const members = decodeText(definition?.data ?? new Uint8Array(0))
    .split("\n")
    .map((line) => line.replace(/#.*/, "").trim());
  const first = members.find((line) => line !== "" && !line.includes("="));
  return encoding === "ros1" && (first === undefined || /^(std_msgs\/)?Header\s/.test(first));
}
