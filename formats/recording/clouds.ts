import type { Cloud } from "../../src/cloud.js";
import { printable } from "../../src/errors.js";
import type { Warning } from "../../src/report.js";
import { cloudSourceOf } from "../sensors/list.js";
import type { CloudDecoder, CloudOptions, CloudSource, Surroundings } from "../sensors/source.js";
import type { Channel } from "./container.js";
import { skipOrThrow } from "./damage.js";
import { placeOf, type RawMessage } from "./merge.js";

/** A cloud and the message that it came from. */
export interface RecordedCloud {
  cloud: Cloud;
  message: RawMessage;
}

/** The clouds of messages whose channels give clouds. */
export async function* decodeClouds(
  messages: AsyncIterable<RawMessage>,
  options: CloudOptions,
  surroundings: Surroundings,
): AsyncGenerator<RecordedCloud> {
  const decoders = new Map<Channel, CloudDecoder>();
  const warned = new Set<string>();
  let current: RawMessage;
  // A driver's quirk repeats in every message, and once is enough to hear of it.
  function onWarning({ code, message }: Warning): void {
    const key = `${code} ${current.topic}`;
    if (!warned.has(key)) options.onWarning?.({ code, message: `${placeOf(current)}: ${printable(message)}` });
    warned.add(key);
  }

  for await (current of messages) {
    const { channel } = current;
    let cloud: Cloud;
    try {
      const source = cloudSourceOf(channel) as CloudSource;
      const decode = decoders.get(channel) ?? (await source.load(channel, { ...options, onWarning }, surroundings));
      decoders.set(channel, decode);
      cloud = await decode(current);
    } catch (error) {
      skipOrThrow(error, placeOf(current), "a cloud", options);
      continue;
    }
    yield { cloud, message: current };
  }
}
