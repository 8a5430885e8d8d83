import type { Channel, RawMessage } from "../../codec/container.js";
import { placeOf } from "../../codec/container.js";
import { isDamage, skipOrThrow } from "../../codec/damage.js";
import type { RecordingOptions } from "../../codec/options.js";
import { located, PointfieldError } from "../../errors.js";
import type { MessageRuns } from "./merge.js";
import { bytesMarker, READ_BYTES, type ReadBytes } from "./provenance.js";

/** A message with its decoded value. `T` is the caller's claim, as `pointfield types` prints it. */
export interface Message<T = unknown> extends RawMessage {
  readonly message: T;
}

type Decoder = (data: Uint8Array) => unknown;

/**
 * Decodes each message by its channel's definition. With `severalTopics`, one that cannot be decoded must not
 * stop the others, so it gets a warning in place of an error. Errors have `place` in front.
 */
export async function* decodeMessages(
  runs: MessageRuns,
  place: string | undefined,
  severalTopics: boolean,
  options: RecordingOptions,
): AsyncGenerator<Message> {
  const decoders = new Map<Channel, Decoder | undefined>();
  const mark = bytesMarker();
  const warned = new Set<string>();
  const leaveOut = (topic: string, problem: string): undefined => {
    if (!warned.has(topic)) options.onWarning?.({ code: "undecodable", message: problem });
    warned.add(topic);
  };

  async function load(channel: Channel): Promise<Decoder | undefined> {
    const { messageDecoder } = await import("../../ros/messages/decode.js");
    const decoder = await messageDecoder(channel).catch((error) => {
      if (!severalTopics || !(error instanceof PointfieldError)) throw error;
      return leaveOut(channel.topic, `${error.message}; it is left out`);
    });
    decoders.set(channel, decoder);
    return decoder;
  }

  // Nothing else holds the raw message, so it is added to and not copied.
  function decoded(
    raw: RawMessage & { message?: unknown; [READ_BYTES]?: ReadBytes },
    decode: Decoder,
  ): Message | undefined {
    try {
      raw.message = decode(raw.data);
    } catch (error) {
      if (!severalTopics || options.skipDamaged) skipOrThrow(error, placeOf(raw), "a message", options);
      else if (isDamage(error))
        leaveOut(raw.topic, `${placeOf(raw)} is left out, as are any like it: ${error.message}`);
      else throw located(error, placeOf(raw));
      return undefined;
    }
    raw[READ_BYTES] = mark(raw.data);
    return raw as Message;
  }

  try {
    for await (const run of runs) {
      for (const raw of run) {
        const decode = decoders.has(raw.channel) ? decoders.get(raw.channel) : await load(raw.channel);
        const message = decode && decoded(raw, decode);
        if (message) yield message;
      }
    }
  } catch (error) {
    throw located(error, place);
  }
}
