import type { Channel, StoredMessage } from "../../codec/container.js";
import { skipOrThrow } from "../../codec/damage.js";
import type { RecordingOptions } from "../../codec/options.js";
import type { CloudCompressor } from "../../codec/sensor.js";
import { isPointCloud2 } from "../../ros/pointcloud2/channel.js";
import type { Wire } from "../../ros/wire.js";
import { withTypeOf } from "./rewrite.js";
import { placeAt } from "./serialize.js";

/** Compresses each PointCloud2 on its way into a recording, whether it is copied, translated or newly made. */
export class CompressingClouds {
  readonly #compressor: CloudCompressor;
  readonly #options: RecordingOptions;
  readonly #channels = new Map<Channel, Channel>();

  constructor(compressor: CloudCompressor, options: RecordingOptions) {
    this.#compressor = compressor;
    this.#options = options;
  }

  /** The channels as they are written. */
  async channels(given: readonly Channel[]): Promise<Channel[]> {
    const written: Channel[] = [];
    for (const channel of given) written.push(await this.#channelFor(channel));
    return written;
  }

  /** The messages as they are written, without any that are damaged and skipped. */
  async messages(given: readonly StoredMessage[]): Promise<StoredMessage[]> {
    const written: StoredMessage[] = [];
    for (const message of given) {
      const channel = await this.#channelFor(message.channel);
      const [wire, { limits }] = [channel.encoding as Wire, this.#options];
      try {
        if (channel === message.channel) written.push(message);
        else written.push({ ...message, channel, data: await this.#compressor.compress(message.data, wire, limits) });
      } catch (error) {
        skipOrThrow(error, placeAt(message), "a message", this.#options);
      }
    }
    return written;
  }

  /** Warns if there was nothing to compress. */
  finish(): void {
    if (this.#channels.size > 0) return;
    const message =
      "`cloudCompression` has no effect: no PointCloud2 is written; `asClouds` makes them from sensor data";
    this.#options.onWarning?.({ code: "ignored", message });
  }

  async #channelFor(channel: Channel): Promise<Channel> {
    if (!isPointCloud2(channel)) return channel;
    if (!this.#channels.has(channel)) {
      const { messageEncoder } = await import("../../ros/messages/encode.js");
      const profile = channel.encoding === "ros1" ? "ros1" : "ros2";
      const typed = await messageEncoder(channel.topic, this.#compressor.type, undefined, profile);
      this.#channels.set(channel, withTypeOf(typed.channel, channel));
    }
    return this.#channels.get(channel) as Channel;
  }
}
