import type { Profile } from "../../codec/options.js";
import { type DatatypeInfo, findDatatype, infoOf, type TypeName } from "../../datatype.js";
import { fail, quote } from "../../errors.js";

/** One line of a definition that takes room in a message. */
export interface DeclaredMember {
  readonly name: string;
  /** As written: `"byte"` and `"int8"` give different MD5 sums. */
  readonly type: string;
  /** An array's length. A single value has none. */
  readonly length?: number | "any";
  readonly maxLength?: number;
  readonly maxTextLength?: number;
  /** In the syntax of a ROS 2 `.msg` file. */
  readonly defaultText?: string;
}

/** A named value. Its text is as written, but a string has no quotes. */
export interface Constant {
  readonly name: string;
  readonly type: string;
  readonly text: string;
}

/** A message type whose members name their types. */
export interface Declaration {
  /** `"package/Name"`. */
  readonly name: string;
  readonly members: readonly DeclaredMember[];
  readonly constants: readonly Constant[];
}

/** What one element of a member is. */
export type ElementType =
  | { readonly kind: "number"; readonly info: DatatypeInfo }
  | { readonly kind: "string" | "wstring" }
  | { readonly kind: "struct"; readonly struct: Struct };

/** A member whose type has been looked up. */
export interface MessageMember extends DeclaredMember {
  readonly element: ElementType;
  /** `"std_msgs/Header.seq"`, for errors. */
  readonly place: string;
}

/** A message type with all that it depends on. */
export interface Struct extends Declaration {
  readonly members: readonly MessageMember[];
}

/** Finds the declaration of a `"package/Name"`. */
export type Lookup = (name: string) => Declaration | undefined;

const DEEPEST_NESTING = 100;
const NAME = /^[A-Za-z]\w*$/;

/** A type as `"package/Name"`, without `/msg/`, `/srv/` or `/action/`. */
export function plainName(type: string): string {
  return type.replaceAll("::", "/").replace(/\/(?:msg|srv|action)\//, "/");
}

/** The element of a built-in type other than a time. `byte` is signed in ROS 1 alone. */
export function primitiveOf(type: string, profile: Profile): ElementType | undefined {
  if (type === "string" || (type === "wstring" && profile === "ros2")) return { kind: type };
  const name = type === "char" ? "uint8" : type === "byte" ? (profile === "ros1" ? "int8" : "uint8") : type;
  const datatype = findDatatype((info) => info.name === name);
  return datatype && { kind: "number", info: infoOf(datatype) };
}

function timeStruct(name: string, members: Record<string, TypeName>): Struct {
  const declared = Object.entries(members).map(([member, type]) => ({ name: member, type }));
  return structOf({ name, members: declared, constants: [] }, ({ type }) => primitiveOf(type, "ros1") as ElementType);
}

/** The time and the duration of each ROS. */
export const TIMES: Record<Profile, readonly Struct[]> = {
  ros1: [
    timeStruct("time", { sec: "uint32", nsec: "uint32" }),
    timeStruct("duration", { sec: "int32", nsec: "int32" }),
  ],
  ros2: [
    timeStruct("builtin_interfaces/Time", { sec: "int32", nanosec: "uint32" }),
    timeStruct("builtin_interfaces/Duration", { sec: "int32", nanosec: "uint32" }),
  ],
};

/** A declaration with an element for each member. */
export function structOf<M extends DeclaredMember>(
  declaration: Declaration & { members: readonly M[] },
  elementOf: (member: M) => ElementType,
): Struct {
  const { name, constants } = declaration;
  const seen = new Set<string>();
  const members = (declaration.members as readonly M[]).map((member): MessageMember => {
    if (!NAME.test(member.name)) fail("unsupported", `${quote(member.name)} in ${name} is no name for a member`);
    if (seen.has(member.name)) fail("unsupported", `${name} has two members named ${quote(member.name)}`);
    seen.add(member.name);
    const element = elementOf(member);
    const type = element.kind === "struct" ? element.struct.name : member.type;
    return { ...member, type, element, place: `${name}.${member.name}` };
  });
  return { name, members, constants };
}

/** Looks up every type that a declaration depends on. */
export function link(root: Declaration, lookup: Lookup, profile: Profile): Struct {
  const linked = new Map<Declaration, Struct>();
  // The levels below each linked type: it is not visited again, but counts in full wherever it is used.
  const heights = new Map<Struct | undefined, number>();
  const find = ({ type, name }: DeclaredMember, owner: string): Declaration => {
    const local = `${owner.split("/")[0]}/${type}`;
    const header = profile === "ros1" ? ["std_msgs/Header"] : [local, "std_msgs/Header"];
    const names = type.includes("/") ? [plainName(type)] : type === "Header" ? header : [local, type];
    return (
      names.map(lookup).find(Boolean) ??
      fail("unsupported", `${owner}.${name} is of type ${quote(type)}, which is neither defined nor standard`)
    );
  };
  const visit = (declaration: Declaration, path: readonly Declaration[]): Struct => {
    const { name } = declaration;
    if (!/^\w+(\/\w+)*$/.test(name)) fail("unsupported", `${quote(name)} is no name for a type`);
    if (path.includes(declaration)) fail("unsupported", `${name} contains itself`);
    const known = linked.get(declaration);
    const depth = path.length + (heights.get(known) ?? 0);
    if (depth > DEEPEST_NESTING) fail("unsupported", `${name} is nested over ${DEEPEST_NESTING} types deep`);
    if (known) return known;
    const struct = structOf(declaration, (member: DeclaredMember) => {
      const { type } = member;
      // Some writers use ROS 1's names for times in ROS 2, and some call `nanosec` otherwise.
      const time = TIMES[profile].find((each, i) => each.name === plainName(type) || TIMES.ros1[i].name === type);
      return (
        primitiveOf(type, profile) ?? {
          kind: "struct",
          struct: time ?? visit(find(member, name), [...path, declaration]),
        }
      );
    });
    linked.set(declaration, struct);
    const below = struct.members.map(({ element }) =>
      element.kind === "struct" ? 1 + (heights.get(element.struct) ?? 0) : 0,
    );
    heights.set(
      struct,
      below.reduce((a, b) => Math.max(a, b), 0),
    );
    return struct;
  };
  return visit(root, []);
}

/** A type and those that it depends on, each once, in the order of their first use. */
export function structsOf(root: Struct, found = new Set<Struct>()): Set<Struct> {
  found.add(root);
  for (const { element } of root.members) {
    if (element.kind === "struct" && !found.has(element.struct)) structsOf(element.struct, found);
  }
  return found;
}

/** Whether two types have the same members all the way down. Constants, bounds and defaults do not count. */
export function sameLayout(a: Struct, b: Struct): boolean {
  const same = ({ name, length, element }: MessageMember, other: MessageMember): boolean => {
    if (name !== other.name || length !== other.length) return false;
    if (element.kind === "struct")
      return other.element.kind === "struct" && sameLayout(element.struct, other.element.struct);
    if (element.kind === "number") return other.element.kind === "number" && element.info === other.element.info;
    return element.kind === other.element.kind;
  };
  return a.members.length === b.members.length && a.members.every((member, i) => same(member, b.members[i]));
}
