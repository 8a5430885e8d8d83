import type { Channel, RawMessage } from "../../codec/container.js";
import { PointfieldError } from "../../errors.js";
import type { Topic } from "../../io/recording/topics.js";
import { objectReader } from "../../ros/messages/object-reader.js";
import { isLatched } from "../../ros/qos.js";

// A player sends a latched message again to each late subscriber, so it holds until the next. A recording that is cut
// or split needs those from before: without /tf_static, no cloud in it can be placed.

const STATIC_TRANSFORMS = /(^|\/)tf_static$/;

/** Whether a topic's messages hold until they are replaced. */
export function isLatchedTopic({ topic, channels }: Pick<Topic, "topic" | "channels">): boolean {
  return STATIC_TRANSFORMS.test(topic) || channels.some(({ metadata }) => isLatched(metadata));
}

/** A message as it is logged again at the start of a cut or a part. */
export function carriedTo<Message extends RawMessage>(start: bigint, message: Message): Message {
  const { logTime, publishTime } = message;
  return { ...message, logTime: start, ...(publishTime === logTime && { publishTime: start }) };
}

/** Tells what a message is about. A later one of the same subject replaces it. */
export class Subjects {
  readonly #channels = new Map<Channel, { id: number; read?: (data: Uint8Array) => unknown }>();

  async of({ channel, topic, data, index }: RawMessage): Promise<string> {
    const known = this.#channels.get(channel) ?? { id: this.#channels.size };
    this.#channels.set(channel, known);
    if (!STATIC_TRANSFORMS.test(topic)) return `${known.id}`;
    // ROS 2 records all publishers of static transforms as one channel, and each of them places other frames.
    try {
      known.read ??= await objectReader(channel);
      const { transforms } = Object(known.read(data)) as { transforms?: { child_frame_id?: string }[] };
      if (Array.isArray(transforms))
        return `${known.id} ${JSON.stringify(transforms.map((each) => each?.child_frame_id))}`;
    } catch (error) {
      if (!(error instanceof PointfieldError)) throw error;
    }
    return `${known.id} ${index}`;
  }
}
