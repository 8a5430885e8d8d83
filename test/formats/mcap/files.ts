import { McapWriter, TempBuffer } from "@mcap/core";
import { openMcap } from "../../../formats/mcap/open.js";
import { bytesSource } from "../../../src/bytes/source.js";
import { ContainerRecording } from "../../../src/io/recording/recording.js";

export const text = (value) => new TextEncoder().encode(value);

/** Messages on two topics, in log-time order, with bytes that tell them apart. */
export function sampleMessages(count, size) {
  return Array.from({ length: count }, (_, i) => ({
    topic: i % 3 ? "/a" : "/b",
    sequence: i + 7,
    logTime: 1_700_000_000_000_000_001n + BigInt(i),
    publishTime: BigInt(i),
    data: Uint8Array.from({ length: size + (i % 5) }, (_, at) => (at * at + i) % 251),
  }));
}

/** A file from `@mcap/core`. */
export async function theirFile(messages, options = {}) {
  const writable = new TempBuffer();
  const writer = new McapWriter({ writable, chunkSize: 200, ...options });
  await writer.start({ profile: "any", library: "test" });
  const schemaId = await writer.registerSchema({ name: "T", encoding: "jsonschema", data: text("{}") });
  const ids = {};
  for (const topic of ["/a", "/b"]) {
    const metadata = new Map([["key", topic]]);
    ids[topic] = await writer.registerChannel({ schemaId, topic, messageEncoding: "json", metadata });
  }
  for (const message of messages) await writer.addMessage({ ...message, channelId: ids[message.topic] });
  await writer.addAttachment({ name: "map", mediaType: "text/plain", logTime: 1n, createTime: 2n, data: text("hi") });
  await writer.addMetadata({ name: "robot", metadata: new Map([["id", "7"]]) });
  await writer.addMetadata({ name: "rosbag2", metadata: new Map() });
  await writer.end();
  return writable.get().slice();
}

/** All that we read from bytes or a source. */
export async function readAll(input, options = {}) {
  const warnings = [];
  const all = { ...options, onWarning: (warning) => warnings.push(warning) };
  const container = await openMcap(input instanceof Uint8Array ? bytesSource(input) : input, all);
  const messages = [];
  for await (const message of (await ContainerRecording.of([], "mcap", container, undefined, all)).rawMessages()) {
    const { topic, sequence, logTime, publishTime, data } = message;
    messages.push({ topic, sequence, logTime, publishTime, data });
  }
  return { container, messages, warnings };
}

/** Messages in a form that compares quickly. */
export const digest = (messages) =>
  messages.map((m) => `${m.topic} ${m.sequence} ${m.logTime} ${m.publishTime} ${Buffer.from(m.data).toString("hex")}`);
