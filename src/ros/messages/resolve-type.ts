import { bytesOf } from "../../bytes/allocate.js";
import { decodeText } from "../../bytes/text.js";
import type { Profile } from "../../codec/options.js";
import { fail, located, quote } from "../../errors.js";
import type { ProtoStruct } from "../protobuf/schema.js";
import type { MessageType } from "./message-type.js";
import { parseMsg } from "./parse-msg.js";
import { linkDeclarations, type Resolved } from "./resolve.js";
import { TIMES } from "./schema.js";
import { standardLayouts } from "./standard.js";

/** The opening of a module or a struct. In `.msg` text no brace follows a name, except in a comment or a string. */
const IDL_SIGN = /^[^#"'=\n]*\b(?:module|struct)\s+\w+(?:\s|\/\/.*$)*\{/m;

/** What the messages of a caller's type hold. Unlike a recording's definition, one that is wrong is never passed over. */
export async function resolveType(given: MessageType): Promise<Resolved | { protobuf: ProtoStruct }> {
  if (typeof given?.type !== "string") {
    fail("bad-argument", 'a message type is an object, as in { type: "sensor_msgs/Imu", wire: "ros1" }');
  }
  const { type, wire } = given;
  const definition = given.definition ?? undefined;
  try {
    if (wire === "protobuf") {
      if (typeof definition === "string") {
        fail("bad-argument", "a Protobuf definition is the bytes of a FileDescriptorSet, not text");
      }
      const { protobufType } = await import("../protobuf/descriptors.js");
      return { protobuf: protobufType(type, definition && bytesOf(definition)) };
    }
    if (wire !== "ros1" && wire !== "cdr") {
      fail("bad-argument", `\`wire\` must be "ros1", "cdr" or "protobuf", not ${quote(String(wire))}`);
    }
    const text =
      definition === undefined || typeof definition === "string" ? definition : decodeText(bytesOf(definition));
    return await resolveText(type, text, wire === "ros1" ? "ros1" : "ros2");
  } catch (error) {
    throw located(error, type);
  }
}

async function resolveText(type: string, text: string | undefined, profile: Profile): Promise<Resolved> {
  // A bridge that cannot find a definition announces an empty one.
  const standard = text?.trim() ? [] : standardLayouts(type, profile);
  if (standard.length > 0) return { profile, layouts: standard, isWhole: false };
  if (text === undefined) fail("unsupported", `it is no standard ${profile} type; give its \`definition\``);
  if (!IDL_SIGN.test(text)) return linkDeclarations(parseMsg(type, text, profile), profile);
  // IDL names ROS 2's times, which ROS 1's standard types lack.
  return linkDeclarations([...(await import("./parse-idl.js")).parseIdl(type, text), ...TIMES.ros2], profile);
}
