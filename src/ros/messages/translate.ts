import { encodeText } from "../../bytes/text.js";
import type { Channel } from "../../codec/container.js";
import type { Profile } from "../../codec/options.js";
import { fail, PointfieldError, quote } from "../../errors.js";
import type { Loss, ReportLoss } from "../../report.js";
import { Counterparts } from "./counterpart.js";
import { type MessageReader, readFitting } from "./reader.js";
import { completeChannel, lacksText, profileOf, type Resolved, resolveChannel, typeNameIn } from "./resolve.js";
import { type MessageMember, type Struct, sameLayout, TIMES } from "./schema.js";
import { MessageWriter } from "./writer.js";

/** A channel in another profile, and the way there for its messages. */
export interface ChannelTranslator {
  channel: Channel;
  translate(data: Uint8Array): Uint8Array;
  /** Where only the messages can show which definition is theirs: each that may be, the newest first. */
  versions?: readonly TypeVersion[];
  /** Why the channel's definition is not whole, where it could not be made so. */
  lack?: string;
}

/** A channel with the definition of one ROS distribution. */
export interface TypeVersion {
  readonly channel: Channel;
  fits(data: Uint8Array): boolean;
}

/**
 * Brings a channel into a profile. Where its wire format is already the profile's, only the channel is completed.
 * Otherwise values move as bits, never as numbers or strings. Rejects with `unsupported` where that cannot be done.
 */
export async function channelTranslator(
  channel: Channel,
  profile: Profile,
  report: ReportLoss,
): Promise<ChannelTranslator> {
  if (profileOf(channel) === profile) return { ...(await completed(channel, profile)), translate: (data) => data };
  const source = await resolveChannel(channel);
  const reported = new Set<string>();
  const reportOnce = (loss: Loss): void => {
    if (reported.has(loss.message)) return;
    reported.add(loss.message);
    report({ ...loss, message: `topic ${quote(channel.topic)}: ${loss.message}` });
  };
  const { target, translate } = layoutTranslator(source, profile, reportOnce);
  const { md5sum: _md5, topic_type_hash: _hash, ...metadata } = channel.metadata;
  const renamed = { topic: channel.topic, type: target.name, encoding: profile === "ros1" ? "ros1" : "cdr", metadata };
  const isGuess = source.isWhole && lacksText(channel);
  return {
    channel: completeChannel(renamed, { profile, layouts: [target], isWhole: false }),
    translate(data) {
      // Some writers store no text for a type that they do not know.
      if (isGuess && !fits(data, source.profile, source.layouts[0])) {
        fail("unsupported", `topic ${quote(channel.topic)} has an empty definition, but a message that is not empty`);
      }
      return translate(data, reportOnce);
    },
  };
}

/** The other ROS's type for a source's, and the way there. `report` hears what the definition loses. */
export function layoutTranslator(
  source: Resolved,
  profile: Profile,
  report: ReportLoss,
): { target: Struct; translate(data: Uint8Array, reportValues: ReportLoss): Uint8Array } {
  const counterparts = new Counterparts(profile, report);
  const target = counterparts.of(source.layouts[0]).struct;
  const layouts = source.layouts.filter((layout, i) => i === 0 || sameLayout(counterparts.of(layout).struct, target));
  return {
    target,
    translate(data, reportValues) {
      // Losses wait until the message is known to fit the layout that was tried.
      const { writer, losses } = readFitting(data, source.profile, layouts, (reader, layout) => {
        const capacity = Math.ceil(data.length * (1 + SLACK_SHARE)) + SLACK_BYTES;
        const job: Job = { reader, writer: new MessageWriter(profile, capacity), counterparts, losses: new Map() };
        moveStruct(job, layout);
        return job;
      });
      for (const loss of losses.values()) reportValues(loss);
      return writer.finish();
    },
  };
}

// Room for alignment and added members, so that a large array is not copied again when the writer grows.
const SLACK_SHARE = 1 / 32;
const SLACK_BYTES = 128;

async function completed(channel: Channel, profile: Profile): Promise<Omit<ChannelTranslator, "translate">> {
  try {
    const resolved = await resolveChannel(channel);
    const versions = resolved.layouts.map((layout) => ({
      channel: completeChannel(channel, { ...resolved, layouts: [layout] }),
      fits: (data: Uint8Array) => fits(data, profile, layout),
    }));
    return { channel: versions[0].channel, versions: versions.length > 1 ? versions : undefined };
  } catch (error) {
    if (!(error instanceof PointfieldError)) throw error;
    return { channel: { ...channel, type: typeNameIn(channel.type, profile) }, lack: error.message };
  }
}

function fits(data: Uint8Array, profile: Profile, layout: Struct): boolean {
  try {
    return readFitting(data, profile, [layout], (reader) => Boolean(reader.struct(layout)));
  } catch (error) {
    if (error instanceof PointfieldError) return false;
    throw error;
  }
}

/** One message on its way. */
interface Job {
  reader: MessageReader;
  writer: MessageWriter;
  counterparts: Counterparts;
  losses: Map<MessageMember, Loss>;
}

function moveStruct(job: Job, source: Struct): void {
  const { reader, writer, losses } = job;
  const { struct, pairs } = job.counterparts.of(source);
  const start = reader.at;
  for (const { from, to } of pairs) {
    if (from && to) moveMember(job, from, to);
    else if (to) writer.blank(to);
    else if (from && !isBlank(reader.member(from))) {
      losses.set(from, {
        kind: "field",
        field: from.place,
        message: `${from.place} is dropped: the other ROS has no such member`,
      });
    }
  }
  reader.endStruct(source, start);
  writer.endStruct(struct);
}

function moveMember(job: Job, from: MessageMember, to: MessageMember): void {
  const { reader, writer } = job;
  const { element } = from;
  const count = reader.count(from);
  writer.count(to, count);
  if (element.kind === "number") {
    const { size } = element.info;
    const bytes = reader.numbers(size, count, from.place);
    writer.numbers(size, bytes);
    if (to.element.kind === "number" && to.element.info !== element.info && hasTopBit(bytes, size)) {
      const isTime = [...TIMES.ros1, ...TIMES.ros2].some(({ members }) => members.includes(from));
      const message = `${from.place} keeps its bits, but a value of this ${element.info.name} reads otherwise as ${to.element.info.name}`;
      job.losses.set(from, { kind: isTime ? "stamp" : "type", field: from.place, message });
    }
    return;
  }
  for (let i = 0; i < count; i++) {
    if (element.kind === "struct") moveStruct(job, element.struct);
    else writer.textBytes(element.kind === "string" ? reader.textBytes(from) : narrow(reader.wideText(from), from));
  }
}

function hasTopBit(bytes: Uint8Array, size: number): boolean {
  for (let at = size - 1; at < bytes.length; at += size) if (bytes[at] >= 0x80) return true;
  return false;
}

function narrow(text: string, { place }: MessageMember): Uint8Array {
  return /\p{Cs}/u.test(text)
    ? fail("bad-data", `${place} has half a surrogate pair, which UTF-8 cannot hold`)
    : encodeText(text);
}

function isBlank(value: unknown): boolean {
  if (typeof value !== "object" || value === null)
    return Object.is(value, 0) || value === 0n || value === "" || value === false;
  return "length" in value ? value.length === 0 : Object.values(value).every(isBlank);
}
