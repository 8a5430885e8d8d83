import { bytesOf } from "../../bytes/allocate.js";
import { encodeText } from "../../bytes/text.js";
import type { Channel } from "../../codec/container.js";
import type { Profile } from "../../codec/options.js";
import type { DatatypeInfo } from "../../datatype.js";
import { fail, quote } from "../../errors.js";
import { checkedNumber, checkMembers, isList, refuse } from "../check-value.js";
import { parseMsg } from "./parse-msg.js";
import { checkTextLength } from "./reader.js";
import { completeChannel, linkDeclarations, type Resolved } from "./resolve.js";
import type { MessageMember, Struct } from "./schema.js";
import { standardLayouts } from "./standard.js";
import { MessageWriter } from "./writer.js";

/** A channel, and the way to make its messages. */
export interface MessageEncoder {
  channel: Channel;
  /** Takes what the decoder gives, and plain arrays for typed ones. Every member must be there, and no other. */
  encode(message: unknown): Uint8Array;
}

/** An encoder for a type, from its `.msg` text or else the newest standard definition. */
export async function messageEncoder(
  topic: string,
  type: string,
  definition: string | undefined,
  profile: Profile,
): Promise<MessageEncoder> {
  const resolved: Resolved =
    definition === undefined
      ? { profile, layouts: standardLayouts(type, profile), isWhole: false }
      : linkDeclarations(parseMsg(type, definition, profile), profile);
  const root =
    resolved.layouts[0] ?? fail("unsupported", `${quote(type)} is no standard ${profile} type; give its definition`);
  const channel: Channel = {
    topic,
    type,
    encoding: profile === "ros1" ? "ros1" : "cdr",
    definition: { encoding: `${profile}msg`, data: encodeText(definition ?? "") },
    metadata: {},
  };
  return {
    channel: completeChannel(channel, {
      profile,
      layouts: [root],
      isWhole: resolved.isWhole && root.members.length > 0,
    }),
    encode: (message) => encodeStruct(root, profile, message),
  };
}

/** A message object in a layout. */
export function encodeStruct(layout: Struct, profile: Profile, message: unknown): Uint8Array {
  const writer = new MessageWriter(profile);
  writeStruct(writer, layout, message, "message");
  return writer.finish();
}

function writeStruct(writer: MessageWriter, struct: Struct, value: unknown, path: string): void {
  checkMembers(struct, value, path);
  for (const member of struct.members)
    writeMember(writer, member, Reflect.get(value, member.name), `${path}.${member.name}`);
  writer.endStruct(struct);
}

function writeMember(writer: MessageWriter, member: MessageMember, value: unknown, path: string): void {
  const { element, length, maxLength = Infinity } = member;
  const items = length === undefined ? [value] : isList(value) ? value : refuse(path, "an array", value);
  if (typeof length === "number" ? items.length !== length : items.length > maxLength) {
    const wanted = length === "any" ? `at most ${maxLength}` : length;
    fail("bad-argument", `${path} must have ${wanted} elements, not ${items.length}`);
  }
  const pathOf = (i: number): string => (length === undefined ? path : `${path}[${i}]`);
  writer.count(member, items.length);
  if (element.kind === "number") {
    writer.numbers(element.info.size, numberBytes(element.info, items, pathOf));
    return;
  }
  for (let i = 0; i < items.length; i++) {
    if (element.kind === "struct") writeStruct(writer, element.struct, items[i], pathOf(i));
    else writeText(writer, member, items[i], pathOf(i));
  }
}

function writeText(writer: MessageWriter, member: MessageMember, text: unknown, path: string): void {
  if (typeof text !== "string") refuse(path, "a string", text);
  checkTextLength(member, text, `at ${path}`);
  if (member.element.kind === "string") writer.textBytes(encodeText(text));
  else {
    writer.uint32(text.length);
    for (let i = 0; i < text.length; i++) writer.uint32(text.charCodeAt(i));
  }
}

// An array of the right type moves as bytes, which keeps the bits of each NaN.
function numberBytes(info: DatatypeInfo, items: ArrayLike<unknown>, pathOf: (i: number) => string): Uint8Array {
  if (items instanceof info.array) return bytesOf(items);
  const values = new info.array(new ArrayBuffer(items.length * info.size), 0, items.length);
  for (let i = 0; i < items.length; i++) values[i] = checkedNumber(info, items[i], pathOf(i));
  return bytesOf(values);
}
