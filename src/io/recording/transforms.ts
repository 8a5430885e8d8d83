import type { Pose } from "../../cloud.js";
import type { Channel, RawMessage } from "../../codec/container.js";
import { placeOf } from "../../codec/container.js";
import { skipOrThrow } from "../../codec/damage.js";
import type { RecordingOptions } from "../../codec/options.js";
import { fail, messageOf, quote } from "../../errors.js";
import { numbersOf } from "../../rigid.js";
import { bareFrame, TransformTree } from "../../ros/frames/tree.js";
import { messageDecoder } from "../../ros/messages/decode.js";
import { shortTypeName } from "../../ros/type-names.js";
import { joinStamp } from "../../stamp.js";
import { findTopics, type Topic } from "./topics.js";

interface TransformStamped {
  header: { stamp: { sec: number; nsec?: number; nanosec?: number }; frame_id: string };
  child_frame_id: string;
  transform: { translation: Pose["position"]; rotation: Pose["orientation"] };
}

const TYPES = ["tf2_msgs/TFMessage", "tf/tfMessage"];
const USUAL_NAME = /(^|\/)tf(_static)?$/;
const STATIC_NAME = /static[^/]*$/;

/** The names of the topics to read transforms from: those given, or else the usual ones. */
export function transformTopics(topics: readonly Topic[], names: string | readonly string[] | undefined): string[] {
  const holdsTransforms = ({ type }: Topic): boolean => TYPES.includes(shortTypeName(type));
  const found = findTopics(topics, names);
  const other = names === undefined ? undefined : found.find((topic) => !holdsTransforms(topic));
  if (other) fail("unsupported", `topic ${quote(other.topic)} is ${quote(other.type)}, not ${TYPES[0]}`);
  const wanted = found.filter((each) => holdsTransforms(each) && (names !== undefined || USUAL_NAME.test(each.topic)));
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
  const decoders = new Map<Channel, (data: Uint8Array) => unknown>();
  const publishers = new Map<string, string>();
  const statics = new Map<string, string>();
  const warned = new Set<string>();

  function warn(key: string, message: RawMessage, text: string): void {
    if (!warned.has(key)) options.onWarning?.({ code: "ignored", message: `${placeOf(message)}: ${text}` });
    warned.add(key);
  }
  function add(message: RawMessage, { header, child_frame_id, transform }: TransformStamped): void {
    const child = bareFrame(child_frame_id);
    const pose = { position: transform.translation, orientation: transform.rotation };
    const { sec, nsec, nanosec } = header.stamp;
    const isStatic = STATIC_NAME.test(message.topic);
    try {
      tree.add(header.frame_id, child, pose, isStatic ? undefined : joinStamp(sec, nanosec ?? nsec ?? 0));
    } catch (error) {
      warn(`bad ${child}`, message, `left out, with any more of its kind: ${messageOf(error)}`);
      return;
    }
    if (!mayMix) checkPublisher(child, publishers.get(child), message.topic, topicOption);
    publishers.set(child, message.topic);
    if (!isStatic) return;
    const value = `${bareFrame(header.frame_id)} ${numbersOf(pose)}`;
    if ((statics.get(child) ?? value) !== value) {
      warn(`changed ${child}`, message, `the static transform of ${quote(child)} changes; the last holds at all times`);
    }
    statics.set(child, value);
  }

  for await (const message of messages) {
    const decode = decoders.get(message.channel) ?? (await messageDecoder(message.channel));
    decoders.set(message.channel, decode);
    let transforms: TransformStamped[] = [];
    try {
      transforms = transformsIn(decode(message.data));
    } catch (error) {
      skipOrThrow(error, placeOf(message), "transforms", options);
    }
    for (const transform of transforms) add(message, transform);
  }
  return tree;
}

function transformsIn(message: unknown): TransformStamped[] {
  const transforms = (message as { transforms?: Partial<TransformStamped>[] } | null)?.transforms;
  const isWhole = (each: Partial<TransformStamped>): boolean =>
    Boolean(each?.header?.stamp && each.transform) && typeof each.child_frame_id === "string";
  if (Array.isArray(transforms) && transforms.every(isWhole)) return transforms as TransformStamped[];
  return fail("bad-data", "it holds no list of geometry_msgs/TransformStamped");
}

// Robots in their own namespaces each have a "base_link", and mixing them would give a path that none of them took.
function checkPublisher(frame: string, earlier: string | undefined, topic: string, topicOption: string): void {
  const namespaceOf = (name: string): string => name.replace(USUAL_NAME, "").replace(/^\//, "");
  if (earlier === undefined || earlier === topic || namespaceOf(earlier) === namespaceOf(topic)) return;
  fail(
    "bad-argument",
    `both ${quote(earlier)} and ${quote(topic)} place ${quote(frame)}; choose with \`${topicOption}\``,
  );
}
