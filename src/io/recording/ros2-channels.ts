import { type Channel, hasSameDefinition } from "../../codec/container.js";
import { quote } from "../../errors.js";
import type { ReportLoss } from "../../report.js";
import { isLatched, qosFor } from "../../ros/qos.js";
import { humbleProfiles } from "../../ros/qos-profiles.js";
import { Ros2TopicNames } from "../../ros/topic-names.js";

type Metadata = Channel["metadata"];

/** The messages of one name and type. */
interface SharedTopic {
  readonly name: string;
  readonly publishers: Set<Metadata>;
  /** As written, the latest first. There are several only where one cannot serve. */
  readonly channels: Channel[];
}

const QOS = "offered_qos_profiles";

/**
 * Lays channels out as rosbag2 does: one for all publishers of a topic and type, under a name that ROS 2 takes. Readers
 * rely on that; Python's `rosbags` gives only the first channel of a topic.
 */
export class Ros2Channels {
  readonly #report: ReportLoss;
  readonly #names: Ros2TopicNames;
  readonly #topics = new Map<string, SharedTopic>();
  readonly #written = new Map<Channel, Channel>();

  /** A shared channel says all that its publishers among `expected` say. A later one can only join it. */
  constructor(expected: readonly Channel[], report: ReportLoss) {
    this.#report = report;
    this.#names = new Ros2TopicNames(expected.map(({ topic }) => topic));
    for (const channel of expected) this.#join(channel);
  }

  /** Reports what joining the expected channels loses, whether or not a message comes. */
  async reportLosses(): Promise<void> {
    for (const topic of this.#topics.values()) await this.#sharedMetadata(topic);
  }

  /** The channel on which a publisher's messages are written. */
  async of(channel: Channel): Promise<Channel> {
    const written = this.#written.get(channel) ?? (await this.#place(channel));
    this.#written.set(channel, written);
    return written;
  }

  #join({ topic, type, metadata }: Channel): SharedTopic {
    const name = this.#names.of(topic);
    if (name !== topic) {
      this.#report({ kind: "topic", message: `topic ${quote(topic)} is renamed ${quote(name)}, as ROS 2 requires` });
    }
    const key = `${name} ${type}`;
    const shared = this.#topics.get(key) ?? { name, publishers: new Set(), channels: [] };
    this.#topics.set(key, shared);
    shared.publishers.add(metadata);
    return shared;
  }

  async #place(channel: Channel): Promise<Channel> {
    const topic = this.#join(channel);
    const metadata = await this.#sharedMetadata(topic);
    const earlier = await findAlike(topic.channels, channel);
    // A written channel cannot be changed, and a topic that is not latched would play wrongly.
    if (earlier && (isLatched(earlier.metadata) || !isLatched(metadata))) {
      if (earlier.metadata[QOS] !== metadata[QOS]) this.#reportJoining(topic, "QoS");
      return earlier;
    }
    if (!earlier && topic.channels.length > 0) {
      const problem = `has several definitions of ${quote(channel.type)}, and so a channel for each`;
      this.#report({ kind: "topic", message: `topic ${quote(topic.name)} ${problem}; some tools read only the first` });
    }
    topic.channels.unshift({ ...(earlier ?? channel), topic: topic.name, metadata });
    return topic.channels[0];
  }

  async #sharedMetadata(topic: SharedTopic): Promise<Metadata> {
    const publishers = [...topic.publishers];
    const latched = publishers.filter(isLatched);
    if (latched.length > 0 && latched.length < publishers.length)
      this.#reportJoining(topic, "latching: all are latched");
    // A player falls back to volatile durability unless all profiles agree, so only the latched ones count.
    const offering = latched.length > 0 ? latched : publishers;
    const shared = new Map<string, string>();
    for (const key of new Set(publishers.flatMap(Object.keys))) {
      const values = new Set<string | undefined>(
        (key === "latching" ? offering : publishers).map((metadata) => metadata[key]),
      );
      // These two say the same whichever publisher has them.
      if (key === "latching" || key === "topic_type_hash") values.delete(undefined);
      const [value] = values;
      if (values.size === 1 && value !== undefined) shared.set(key, value);
      else if (key !== QOS && key !== "latching") this.#reportJoining(topic, quote(key));
    }
    return { ...Object.fromEntries(shared), [QOS]: await this.#joinedQos(topic, offering) };
  }

  async #joinedQos({ name }: SharedTopic, publishers: readonly Metadata[]): Promise<string> {
    const onChange = (change: string): void =>
      this.#report({ kind: "extra", message: `the QoS of ${quote(name)} is changed: ${change}` });
    const profiles: string[] = [];
    for (const text of new Set(publishers.map(qosFor))) profiles.push(...(await humbleProfiles(text, onChange)));
    return profiles.join("\n");
  }

  #reportJoining({ name }: SharedTopic, what: string): void {
    const message = `the publishers of ${quote(name)} are joined, as in ROS 2's recordings, and lose their own ${what}`;
    this.#report({ kind: "extra", message });
  }
}

/** The first of `channels` whose definition fits the messages of `other`, though its comments may differ. */
async function findAlike(channels: readonly Channel[], other: Channel): Promise<Channel | undefined> {
  for (const channel of channels) {
    if (hasSameDefinition(channel, other)) return channel;
    if (await (await import("../../ros/messages/resolve.js")).haveSameLayout(channel, other)) return channel;
  }
  return undefined;
}
