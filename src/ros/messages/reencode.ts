import { bytesOf } from "../../bytes/allocate.js";
import { encodeText } from "../../bytes/text.js";
import type { Channel } from "../../codec/container.js";
import { isDamage } from "../../codec/damage.js";
import { encodeStruct } from "./encode.js";
import { parseJson } from "./parse-json.js";
import { readFitting } from "./reader.js";
import { resolveChannel } from "./resolve.js";

/**
 * The bytes of a message object that came with `original`. Undefined where it still says what they say.
 * Its views of `changed`, the same bytes after a change in place, follow that change and are none of their own.
 */
export type Reencoder = (message: unknown, original: Uint8Array, changed?: Uint8Array) => Uint8Array | undefined;

/** Encodes changed messages of a channel in that channel's own layout. */
export async function reencoder(channel: Channel): Promise<Reencoder> {
  if (channel.encoding === "json") {
    return (message, original) => (isSame(message, parseJson(original)) ? undefined : encodeText(jsonOf(message)));
  }
  if (channel.encoding === "protobuf") {
    const { protobufDecoder, protobufEncoder } = await import("../protobuf/channel.js");
    const [decode, encode] = [protobufDecoder(channel), protobufEncoder(channel)];
    return (message, original, changed) => {
      const stored = unlessDamaged(() => decode(original));
      return isSame(message, stored, changed) ? undefined : encode(message);
    };
  }
  const { profile, layouts } = await resolveChannel(channel);
  return (message, original, changed) => {
    const { layout = layouts[0], stored } =
      unlessDamaged(() =>
        readFitting(original, profile, layouts, (reader, layout) => ({ layout, stored: reader.struct(layout) })),
      ) ?? {};
    return isSame(message, stored, changed) ? undefined : encodeStruct(layout, profile, message);
  };
}

// A message takes the place of bytes that say nothing.
function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}

function isSame(given: unknown, stored: unknown, changed?: Uint8Array): boolean {
  if (typeof given !== "object" || typeof stored !== "object" || !given || !stored) return Object.is(given, stored);
  if (given.constructor !== stored.constructor) return false;
  if (ArrayBuffer.isView(given)) {
    const [own, other] = [bytesOf(given), bytesOf(stored as ArrayBufferView)];
    return (own.buffer === changed?.buffer && own.length === other.length) || haveSameBytes(own, other);
  }
  const keys = Object.keys(stored);
  return (
    Object.keys(given).length === keys.length &&
    keys.every((key) => Object.hasOwn(given, key) && isSame(Reflect.get(given, key), Reflect.get(stored, key), changed))
  );
}

function haveSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  if (a.buffer === b.buffer && a.byteOffset === b.byteOffset) return true;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

// The inverse of `parseJson`. `JSON.stringify` refuses a bigint, and would write null for NaN.
function jsonOf(value: unknown): string {
  if (typeof value === "bigint" || typeof value === "number") return Object.is(value, -0) ? "-0.0" : String(value);
  if (typeof value !== "object" || value === null || "toJSON" in value) return JSON.stringify(value) ?? "null";
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return `[${Array.from(value as ArrayLike<unknown>, jsonOf).join()}]`;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${jsonOf(member)}`).join()}}`;
}
