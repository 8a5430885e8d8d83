import type { FolderSink } from "../../src/bytes/sink.js";
import type { Channel, Contents, StoredMessage, WriterOptions } from "../../src/codec/container.js";
import { numberedQos, qosFor } from "../../src/ros/qos.js";
import { writeMcap } from "../mcap/writer.js";
import { baseName } from "./files.js";
import { METADATA_NAME, printMetadata, type TopicEntry } from "./metadata.js";

/** Writes a folder with one MCAP file, and last the `metadata.yaml` that makes it a recording. */
export async function writeRosbag2(folder: FolderSink, contents: Contents, options: WriterOptions): Promise<void> {
  const topics = new Map<string, TopicEntry>();
  const known = new Map<Channel, { written: Channel; entry: TopicEntry }>();
  let start: bigint | undefined;
  let end: bigint | undefined;

  function learn(channel: Channel): { written: Channel; entry: TopicEntry } {
    const { topic: name, type, encoding, metadata } = channel;
    // Humble reads policies only as numbers, and so do later releases in a recording of Humble's version.
    const qos = numberedQos(qosFor(metadata));
    const key = `${name}\0${type}`;
    const entry = topics.get(key) ?? {
      topic_metadata: { name, type, serialization_format: encoding, offered_qos_profiles: "" },
      message_count: 0,
    };
    entry.topic_metadata.offered_qos_profiles ||= qos;
    topics.set(key, entry);
    const learnt = { written: { ...channel, metadata: { ...metadata, offered_qos_profiles: qos } }, entry };
    known.set(channel, learnt);
    return learnt;
  }

  async function* messages(): AsyncGenerator<StoredMessage> {
    for await (const message of contents.messages) {
      const { written, entry } = known.get(message.channel) ?? learn(message.channel);
      entry.message_count++;
      if (start === undefined || message.logTime < start) start = message.logTime;
      if (end === undefined || message.logTime > end) end = message.logTime;
      yield { ...message, channel: written };
    }
  }

  const channels = contents.channels.map((channel) => learn(channel).written);
  const stem = baseName(folder.name).replace(/[^\p{L}\p{N}._-]/gu, "_");
  const path = `${stem.replace(/^\.+/, "") || "recording"}_0.mcap`;
  await folder.writeFile(path, (sink) => writeMcap(sink, { ...contents, channels, messages: messages() }, options));
  const text = await printMetadata(path, [...topics.values()], start ?? 0n, end ?? 0n);
  await folder.writeFile(METADATA_NAME, async (sink) => sink.write(text, 0));
}
