import { decodeText } from "../../bytes/text.js";
import type { Channel } from "../../codec/container.js";
import { PointfieldError } from "../../errors.js";
import { md5Of } from "./md5.js";
import { parseMsg } from "./parse-msg.js";
import { link } from "./schema.js";

// This needs no standard types, so copying a sound bag loads no package.

const JOINT = `\n${"=".repeat(80)}\nMSG: `;

/** Whether the types of a text are joined exactly as `gendeps --cat` joins them. Python's rosbag splits no other form. */
export function isJoinedAsRos1(text: string): boolean {
  return text.split(JOINT).every((part) => !/^\s*(={3,}|MSG:)|\0/m.test(part));
}

/** Whether a ROS 1 channel's definition holds every type that it uses, and has the channel's MD5 sum. */
export function isSoundRos1({ type, encoding, definition, metadata }: Channel): boolean {
  if (encoding !== "ros1" || definition?.encoding !== "ros1msg" || definition.data.length === 0) return false;
  const text = decodeText(definition.data);
  try {
    const declarations = parseMsg(type, text, "ros1");
    const struct = link(declarations[0], (name) => declarations.find((each) => each.name === name), "ros1");
    return isJoinedAsRos1(text) && md5Of(struct) === metadata.md5sum;
  } catch (error) {
    if (error instanceof PointfieldError) return false;
    throw error;
  }
}
