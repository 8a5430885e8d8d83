import { encodeText } from "../../../src/bytes/text.js";
import type { Channel } from "../../../src/codec/container.js";
import { fail, quote } from "../../../src/errors.js";
import { wireOf } from "../../../src/ros/message-parts.js";
import { WireReader, type WireWriter } from "../../../src/ros/wire.js";

const SECOND = 1_000_000_000n;

/** The part of a ROS 1 definition that a header needs. */
export const HEADER_DEFINITION = "MSG: std_msgs/Header\nuint32 seq\ntime stamp\nstring frame_id\n";

/** A ROS 1 channel, from the definitions of its type and of those within. */
export function ros1Channel(topic: string, type: string, ...parts: string[]): Channel {
  const definition = { encoding: "ros1msg", data: encodeText(parts.join(`${"=".repeat(80)}\n`)) };
  return { topic, type, encoding: "ros1", definition, metadata: {} };
}

/** Writes nanoseconds as a time. */
export function writeTime(writer: WireWriter, stamp: bigint): WireWriter {
  return writer.uint32(Number(stamp / SECOND)).uint32(Number(stamp % SECOND));
}

/** A reader of a message on either ROS wire, for which it needs no definition. */
export function readerOf(channel: Channel, data: Uint8Array): WireReader {
  const wire =
    wireOf(channel) ?? fail("unsupported", `packets are read from ROS 1 and CDR, not from ${quote(channel.encoding)}`);
  return new WireReader(data, wire);
}

/** The namespace of a topic, with its last slash. */
export function namespaceOf(topic: string): string {
  return topic.slice(0, topic.lastIndexOf("/") + 1);
}
