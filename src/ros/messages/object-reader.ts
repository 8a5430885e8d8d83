import type { Channel } from "../../codec/container.js";

/** A function from a channel's bytes to objects of a standard type, `T`. The decoder is loaded on first use. */
export async function objectReader<T>(channel: Channel): Promise<(data: Uint8Array) => T> {
  const read =
    channel.encoding === "protobuf"
      ? (await import("../protobuf/channel.js")).standardDecoder(channel)
      : await (await import("./decode.js")).messageDecoder(channel);
  return read as (data: Uint8Array) => T;
}
