import { bytesOf } from "../../bytes/allocate.js";
import { decodeDocument } from "../../bytes/text.js";
import type { Profile } from "../../codec/options.js";
import { fail, located, quote } from "../../errors.js";
import type { ProtoStruct } from "../protobuf/schema.js";
import type { MessageType } from "./message-type.js";
import { parseMsg } from "./parse-msg.js";
import { linkDeclarations, type Resolved } from "./resolve.js";
import { type Declaration, TIMES } from "./schema.js";
import { standardLayouts } from "./standard.js";

/** The opening of a module or a struct. In `.msg` text no brace follows a name, except in a comment or a string. */
const IDL_SIGN = /^[^#"'=\n]*\b(?:module|struct)\s+\w+(?:\s|\/\/.*$)*\{/m;

/** What the messages of a caller's type hold. Unlike a recording's definition, one that does not parse is never passed over. */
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
      definition === undefined || typeof definition === "string" ? definition : decodeDocument(bytesOf(definition));
    return await resolveText(type, text, wire === "ros1" ? "ros1" : "ros2");
  } catch (error) {
    throw located(error, type);
  }
}

async function resolveText(type: string, text: string | undefined, profile: Profile): Promise<Resolved> {
  const declarations = text === undefined ? undefined : await parse(type, text, profile);
  // A bridge or recorder that cannot find a definition gives one without members.
  const standard = declarations?.[0].members.length ? [] : standardLayouts(type, profile);
  if (standard.length > 0) return { profile, layouts: standard, isWhole: false };
  if (!declarations) fail("unsupported", `it is no standard ${profile} type; give its \`definition\``);
  return linkDeclarations(declarations, profile);
}

async function parse(type: string, text: string, profile: Profile): Promise<Declaration[]> {
  if (!IDL_SIGN.test(text)) return parseMsg(type, text, profile);
  // IDL names ROS 2's times, which ROS 1's standard types lack.
  return [...(await import("./parse-idl.js")).parseIdl(type, text), ...TIMES.ros2];
}
