import { decodeText, encodeText } from "../../src/bytes/text.js";
import type { Channel, Definition } from "../../src/codec/container.js";
import { quote } from "../../src/errors.js";
import type { Warn } from "../../src/report.js";
import { humbleProfiles } from "../../src/ros/qos-profiles.js";
import { interfaceOf, shortTypeName } from "../../src/ros/type-names.js";
import { type ListedTopic, METADATA_NAME } from "./metadata.js";

// `ros2 bag` takes its topics from `metadata.yaml`, so that is where users correct a type or a QoS.

/** A storage file's channels as the metadata describes them. A topic that it does not list stays as it is. */
export function asListed(stored: readonly Channel[], listed: readonly ListedTopic[], warn: Warn): Promise<Channel[]> {
  return Promise.all(
    stored.map((channel) => {
      const siblings = stored.filter(({ topic }) => topic === channel.topic);
      const named = listed.filter(({ name }) => name === channel.topic);
      const retyped = named.filter((entry) => !siblings.some((sibling) => hasType(sibling, entry)));
      const entry = named.find((each) => hasType(channel, each)) ?? (retyped.length === 1 ? retyped[0] : undefined);
      return entry ? corrected(channel, entry, siblings, warn) : channel;
    }),
  );
}

async function corrected(
  channel: Channel,
  entry: ListedTopic,
  siblings: readonly Channel[],
  warn: Warn,
): Promise<Channel> {
  const overrule = (what: string): void =>
    warn({ code: "ignored", message: `${METADATA_NAME} is followed where it gives ${quote(channel.topic)} ${what}` });
  let result = channel;
  if (!hasType(channel, entry)) {
    overrule(`the type ${quote(entry.type)}, and the storage ${quote(channel.type)}`);
    const { topic_type_hash: _, ...metadata } = channel.metadata;
    const definition = channel.definition && withTypeName(channel.definition, channel.type, entry.type);
    result = { ...result, type: entry.type, definition, metadata };
  }
  if (entry.encoding && entry.encoding !== channel.encoding) {
    overrule(`the serialization ${quote(entry.encoding)}, and the storage ${quote(channel.encoding)}`);
    result = { ...result, encoding: entry.encoding };
  }
  // Where a topic has several channels, the metadata has the QoS of one.
  if (entry.qos !== undefined && !(await anyHasQos(siblings, entry.qos))) {
    overrule("another QoS than the storage does");
    const { latching: _, ...metadata } = result.metadata;
    result = { ...result, metadata: { ...metadata, offered_qos_profiles: entry.qos } };
  }
  return result;
}

function hasType(channel: Channel, { type }: ListedTopic): boolean {
  return shortTypeName(channel.type) === shortTypeName(type);
}

async function anyHasQos(channels: readonly Channel[], qos: string): Promise<boolean> {
  const spelled = async (text: string): Promise<string> => (await humbleProfiles(text)).join();
  for (const { offered_qos_profiles: own = "" } of channels.map(({ metadata }) => metadata)) {
    if (own === qos || (await spelled(own)) === (await spelled(qos))) return true;
  }
  return false;
}

// The definition still describes the bytes. But a type finds those of its own package by that package's name.
function withTypeName({ encoding, data }: Definition, from: string, to: string): Definition {
  const [before, after] = [from, to].map((type) => interfaceOf(type).split("/"));
  const [oldPackage, oldName] = [before[0], before.at(-1) as string];
  if (![oldPackage, oldName].every((word) => /^\w+$/.test(word))) return { encoding, data };
  const text = decodeText(data)
    .replace(
      new RegExp(String.raw`(?<=struct\s+|module\s+|\b${oldPackage}/\w+/)${oldName}(?![^\W_])`, "g"),
      () => after.at(-1) as string,
    )
    .replace(new RegExp(String.raw`\b${oldPackage}(?=/|::|\s*\{)`, "g"), () => after[0]);
  return { encoding, data: encodeText(text) };
}
