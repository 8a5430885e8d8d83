import { decodeText, encodeText } from "../../bytes/text.js";
import type { Channel } from "../../codec/container.js";
import type { Profile } from "../../codec/options.js";
import { fail, located, PointfieldError, quote } from "../../errors.js";
import { EMPTY_MD5, isMd5, md5Of } from "./md5.js";
import { parseMsg } from "./parse-msg.js";
import { printMsg } from "./print-msg.js";
import { isJoinedAsRos1 } from "./ros1-definition.js";
import { type Declaration, link, plainName, type Struct, sameLayout, structsOf, TIMES } from "./schema.js";
import { DISTRIBUTIONS, distinctLayouts, standardLayouts } from "./standard.js";

/** What a channel's messages hold. */
export interface Resolved {
  readonly profile: Profile;
  /** Several, the newest first, where the recording leaves open which version of a standard type it has. */
  readonly layouts: readonly Struct[];
  /** Whether the channel's own definition says it all. */
  readonly isWhole: boolean;
}

/** The ROS whose wire format a channel has. */
export function profileOf({ encoding }: Channel): Profile | undefined {
  return encoding === "ros1" ? "ros1" : encoding === "cdr" ? "ros2" : undefined;
}

/** The type of a channel's messages, from its definition or else the standard ones. Rejects with `unsupported`. */
export async function resolveChannel(channel: Channel): Promise<Resolved> {
  try {
    const profile =
      profileOf(channel) ?? fail("unsupported", `its encoding is ${quote(channel.encoding)}, not ros1 or cdr`);
    const resolved = await resolve(channel, profile);
    if (profile === "ros1" && !resolved.isWhole) checkMd5(channel, resolved.layouts[0]);
    return resolved;
  } catch (error) {
    throw located(error, `topic ${quote(channel.topic)} (${quote(channel.type)})`);
  }
}

async function resolve(channel: Channel, profile: Profile): Promise<Resolved> {
  const standard = standardLayouts(channel.type, profile);
  const fallback = { profile, layouts: standard, isWhole: false };
  if (standard.length > 0 && lacksText(channel)) return fallback;
  let declarations: Declaration[];
  try {
    declarations = await declarationsOf(channel, profile);
  } catch (error) {
    if (error instanceof PointfieldError && standard.length > 0) return fallback;
    throw error;
  }
  if (declarations[0].members.length === 0 && standard[0]?.members.length) return fallback;
  const own = linkDeclarations(declarations, profile);
  if (standard.length === 0 || !mayBeStub(own.layouts[0], standard)) return own;
  // An older version of the type looks like a stub too. In ROS 1 the sum tells them apart; in ROS 2 only a message can.
  if (profile === "ros1") return channel.metadata.md5sum === md5Of(standard[0]) ? fallback : own;
  return { ...fallback, layouts: [...standard, ...own.layouts] };
}

/** Whether a channel's definition has no text: that of an empty type, or none that its writer could find. */
export function lacksText({ definition }: Channel): boolean {
  return !definition || decodeText(definition.data).trim() === "";
}

function mayBeStub(own: Struct, standard: readonly Struct[]): boolean {
  const { members } = standard[0];
  return (
    own.members.length < members.length &&
    own.members.every(({ name, type }) => members.some((member) => member.name === name && member.type === type)) &&
    !standard.some((layout) => sameLayout(layout, own))
  );
}

/** The first declaration as a type. What the others do not define comes from the standard types. */
export function linkDeclarations(declarations: readonly Declaration[], profile: Profile): Resolved {
  const own = new Map(declarations.toReversed().map((declaration) => [declaration.name, declaration]));
  const linkWith = (standard: (name: string) => Declaration | undefined): Struct =>
    link(declarations[0], (name) => own.get(name) ?? standard(name), profile);
  const [newest, ...older] = DISTRIBUTIONS[profile];
  const first = linkWith(newest);
  const isWhole = [...structsOf(first)].every((struct) => own.has(struct.name) || TIMES[profile].includes(struct));
  if (isWhole) return { profile, layouts: [first], isWhole };
  const others = older.map((lookup) => linkWith((name) => lookup(name) ?? newest(name)));
  return { profile, layouts: distinctLayouts([first, ...others]), isWhole };
}

async function declarationsOf({ type, definition, metadata }: Channel, profile: Profile): Promise<Declaration[]> {
  const text = definition ? decodeText(definition.data) : "";
  // For a definition that it cannot find, rosbag2 stores another encoding. In ROS 1 only the sum tells.
  const mayBeEmpty = definition?.encoding === "ros2msg" || metadata.md5sum === EMPTY_MD5;
  if (!definition || (text.trim() === "" && !mayBeEmpty)) {
    fail(
      "unsupported",
      "the recording has no definition of this type, and it is not a standard one; name a folder that has it with `msgPath`",
    );
  }
  if (definition.encoding === `${profile}msg`) return parseMsg(type, text, profile);
  if (definition.encoding === "ros2idl" && profile === "ros2")
    return (await import("./parse-idl.js")).parseIdl(type, text);
  return fail("unsupported", `its definition is in ${quote(definition.encoding)}, which is not read for ${profile}`);
}

function checkMd5({ metadata: { md5sum = "" } }: Channel, struct: Struct): void {
  // Writers that leave out the definition often put a placeholder here too, or the sum of nothing.
  if (!isMd5(md5sum) || md5sum === EMPTY_MD5 || md5sum === md5Of(struct)) return;
  fail(
    "unsupported",
    `its definition is missing or incomplete, and its MD5 sum is ${md5sum}, not the standard ${md5Of(struct)}`,
  );
}

/** Whether two channels' messages are known to be laid out alike. */
export async function haveSameLayout(a: Channel, b: Channel): Promise<boolean> {
  try {
    return sameLayout((await resolveChannel(a)).layouts[0], (await resolveChannel(b)).layouts[0]);
  } catch (error) {
    if (error instanceof PointfieldError) return false;
    throw error;
  }
}

/** A type's name as that ROS spells it. */
export function typeNameIn(type: string, profile: Profile): string {
  if (profile === "ros1") return plainName(type);
  return type.replaceAll("::", "/").replace(/^([^/]+)\/([^/]+)$/, "$1/msg/$2");
}

/**
 * A channel as that ROS's tools expect it: its type's name, a whole definition, and for ROS 1 the MD5 sum. A definition
 * that has to be made is that of the first layout.
 */
export function completeChannel(channel: Channel, { profile, layouts, isWhole }: Resolved): Channel {
  const { definition, metadata } = channel;
  const printed = { encoding: `${profile}msg`, data: encodeText(printMsg(layouts[0], profile)) };
  const type = typeNameIn(channel.type, profile);
  if (profile === "ros2") return { ...channel, type, definition: isWhole ? definition : printed };
  const md5sum = isWhole && isMd5(metadata.md5sum) ? metadata.md5sum : md5Of(layouts[0]);
  const isUsable = isWhole && definition && isJoinedAsRos1(decodeText(definition.data));
  return { ...channel, type, definition: isUsable ? definition : printed, metadata: { ...metadata, md5sum } };
}
