import { fail, quote } from "../../src/errors.js";
import type { MessageType } from "../../src/ros/messages/message-type.js";
import type { Wire } from "../../src/ros/wire.js";

// The laws judge pointfield's own codec too, so they read a definition with none of its code.

/** Something of messages that a codec may lack. */
export type MessageFeature =
  | "int64"
  | "bounds"
  | "empty-types"
  | "non-ascii"
  | "big-endian"
  | "trailing-padding"
  | "cut-off-checks"
  | "bound-checks";

/** Every feature of messages. */
export const MESSAGE_FEATURES: readonly MessageFeature[] = [
  ...(["int64", "bounds", "empty-types", "non-ascii", "big-endian", "trailing-padding"] as const),
  ...(["cut-off-checks", "bound-checks"] as const),
];

/** The array that holds each type of number. */
export const NUMBERS = {
  ...{ int8: Int8Array, uint8: Uint8Array, int16: Int16Array, uint16: Uint16Array, int32: Int32Array },
  ...{
    uint32: Uint32Array,
    int64: BigInt64Array,
    uint64: BigUint64Array,
    float32: Float32Array,
    float64: Float64Array,
  },
};

/** The name of a type of number. */
export type NumberName = keyof typeof NUMBERS;

/** One member of a message type. */
export interface MemberSlot {
  name: string;
  type: NumberName | "bool" | "string" | MemberSlot[];
  /** The most bytes of a string. */
  textBound?: number;
  /** With a `length` it is fixed, and with a `bound` it has at most so many elements. */
  array?: { length?: number; bound?: number };
}

/** A message, or a part of one that is of a message type. */
export type SlotValues = Record<string, unknown>;

/** What stands between the types of a definition. */
export const DIVIDER = `${"=".repeat(80)}\n`;

const MEMBER = /^([\w/]+)(?:<=(\d+))?(\[(<=)?(\d*)\])?\s+(\w+)\s*(=)?/;
const shortName = (type: string): string => type.replace("/msg/", "/");

function builtIn(type: string, wire: Wire): MemberSlot["type"] | undefined {
  if (Object.hasOwn(NUMBERS, type) || type === "bool" || type === "string") return type as MemberSlot["type"];
  if (type === "byte" || type === "char") return type === "byte" && wire === "ros1" ? "int8" : "uint8";
  if (wire !== "ros1" || (type !== "time" && type !== "duration")) return undefined;
  return ["sec", "nsec"].map((name) => ({ name, type: type === "time" ? "uint32" : "int32" }));
}

/** The members of a type whose definition is `.msg` text, with that of every type that it uses. */
export function slotsOf({ type, definition, wire }: MessageType): MemberSlot[] {
  if (typeof definition !== "string" || (wire !== "ros1" && wire !== "cdr")) {
    return fail("bad-argument", `${quote(type)} needs a \`definition\` of .msg text, and the \`wire\` ros1 or cdr`);
  }
  const [own, ...others] = definition.split(/^={3,}\s*\nMSG: */m);
  const texts = new Map(others.map((text) => [shortName(text.split(/\s/, 1)[0]), text.replace(/.*/, "")]));

  function parse(text: string, path: readonly string[]): MemberSlot[] {
    const owner = path[path.length - 1];
    const lines = text.split("\n").map((line) => line.replace(/#.*/s, "").trim());
    return lines.filter(Boolean).flatMap((line): MemberSlot[] => {
      const [, used, textBound, brackets, isBounded, size, name, isConstant] =
        MEMBER.exec(line) ?? fail("bad-argument", `in ${owner}, ${quote(line)} is no member of a .msg definition`);
      if (isConstant) return [];
      const array = brackets ? (size ? { [isBounded ? "bound" : "length"]: Number(size) } : {}) : undefined;
      const known = builtIn(used, wire as Wire);
      if (known) return [{ name, type: known, array, textBound: textBound ? Number(textBound) : undefined }];
      const local = used === "Header" && texts.has("std_msgs/Header") ? "std_msgs" : owner.split("/")[0];
      const full = used.includes("/") ? shortName(used) : `${local}/${used}`;
      if (path.includes(full)) fail("bad-argument", `${full} contains itself`);
      const inner = texts.get(full) ?? fail("bad-argument", `the definition lacks ${used}, which ${owner} uses`);
      return [{ name, type: parse(inner, [...path, full]), array }];
    });
  }
  return parse(own, [shortName(type)]);
}
