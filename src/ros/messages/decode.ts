import type { Channel } from "../../codec/container.js";
import { parseJson } from "./parse-json.js";
import { structDecoder } from "./quick-reader.js";
import { resolveChannel } from "./resolve.js";

/**
 * A function from a channel's bytes to plain objects, which throws where a message does not fit its definition.
 * Rejects with `unsupported`, and the reason, where the channel cannot be decoded at all.
 */
export async function messageDecoder(channel: Channel): Promise<(data: Uint8Array) => unknown> {
  if (channel.encoding === "json") return parseJson;
  if (channel.encoding === "protobuf") return (await import("../protobuf/channel.js")).protobufDecoder(channel);
  const { profile, layouts } = await resolveChannel(channel);
  return structDecoder(profile, layouts);
}
