import fc from "fast-check";
import { fail, quote } from "../../src/errors.js";
import type { MessageType } from "../../src/ros/messages/message-type.js";
import type { Wire } from "../../src/ros/wire.js";
import { LawError } from "../laws/error.js";
import { type LawOptions, seedOf } from "../laws/law.js";
import { anyDefinition, anyMessage } from "./arbitraries.js";
import { fixedMessages, type MessageCase } from "./fixed-messages.js";
import { bytesOfTrial, MESSAGE_LAWS, type MessageCodecUnderTest, showBytes } from "./laws.js";
import type { MessageEncoding } from "./reference.js";
import { DIVIDER, MESSAGE_FEATURES, type MessageFeature, slotsOf } from "./schema.js";

/** What a message codec is tried on. */
export interface MessageLawOptions extends Omit<LawOptions, "strict"> {
  /** Default: both. */
  wire?: Wire;
  /** What the codec does not claim. */
  without?: readonly MessageFeature[];
  /** Only these, for a codec that knows no others. Default: generated ones. */
  types?: readonly MessageType[];
}

interface Broken extends MessageCase {
  law: string;
  encoding: MessageEncoding;
  cause: unknown;
}

/** The case with each line of its own type left out in turn, while a member remains. */
function* withFewerMembers({ type, message }: MessageCase): Generator<MessageCase> {
  const [own, ...others] = String(type.definition).split(DIVIDER);
  const lines = own.split(/(?<=\n)/);
  for (const i of lines.keys()) {
    const text = lines.toSpliced(i, 1).join("");
    const smaller = { ...type, definition: [text, ...(/Outer|Inner/.test(text) ? others : [])].join(DIVIDER) };
    const entries = slotsOf(smaller).map(({ name }) => [name, message[name]]);
    if (entries.length > 0) yield { type: smaller, message: Object.fromEntries(entries) };
  }
}

function showMessage(message: unknown): string {
  const text = JSON.stringify(message, (_, value) => {
    if (ArrayBuffer.isView(value)) return Array.from(value as Uint8Array);
    if (Object.is(value, -0)) return "-0";
    return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
  });
  return text.length > 400 ? `${text.slice(0, 400)}…` : text;
}

function errorOf({ law, cause, type, message, encoding }: Broken, seed: number): LawError {
  return new LawError(law, seed, cause, { encoding }, [
    `type: ${type.type}`,
    ...String(type.definition)
      .trimEnd()
      .split("\n")
      .map((line) => `  ${line}`),
    `message: ${showMessage(message)}`,
    `bytes: ${showBytes(bytesOfTrial({ slots: slotsOf(type), message, encoding }))}`,
  ]);
}

/**
 * Holds a codec of ROS messages to the laws of the wire. `codecOf` is given each type, and returns its `decode`, its
 * `encode` or both. It rejects with the first `LawError`.
 *
 * @example
 * ```ts
 * await checkMessageCodec(({ definition }) => ({ decode: myReader(definition) }), { wire: "cdr" });
 * ```
 */
export async function checkMessageCodec(
  codecOf: (
    type: MessageType & { definition: string; wire: Wire },
  ) => MessageCodecUnderTest | Promise<MessageCodecUnderTest>,
  options: MessageLawOptions = {},
): Promise<void> {
  const { runs = 100, without = [], types } = options;
  const seed = seedOf(options);
  for (const feature of without.filter((name) => !MESSAGE_FEATURES.includes(name))) {
    fail("bad-argument", `messages have no feature ${quote(feature)}; they have ${MESSAGE_FEATURES.join(", ")}`);
  }
  if (![undefined, "ros1", "cdr"].includes(options.wire)) fail("bad-argument", "`wire` must be ros1 or cdr");
  const wires = (["ros1", "cdr"] as const).filter(
    (wire) => wire === (options.wire ?? wire) && (types?.some((type) => type.wire === wire) ?? true),
  );
  for (const type of types ?? []) slotsOf(type);
  if (wires.length === 0) fail("bad-argument", "`types` has none to try");
  const cdr: MessageEncoding[] = without.includes("big-endian") ? ["cdr"] : ["cdr", "cdr_big_endian"];

  async function firstBroken(item: MessageCase): Promise<Broken | undefined> {
    const encodings: MessageEncoding[] = item.type.wire === "cdr" ? cdr : ["ros1"];
    let [law, encoding] = ["takesTheDefinition", encodings[0]];
    try {
      const codec = await codecOf(item.type as Parameters<typeof codecOf>[0]);
      if (!codec.decode && !codec.encode) fail("bad-argument", "a message codec needs decode or encode");
      const trial = { codec, slots: slotsOf(item.type), message: item.message, without };
      for (const [name, check] of Object.entries(MESSAGE_LAWS)) {
        law = name;
        for (encoding of encodings) await check({ ...trial, encoding });
      }
      return undefined;
    } catch (cause) {
      return { ...item, law, encoding, cause };
    }
  }

  async function shrunk(broken: Broken): Promise<Broken> {
    for (const smaller of types ? [] : withFewerMembers(broken)) {
      const still = await firstBroken(smaller);
      if (still) return shrunk(still);
    }
    return broken;
  }

  for (const wire of wires) {
    const anyType = types
      ? fc.constantFrom(...types.filter((type) => type.wire === wire))
      : anyDefinition({ wire, without });
    const anyCase = anyType.chain((type) => anyMessage(type, { without }).map((message) => ({ type, message })));
    let last: Broken | undefined;
    const holds = async (item: MessageCase): Promise<boolean> => {
      const broken = await firstBroken(item);
      last = broken ?? last;
      return !broken;
    };
    for (const item of types ? [] : fixedMessages(wire, without)) if (!(await holds(item))) break;
    if (!last) await fc.check(fc.asyncProperty(anyCase, holds), { seed, numRuns: runs });
    if (last) throw errorOf(await shrunk(last), seed);
  }
}
