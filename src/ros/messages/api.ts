// The public face of messages. The parsers and the standard definitions are loaded on first use.

import type { Channel } from "../../codec/container.js";
import type { LossOptions } from "../../report.js";
import type { MessageCodec, MessageTranslator, MessageType } from "./message-type.js";

/**
 * A decoder and an encoder for the messages of one type, wherever their bytes come from.
 *
 * @example
 * ```ts
 * const { decode } = await messageCodec<PointCloud2>({ type: "sensor_msgs/msg/PointCloud2", wire: "cdr" });
 * socket.onmessage = ({ data }) => draw(fromPointCloud2(decode(data)));
 * ```
 */
export async function messageCodec<T = unknown>(type: MessageType): Promise<MessageCodec<T>> {
  return (await import("./codec.js")).codecOf(type) as Promise<MessageCodec<T>>;
}

/**
 * Translates serialized messages of one ROS for the other. Values move as bits, and each loss is reported once.
 *
 * @example
 * ```ts
 * const toRos2 = await messageTranslator({ type: "sensor_msgs/Imu", wire: "ros1" });
 * publish(toRos2.type, toRos2.translate(bytes));
 * ```
 */
export async function messageTranslator(source: MessageType, options: LossOptions = {}): Promise<MessageTranslator> {
  return (await import("./codec.js")).translatorOf(source, options);
}

/**
 * Decodes the raw messages of a recording's channel as `messages()` does, for a sensor of your own. `T` is a claim, and
 * is not checked.
 */
export async function channelDecoder<T = unknown>(channel: Channel): Promise<(data: Uint8Array) => T> {
  return (await (await import("./decode.js")).messageDecoder(channel)) as (data: Uint8Array) => T;
}
