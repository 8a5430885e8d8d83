import type { TableColumn } from "../../codec/message-writers.js";
import type { TypeName } from "../../datatype.js";
import { checkLimit, type Limits } from "../../limits.js";
import type { ProtoStruct } from "../protobuf/schema.js";
import type { ValueType } from "./print-json.js";
import type { MessageMember, Struct } from "./schema.js";

/** A column of a table, and where a decoded message has its value. */
export interface MemberColumn extends TableColumn {
  readonly path: readonly string[];
  /** Where a definition gives it. */
  readonly element?: ValueType;
}

/** An array of a fixed length up to this, such as a covariance, has a column for each element. */
const MOST_SPREAD = 64;
/** In a message without a definition, what lies deeper stays JSON. */
const DEEPEST_PATH = 32;

function columnAt(path: readonly string[], rest: Omit<MemberColumn, "name" | "path">): MemberColumn {
  return { name: path.join(".") || "value", path, ...rest };
}

/** A column for each value of a type that is no struct. An array of structs is one column of JSON. */
export function columnsOfStruct(root: Struct, limits: Limits | undefined): MemberColumn[] {
  const columns: MemberColumn[] = [];
  let visited = 0;
  function visit({ element, length }: MessageMember, path: string[]): void {
    checkLimit("maxFields", Math.max(columns.length, ++visited), `the number of members in ${root.name}`, limits);
    if (element.kind === "struct") {
      if (length !== undefined) columns.push(columnAt(path, { type: "json", element }));
      else for (const member of element.struct.members) visit(member, [...path, member.name]);
      return;
    }
    const type = element.kind === "number" ? element.info.name : "string";
    if (length === undefined) columns.push(columnAt(path, { type }));
    else if (length !== "any" && length <= MOST_SPREAD) {
      for (let i = 0; i < length; i++) columns.push(columnAt([...path, `${i}`], { type }));
    } else columns.push(columnAt(path, type === "uint8" ? { type: "bytes" } : { type, isList: true, element }));
  }
  for (const member of root.members) visit(member, [member.name]);
  return columns;
}

/** The same for Protobuf. A map, and a message within one of its own type, are JSON too. */
export function columnsOfProtobuf(root: ProtoStruct, limits: Limits | undefined): MemberColumn[] {
  const columns: MemberColumn[] = [];
  let visited = 0;
  function visit(owners: readonly ProtoStruct[], outer: readonly string[]): void {
    for (const { name, element, isList } of owners[0].members) {
      checkLimit("maxFields", ++visited, `the number of members in ${root.name}`, limits);
      const path = [...outer, name];
      if (element.kind === "struct" && !isList && !owners.includes(element.struct))
        visit([element.struct, ...owners], path);
      else if (element.kind === "struct" || element.kind === "map" || (element.kind === "bytes" && isList)) {
        columns.push(columnAt(path, { type: "json", element }));
      } else
        columns.push(
          columnAt(path, { type: element.kind === "number" ? element.info.name : element.kind, isList, element }),
        );
    }
  }
  visit([root], []);
  return columns;
}

/** What a value is. An integer is `small` if a double holds it, and otherwise has the only type that does. */
type Kind = "bool" | "string" | "bytes" | "json" | "object" | "float" | `${"small" | "large"} ${Sign}` | "uint64";
type Sign = "positive" | "negative";

/** What has been seen at one place of the messages. */
interface Seen {
  readonly kinds: Set<Kind>;
  readonly members: Map<string, Seen>;
}

/** Finds the columns of messages that have no definition, such as JSON, from their values. */
export class ColumnSurvey {
  readonly #root: Seen = { kinds: new Set(), members: new Map() };
  readonly #limits: Limits | undefined;
  #places = 0;

  constructor(limits: Limits | undefined) {
    this.#limits = limits;
  }

  add(value: unknown, seen = this.#root, depth = 0): void {
    if (value === null || value === undefined) return;
    const kind = depth < DEEPEST_PATH ? kindOf(value) : "json";
    seen.kinds.add(kind);
    for (const [name, member] of kind === "object" ? Object.entries(value) : []) {
      if (!seen.members.has(name)) {
        checkLimit("maxFields", ++this.#places, "the number of members in the messages", this.#limits);
        seen.members.set(name, { kinds: new Set(), members: new Map() });
      }
      this.add(member, seen.members.get(name), depth + 1);
    }
  }

  /** Values that no one type holds make a column of JSON. */
  columns({ kinds, members } = this.#root, path: string[] = []): MemberColumn[] {
    if (kinds.size === 0 && path.length === 0) return [];
    if (kinds.size === 1 && kinds.has("object")) {
      return [...members].flatMap(([name, seen]) => this.columns(seen, [...path, name]));
    }
    const [type] = HOLDERS.find(([, held]) => [...kinds].every((kind) => held.includes(kind))) ?? (["json"] as const);
    return [columnAt(path, { type })];
  }
}

const HOLDERS: [TypeName | "string" | "bytes", Kind[]][] = [
  ["string", ["string"]],
  ["bool", ["bool"]],
  ["bytes", ["bytes"]],
  ["int64", ["small positive", "small negative", "large positive", "large negative"]],
  ["uint64", ["small positive", "large positive", "uint64"]],
  ["float64", ["small positive", "small negative", "float"]],
];

function kindOf(value: NonNullable<unknown>): Kind {
  if (typeof value === "boolean") return "bool";
  if (typeof value === "string") return "string";
  if (typeof value === "number") {
    return !Number.isSafeInteger(value) || Object.is(value, -0)
      ? "float"
      : `small ${value < 0 ? "negative" : "positive"}`;
  }
  if (typeof value === "bigint") {
    if (BigInt.asIntN(64, value) === value) return `large ${value < 0 ? "negative" : "positive"}`;
    return BigInt.asUintN(64, value) === value ? "uint64" : "json";
  }
  if (value instanceof Uint8Array) return "bytes";
  return Array.isArray(value) || ArrayBuffer.isView(value) ? "json" : "object";
}
