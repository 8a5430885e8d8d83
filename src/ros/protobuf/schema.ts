import type { DatatypeInfo } from "../../datatype.js";

/** The numeric types of Protobuf. Each is also the name of the methods that read and write it. */
export type NumberCoding =
  "double" | "float" | "bool" | `${"" | "u" | "s"}int${32 | 64}` | `${"" | "s"}fixed${32 | 64}`;

/** What one value of a field is. */
export type ProtoElement =
  | {
      readonly kind: "number";
      readonly coding: NumberCoding;
      readonly info: DatatypeInfo;
      readonly enum?: { readonly name: string; readonly values: ReadonlyMap<string, number> };
    }
  | { readonly kind: "string" }
  | { readonly kind: "bytes" }
  /** A group ends in a tag, where any other message starts with its length. */
  | { readonly kind: "struct"; readonly struct: ProtoStruct; readonly isGroup?: boolean }
  /** On the wire a map is a list of entries, whose members are a key and a value. */
  | { readonly kind: "map"; readonly entry: ProtoStruct };

/** A field of a Protobuf message. */
export interface ProtoMember {
  /** As its `.proto` file spells it. */
  readonly name: string;
  readonly number: number;
  /** `"foxglove.Pose.position"`, for errors. */
  readonly place: string;
  readonly element: ProtoElement;
  readonly isList: boolean;
  readonly isPacked: boolean;
  /** Whether it can be absent, which is then not the same as zero. */
  readonly isOptional: boolean;
  /** The other members of its `oneof`. */
  readonly rivals: readonly string[];
}

/** A Protobuf message type. It may contain itself. */
export interface ProtoStruct {
  readonly name: string;
  readonly members: readonly ProtoMember[];
  readonly byNumber: ReadonlyMap<number, ProtoMember>;
}

/** The key of the bytes of a message's fields that its type lacks. They are written back with it. */
export const UNKNOWN_FIELDS: unique symbol = Symbol("unknown fields");

/** As deep as Google's own parsers go. */
export const DEEPEST_NESTING = 100;

/** The kinds of records on the wire, by their numbers: protobuf.dev/programming-guides/encoding. */
export const WIRE_TYPES = { varint: 0, fixed64: 1, sized: 2, startGroup: 3, endGroup: 4, fixed32: 5 } as const;

/** The kind of record that holds one such value. */
export function wireTypeOf(element: ProtoElement): number {
  if (element.kind !== "number") {
    return element.kind === "struct" && element.isGroup ? WIRE_TYPES.startGroup : WIRE_TYPES.sized;
  }
  if (element.coding === "bool" || element.coding.includes("int")) return WIRE_TYPES.varint;
  return element.info.size === 8 ? WIRE_TYPES.fixed64 : WIRE_TYPES.fixed32;
}

/** Whether two types have the same name and decode to objects of the same shape. */
export function sameFields(a: ProtoStruct, b: ProtoStruct, assumed = new Map<ProtoStruct, ProtoStruct>()): boolean {
  if (a === b || assumed.get(a) === b) return true;
  if (a.name !== b.name || a.members.length !== b.members.length) return false;
  assumed.set(a, b);
  return a.members.every(({ name, isList, isOptional, element }, i) => {
    const { element: other, ...member } = b.members[i];
    if (name !== member.name || isList !== member.isList || isOptional !== member.isOptional) return false;
    if (element.kind === "number") return other.kind === "number" && element.info === other.info;
    if (element.kind === "struct") return other.kind === "struct" && sameFields(element.struct, other.struct, assumed);
    if (element.kind === "map") return other.kind === "map" && sameFields(element.entry, other.entry, assumed);
    return element.kind === other.kind;
  });
}
