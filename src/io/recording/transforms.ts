import type { Channel, RawMessage } from "../../codec/container.js";
import { placeOf } from "../../codec/container.js";
import { skipOrThrow } from "../../codec/damage.js";
import type { RecordingOptions } from "../../codec/options.js";
import { fail, messageOf, PointfieldError, quote } from "../../errors.js";
import { numbersOf } from "../../rigid.js";
import { type StampedPose, type TransformMessageLike, transformsIn } from "../../ros/frames/message.js";
import { bareFrame, TransformTree } from "../../ros/frames/tree.js";
import { objectReader } from "../../ros/messages/object-reader.js";
import { shortTypeName } from "../../ros/type-names.js";
import { findTopics, type Topic } from "./topics.js";

const TYPES = ["tf2_msgs/TFMessage", "tf/tfMessage"];
const FOXGLOVE_TYPE = /^foxglove(_msgs)?[./]FrameTransforms?$/;
const USUAL_NAME = /(^|\/)tf(_static)?$/;
const STATIC_NAME = /static[^/]*$/;

const isFoxglove = ({ type }: { type: string }): boolean => FOXGLOVE_TYPE.test(shortTypeName(type));

/** The names of the topics to read transforms from: those given, or else the usual ones. */
export function transformTopics(topics: readonly Topic[], names: string | readonly string[] | undefined): string[] {
  const holdsTransforms = (each: Topic): boolean => TYPES.includes(shortTypeName(each.type)) || isFoxglove(each);
  const found = findTopics(topics, names);
  const other = names === undefined ? undefined : found.find((topic) => !holdsTransforms(topic));
  if (other) fail("unsupported", `topic ${quote(other.topic)} is ${quote(other.type)}, not ${TYPES[0]}`);
  // Foxglove's topics have no usual name. Beside ROS's own they are likely to be copies.
  const hasTf = found.some((each) => holdsTransforms(each) && !isFoxglove(each) && USUAL_NAME.test(each.topic));
  const isUsual = (each: Topic): boolean => USUAL_NAME.test(each.topic) || (isFoxglove(each) && !hasTf);
  const wanted = found.filter((each) => holdsTransforms(each) && (names !== undefined || isUsual(each)));
  return [...new Set(wanted.map(({ topic }) => topic))];
}

/**
 * The tree that tf messages describe. With `mayMix`, topics of several namespaces may place one frame. `topicOption`
 * is what the caller chooses them with.
 */
export async function readTransforms(
  messages: AsyncIterable<RawMessage>,
  topicOption: "topic" | "tfTopic",
  mayMix: boolean,
  options: RecordingOptions,
): Promise<TransformTree> {
  const tree = new TransformTree();
  const decoders = new Map<Channel, (data: Uint8Array) => TransformMessageLike>();
  const publishers = new Map<string, string>();
  const statics = new Map<string, string>();
  /** For each frame that Foxglove's messages place: the transform, while it is the only one. */
  const only = new Map<string, StampedPose | undefined>();
  const disputed = new Set<string>();
  const warned = new Set<string>();
  // Such a topic was not asked for, and may have nothing to do with the job, so it must not stop it.
  const isGuessed = ({ channel }: RawMessage): boolean => !mayMix && isFoxglove(channel);

  function warn(key: string, message: RawMessage, text: string): void {
    if (!warned.has(key)) options.onWarning?.({ code: "ignored", message: `${placeOf(message)}: ${text}` });
    warned.add(key);
  }
  function add(message: RawMessage, transform: StampedPose): void {
    const { parent, pose, stamp } = transform;
    const child = bareFrame(transform.child);
    const isStatic = stamp === undefined || STATIC_NAME.test(message.topic);
    try {
      tree.add(parent, child, pose, isStatic ? undefined : stamp);
    } catch (error) {
      warn(`bad ${child}`, message, `left out, with any more of its kind: ${messageOf(error)}`);
      return;
    }
    const conflict = mayMix ? undefined : conflictOver(child, publishers.get(child), message.topic, topicOption);
    if (conflict && !isGuessed(message)) fail("bad-argument", conflict);
    if (conflict) {
      warn(`disputed ${child}`, message, `the frame is left out, since ${conflict}`);
      disputed.add(child);
    }
    only.set(child, !publishers.has(child) && isFoxglove(message.channel) ? transform : undefined);
    publishers.set(child, message.topic);
    if (!isStatic) return;
    const value = `${bareFrame(parent)} ${numbersOf(pose)}`;
    if ((statics.get(child) ?? value) !== value) {
      warn(`changed ${child}`, message, `the static transform of ${quote(child)} changes; the last holds at all times`);
    }
    statics.set(child, value);
  }

  for await (const message of messages) {
    const decode =
      decoders.get(message.channel) ??
      (await objectReader<TransformMessageLike>(message.channel).catch((error) => {
        if (!isGuessed(message) || !(error instanceof PointfieldError)) throw error;
        warn(`unread ${message.topic}`, message, `these transforms are left out: ${error.message}`);
        return () => ({ transforms: [] });
      }));
    decoders.set(message.channel, decode);
    let transforms: StampedPose[] = [];
    try {
      transforms = transformsIn(decode(message.data));
    } catch (error) {
      skipOrThrow(error, placeOf(message), "transforms", options);
    }
    for (const transform of transforms) add(message, transform);
  }
  // Foxglove has no static topics: what never moves is sent once.
  for (const once of only.values()) if (once) tree.add(once.parent, once.child, once.pose);
  return tree.without(disputed);
}

// Robots in their own namespaces each have a "base_link", and mixing them would give a path that none of them took.
function conflictOver(
  frame: string,
  earlier: string | undefined,
  topic: string,
  topicOption: string,
): string | undefined {
  const namespaceOf = (name: string): string => name.replace(USUAL_NAME, "").replace(/^\//, "");
  if (earlier === undefined || earlier === topic || namespaceOf(earlier) === namespaceOf(topic)) return undefined;
  return `both ${quote(earlier)} and ${quote(topic)} place ${quote(frame)}; choose with \`${topicOption}\``;
}
