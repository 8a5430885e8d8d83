import type { Channel, RawMessage } from "../../codec/container.js";
import { placeOf } from "../../codec/container.js";
import { isDamage, skipOrThrow } from "../../codec/damage.js";
import type { RecordingOptions } from "../../codec/options.js";
import { located, PointfieldError } from "../../errors.js";
import { bytesMarker, READ_BYTES } from "./provenance.js";

/** A message with its decoded value. `T` is the caller's claim, as `pointfield types` prints it. */
export interface Message<T = unknown> extends RawMessage {
  readonly message: T;
}

/**
 * Decodes each message by its channel's definition. With `severalTopics`, one that cannot be decoded must not
 * stop the others, so it gets a warning in place of an error.
 */
export async function* decodeMessages(
  messages: AsyncIterable<RawMessage>,
  severalTopics: boolean,
  options: RecordingOptions,
): AsyncGenerator<Message> {
  const { messageDecoder } = await import("../../ros/messages/decode.js");
  const decoders = new Map<Channel, ((data: Uint8Array) => unknown) | undefined>();
  const mark = bytesMarker();
  const warned = new Set<string>();
  const leaveOut = (topic: string, problem: string): undefined => {
    if (!warned.has(topic)) options.onWarning?.({ code: "undecodable", message: problem });
    warned.add(topic);
  };

  for await (const raw of messages) {
    const { channel, topic } = raw;
    if (!decoders.has(channel)) {
      const decoder = await messageDecoder(channel).catch((error) => {
        if (!severalTopics || !(error instanceof PointfieldError)) throw error;
        return leaveOut(topic, `${error.message}; it is left out`);
      });
      decoders.set(channel, decoder);
    }
    const decode = decoders.get(channel);
    if (!decode) continue;
    let message: unknown;
    try {
      message = decode(raw.data);
    } catch (error) {
      if (!severalTopics || options.skipDamaged) skipOrThrow(error, placeOf(raw), "a message", options);
      else if (isDamage(error)) leaveOut(topic, `${placeOf(raw)} is left out, as are any like it: ${error.message}`);
      else throw located(error, placeOf(raw));
      continue;
    }
    const marked = { ...raw, message, [READ_BYTES]: mark(raw.data) };
    yield marked;
  }
}
