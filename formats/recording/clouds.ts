import type { Cloud } from "../../src/cloud.js";
import { printable, quote } from "../../src/errors.js";
import type { Warning } from "../../src/report.js";
import type { RecordingOptions } from "../options.js";
import { decodePointCloud2 } from "../pointcloud2/decode.js";
import type { Wire } from "../pointcloud2/wire.js";
import type { Channel } from "./container.js";
import { skipOrThrow } from "./damage.js";
import type { RawMessage } from "./merge.js";

/** A cloud and the message that it came from. */
export interface RecordedCloud {
  cloud: Cloud;
  message: RawMessage;
}

/** A type's name as ROS 1 spells it, without `/msg/`. */
export function shortTypeName(type: string): string {
  return type.replaceAll("::", "/").replace("/msg/", "/");
}

/** Whether a channel's messages can be read as clouds. */
export function givesClouds(channel: Channel): boolean {
  return isPointCloud2(channel);
}

/** Whether a channel carries `sensor_msgs/PointCloud2`. */
export function isPointCloud2({ type, encoding }: Channel): boolean {
  return shortTypeName(type) === "sensor_msgs/PointCloud2" && (encoding === "ros1" || encoding === "cdr");
}

/** "message 3 of "/points"", for errors. */
export function placeOf({ index, topic }: RawMessage): string {
  return `message ${index} of ${quote(topic)}`;
}

/** The clouds of messages whose channels give clouds. */
export async function* decodeClouds(
  messages: AsyncIterable<RawMessage>,
  options: RecordingOptions,
): AsyncGenerator<RecordedCloud> {
  const warned = new Set<string>();
  for await (const message of messages) {
    // A driver's quirk repeats in every message, and once is enough to hear of it.
    const onWarning = ({ code, message: text }: Warning): void => {
      const key = `${code} ${message.topic}`;
      if (!warned.has(key)) options.onWarning?.({ code, message: `${placeOf(message)}: ${printable(text)}` });
      warned.add(key);
    };
    let cloud: Cloud;
    try {
      cloud = decodePointCloud2(message.data, {
        wire: message.channel.encoding as Wire,
        limits: options.limits,
        onWarning,
      });
    } catch (error) {
      skipOrThrow(error, placeOf(message), "a cloud", options);
      continue;
    }
    yield { cloud, message };
  }
}
