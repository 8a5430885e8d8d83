import { messageOf } from "../../src/errors.js";
import { Breach, showValue } from "../laws/compare.js";
import { abridged } from "../laws/error.js";
import { insideLargerBuffer } from "../laws/law.js";
import { withTrailingPadding } from "../spellings/list.js";
import { FILLER } from "../spellings/parts.js";
import { GAP, type MessageEncoding, referenceBytes } from "./reference.js";
import type { MemberSlot, SlotValues } from "./schema.js";
import { arrayOf, type Lacking } from "./values.js";

/** The codec of one message type. It needs only one of its members, and refuses by throwing. */
export interface MessageCodecUnderTest {
  decode?(bytes: Uint8Array): unknown;
  encode?(message: Record<string, unknown>): Uint8Array | Promise<Uint8Array>;
}

/** A message in one encoding, and the codec of its type. */
export interface MessageTrial {
  codec: MessageCodecUnderTest;
  slots: MemberSlot[];
  message: SlotValues;
  encoding: MessageEncoding;
  without: Lacking;
}

/** A message as a reader is given it. Fast DDS leaves whatever was there in the gaps. */
export function bytesOfTrial({ slots, message, encoding }: Omit<MessageTrial, "codec" | "without">): Uint8Array {
  return new Uint8Array(referenceBytes(slots, message, encoding).map((byte) => (byte === GAP ? FILLER : byte)));
}

/** Bytes for a person to read. */
export function showBytes(bytes: Uint8Array): string {
  return abridged(Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")));
}

/** Any kind of array will do, and a number for a bigint that it equals. Members that the type lacks are ignored. */
function expectValue(expected: unknown, actual: unknown, path: string): void {
  if (typeof expected !== "object" || expected === null) {
    const isSameInteger =
      typeof expected === "bigint" && Number.isInteger(actual) && BigInt(Number(actual)) === expected;
    if (Object.is(expected, actual) || isSameInteger) return;
    const show = (value: unknown): string =>
      typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : showValue(value);
    throw new Breach(`${path} is ${show(actual)}, not ${show(expected)}`);
  }
  if (typeof actual !== "object" || actual === null) throw new Breach(`${path} is ${showValue(actual)}`);
  const [was, now] = [expected as SlotValues, actual as SlotValues];
  if (!Array.isArray(expected) && !ArrayBuffer.isView(expected)) {
    for (const name of Object.keys(was)) expectValue(was[name], now[name], `${path}.${name}`);
    return;
  }
  if (now.length !== was.length) throw new Breach(`${path} has ${now.length} elements, not ${was.length}`);
  for (let i = 0; i < Number(was.length); i++)
    if (!Object.is(was[i], now[i])) expectValue(was[i], now[i], `${path}[${i}]`);
}

async function isRefused(call: () => unknown): Promise<boolean> {
  try {
    await call();
    return false;
  } catch {
    return true;
  }
}

/** The wire's bytes decode to the message, and stay as they were. */
async function decodesTheWire(trial: MessageTrial): Promise<void> {
  const { codec, message, encoding, without } = trial;
  if (!codec.decode) return;
  const bytes = bytesOfTrial(trial);
  const given = insideLargerBuffer(bytes);
  expectValue(message, await codec.decode(given), "message");
  if (bytes.some((byte, i) => byte !== given[i])) throw new Breach("decode changed the bytes that it was given");
  if (encoding === "ros1" || without.includes("trailing-padding")) return;
  try {
    expectValue(message, await codec.decode(withTrailingPadding(bytes)), "message");
  } catch (cause) {
    throw new Breach(`with trailing padding, ${messageOf(cause)}`, { cause });
  }
}

/** A message encodes to the wire's bytes. In CDR, the byte order, the gaps and trailing padding are the writer's. */
async function encodesTheWire({ codec, slots, message, encoding }: MessageTrial): Promise<void> {
  if (!codec.encode || encoding === "cdr_big_endian") return;
  const given = structuredClone(message);
  const bytes = await codec.encode(given);
  expectValue(message, given, "after encode, message");
  const isCdr = encoding === "cdr";
  const expected = referenceBytes(slots, message, isCdr && bytes[1] === 0 ? "cdr_big_endian" : encoding);
  const padding = isCdr && bytes.length > expected.length ? -expected.length & 3 : 0;
  if (padding > 0 && bytes[3] === padding) expected[3] = padding;
  const at = expected.findIndex((byte, i) => byte !== GAP && byte !== bytes[i]);
  if (at >= 0 && at < bytes.length)
    throw new Breach(`byte ${at} is ${bytes[at]}, not ${expected[at]}, in ${showBytes(bytes)}`);
  if (bytes.length !== expected.length + padding)
    throw new Breach(`it wrote ${bytes.length} bytes, not ${expected.length}`);
}

/** A message is cut at each of so many bytes from its end, where a cut is hardest to see. */
const MOST_CUTS = 5;

/** A message that is cut short is refused, though more bytes follow it in its buffer. */
async function cutOffIsRefused(trial: MessageTrial): Promise<void> {
  const { codec, without } = trial;
  if (!codec.decode || without.includes("cut-off-checks")) return;
  const bytes = bytesOfTrial(trial);
  for (let end = bytes.length - 1; end >= Math.max(0, bytes.length - MOST_CUTS); end--) {
    if (await isRefused(() => codec.decode?.(bytes.subarray(0, end)))) continue;
    throw new Breach(`it read the first ${end} of ${bytes.length} bytes in silence`);
  }
}

/** Messages in which one member has an element or a byte more than its type allows. */
function* oversized(
  slots: readonly MemberSlot[],
  message: SlotValues,
): Generator<{ name: string; message: SlotValues; isFixed?: boolean }> {
  for (const { name, type, array, textBound } of slots) {
    const having = (value: unknown): SlotValues => ({ ...message, [name]: value });
    const elements = array ? Array.from(message[name] as unknown[]) : [message[name]];
    const withFirst = (first: unknown): SlotValues => having(array ? [first, ...elements.slice(1)] : first);
    if (elements.length === 0) continue;
    if (textBound !== undefined) yield { name, message: withFirst("s".repeat(textBound + 1)) };
    const most = array?.length ?? array?.bound;
    if (most !== undefined) {
      yield {
        name,
        message: having(arrayOf(type, Array(most + 1).fill(elements[0]))),
        isFixed: array?.length === most,
      };
    }
    for (const inner of typeof type === "string" ? [] : oversized(type, elements[0] as SlotValues)) {
      yield { ...inner, name: `${name}.${inner.name}`, message: withFirst(inner.message) };
    }
  }
}

/** A string or array that exceeds its bound or fixed length is neither written nor read. */
async function boundsAreKept(trial: MessageTrial): Promise<void> {
  const { codec, slots, without } = trial;
  if (without.includes("bound-checks")) return;
  for (const { name, message, isFixed } of oversized(slots, trial.message)) {
    if (codec.encode && !(await isRefused(() => codec.encode?.(message))))
      throw new Breach(`it wrote too long a ${name}`);
    if (isFixed || !codec.decode) continue;
    const bytes = bytesOfTrial({ ...trial, message });
    if (!(await isRefused(() => codec.decode?.(bytes)))) throw new Breach(`it read too long a ${name}`);
  }
}

/** The laws of a message codec, by name. */
export const MESSAGE_LAWS = { decodesTheWire, encodesTheWire, cutOffIsRefused, boundsAreKept };
