import type { Container, RawMessage } from "../codec/container.js";
import { PointfieldError } from "../errors.js";
import type { IndexRange } from "../io/recording/index-range.js";
import type { ContainerRecording } from "../io/recording/recording.js";
import type { Topic } from "../io/recording/topics.js";
import { objectReader } from "../ros/messages/object-reader.js";

// What `describe` learns from a few reads beyond the index. Damage only leaves a fact out: finding it is `check`'s job.

const SAMPLED_CHUNKS = 16;
const QUIETLY = { skipDamaged: true, onWarning: () => {}, onProgress: () => {} };

async function ifReadable<T>(read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof PointfieldError && error.code !== "aborted" && error.code !== "io") return undefined;
    throw error;
  }
}

/** The compressions of a recording's chunks, by a sample that spans it. */
export async function compressionsOf({ chunks }: Container): Promise<string[]> {
  const count = Math.min(chunks.length, SAMPLED_CHUNKS);
  const sample = Array.from(
    { length: count },
    (_, i) => chunks[Math.round((i * (chunks.length - 1)) / (count - 1 || 1))],
  );
  const found = await Promise.all(
    sample.map((chunk) => ifReadable(async () => (await chunk.compression?.()) ?? "none")),
  );
  return [...new Set(found.flatMap((name) => name ?? []))].sort();
}

/** Each topic's rate and frame, from its first and last message. */
export async function topicFacts(
  recording: ContainerRecording,
): Promise<Map<Topic, { rate?: number; frameId?: string }>> {
  const { topics } = recording;
  const counts = new Map<string, number>();
  for (const { topic, count } of topics) if (count > 0) counts.set(topic, (counts.get(topic) ?? 0) + count);
  const ends = new Map<string, IndexRange>(
    [...counts].map(([topic, count]) => [topic, { from: 0, to: count, step: Math.max(1, count - 1) }]),
  );
  const owners = new Map(topics.flatMap((topic) => topic.channels.map((channel) => [channel, topic] as const)));
  const facts = new Map<Topic, { rate?: number; frameId?: string }>();
  const starts = new Map<Topic, bigint>();
  await ifReadable(async () => {
    for await (const message of recording.messagesIn(ends, QUIETLY)) {
      const topic = owners.get(message.channel) as Topic;
      const frameId = facts.get(topic)?.frameId ?? (await ifReadable(() => frameOf(message)));
      if (message.index === 0) starts.set(topic, message.logTime);
      const seconds = Number(message.logTime - (starts.get(topic) ?? message.logTime)) / 1e9;
      // Indices count within a name, so they do not give the ends of one of several types.
      const hasRate = seconds > 0 && topic.count === counts.get(topic.topic);
      facts.set(topic, { ...(hasRate && { rate: (topic.count - 1) / seconds }), ...(frameId && { frameId }) });
    }
  });
  return facts;
}

async function frameOf({ channel, data }: RawMessage): Promise<string | undefined> {
  const message = (await objectReader<{ header?: { frame_id?: unknown }; frame_id?: unknown } | null>(channel))(data);
  // Foxglove's types have no header.
  const frame = message?.header?.frame_id ?? message?.frame_id;
  return typeof frame === "string" && frame !== "" ? frame : undefined;
}
