import type { Channel } from "../../codec/container.js";

/** A function from a channel's bytes to objects that should be a `T`. The message decoder is loaded on first use. */
export async function objectReader<T>(channel: Channel): Promise<(data: Uint8Array) => T> {
  return (await (await import("./decode.js")).messageDecoder(channel)) as (data: Uint8Array) => T;
}
