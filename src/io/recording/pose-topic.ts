import type { Pose } from "../../cloud.js";
import { type Channel, placeOf, type RawMessage } from "../../codec/container.js";
import { skipOrThrow } from "../../codec/damage.js";
import type { RecordingOptions } from "../../codec/options.js";
import { fail, messageOf, quote } from "../../errors.js";
import { normalizePose } from "../../rigid.js";
import type { TransformStampedLike } from "../../ros/frames/message.js";
import type { FramedPoses } from "../../ros/frames/poses.js";
import { objectReader } from "../../ros/messages/object-reader.js";
import { stampOf } from "../../ros/time.js";
import { shortTypeName } from "../../ros/type-names.js";
import { findTopics, type Topic } from "./topics.js";

const TYPES = [
  "nav_msgs/Odometry",
  "geometry_msgs/PoseStamped",
  "geometry_msgs/PoseWithCovarianceStamped",
  "geometry_msgs/TransformStamped",
];

/** What the messages of those types may have. */
type PoseMessage = Partial<TransformStampedLike> & { pose?: Pose & { pose?: Pose } };

/** The name of the one topic of poses that `name` stands for. */
export function poseTopicNamed(topics: readonly Topic[], name: string): string {
  const found = findTopics(topics, name);
  const other = found.find(({ type }) => !TYPES.includes(shortTypeName(type)));
  if (other) {
    fail(
      "unsupported",
      `topic ${quote(other.topic)} is ${quote(other.type)}, but \`poseTopic\` takes ${TYPES.join(", ")}`,
    );
  }
  const names = [...new Set(found.map(({ topic }) => topic))];
  if (names.length !== 1) fail("bad-argument", `\`poseTopic\` takes one topic, and ${quote(name)} is ${names.length}`);
  return names[0];
}

/** The poses of a topic's messages, at their stamps. */
export async function readPoses(messages: AsyncIterable<RawMessage>, options: RecordingOptions): Promise<FramedPoses> {
  const decoders = new Map<Channel, (data: Uint8Array) => PoseMessage>();
  const poses: Pose[] = [];
  const stamps: bigint[] = [];
  let frames: { parent: string; child: string } | undefined;
  let hasWarned = false;

  function add(message: RawMessage, { header, child_frame_id: child = "", pose, transform }: PoseMessage): void {
    const given = transform
      ? { position: transform.translation, orientation: transform.rotation }
      : (pose?.pose ?? pose);
    const parent = header?.frame_id;
    if (!header?.stamp || !given || typeof parent !== "string" || typeof child !== "string") {
      fail("bad-data", "the message holds no header and pose");
    }
    const stamp = stampOf(header.stamp);
    try {
      poses.push(normalizePose(given));
    } catch (error) {
      // An estimator sends such poses until it has found itself.
      const text = `${placeOf(message)}: left out, with any more of its kind: ${messageOf(error)}`;
      if (!hasWarned) options.onWarning?.({ code: "ignored", message: text });
      hasWarned = true;
      return;
    }
    stamps.push(stamp);
    frames ??= { parent, child };
    if (frames.parent === parent && frames.child === child) return;
    const [now, before] = [{ parent, child }, frames].map((each) => `${quote(each.child)} in ${quote(each.parent)}`);
    fail("unsupported", `the poses change from ${before} to ${now}`);
  }

  for await (const message of messages) {
    const decode = decoders.get(message.channel) ?? (await objectReader<PoseMessage>(message.channel));
    decoders.set(message.channel, decode);
    const known = poses.length;
    try {
      add(message, decode(message.data));
    } catch (error) {
      poses.length = stamps.length = known;
      skipOrThrow(error, placeOf(message), "a pose", options);
    }
  }
  return frames ? { ...frames, poses, stamps } : fail("not-found", "the topic of `poseTopic` holds no pose");
}
