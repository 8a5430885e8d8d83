import { formatFloat64, shortestFloat32 } from "../../bytes/decimal.js";
import type { Channel } from "../../codec/container.js";
import { fail } from "../../errors.js";
import type { ProtoElement } from "../protobuf/schema.js";
import { resolveChannel } from "./resolve.js";
import type { ElementType } from "./schema.js";

const LONGEST_WHOLE_BYTES = 64;
const SHOWN_BYTES = 16;
/** No definition bounds the depth of a JSON message, and the stack must hold it. */
const DEEPEST_NESTING = 500;

/**
 * A function from a channel's decoded messages to one line of JSON. 64-bit integers, NaN and infinities are strings. Unless
 * `whole`, a long byte array is `{ length, first }`.
 */
export async function jsonPrinter(channel: Channel, whole: boolean): Promise<(message: unknown) => string> {
  const root = await rootOf(channel);
  return (message) => printValue(message, root, whole, 0);
}

/** What a value is known to be. A JSON channel's values have no such type. */
export type ValueType = ElementType | ProtoElement | undefined;

async function rootOf(channel: Channel): Promise<ValueType> {
  if (channel.encoding === "json") return undefined;
  if (channel.encoding === "protobuf") {
    return { kind: "struct", struct: (await import("../protobuf/channel.js")).protobufTypeOf(channel) };
  }
  // The newest layout has every member of the older ones.
  return { kind: "struct", struct: (await resolveChannel(channel)).layouts[0] };
}

function typeOfMember(owner: ValueType, name: string): ValueType {
  if (owner?.kind === "map") return owner.entry.members[1].element;
  return owner?.kind === "struct" ? owner.struct.members.find((member) => member.name === name)?.element : undefined;
}

/** One value of a message as JSON. `element` is its type or that of its items, where that is known. */
export function printValue(value: unknown, element: ValueType, whole: boolean, depth: number): string {
  if (depth > DEEPEST_NESTING) fail("limit", `the message is nested over ${DEEPEST_NESTING} values deep`);
  if (typeof value === "number")
    return printNumber(value, element?.kind === "number" && element.info.name === "float32");
  if (typeof value === "bigint") return `"${value}"`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (value instanceof Uint8Array || value instanceof Int8Array) {
    if (whole || value.length <= LONGEST_WHOLE_BYTES) return `[${value.join()}]`;
    return `{"length":${value.length},"first":[${value.subarray(0, SHOWN_BYTES).join()}]}`;
  }
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return `[${Array.from(value as ArrayLike<unknown>, (item) => printValue(item, element, whole, depth + 1)).join()}]`;
  }
  const pairs = Object.entries(value).map(
    ([name, item]) => `${JSON.stringify(name)}:${printValue(item, typeOfMember(element, name), whole, depth + 1)}`,
  );
  return `{${pairs.join()}}`;
}

function printNumber(value: number, isFloat32: boolean): string {
  if (!Number.isFinite(value)) return `"${value}"`;
  return formatFloat64(isFloat32 && value !== 0 ? Number(shortestFloat32(value)) : value);
}
