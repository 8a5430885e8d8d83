import type { CloudHeader } from "../../cloud.js";
import type { Profile } from "../../codec/options.js";
import { typeNameOf } from "../../datatype.js";
import { fail, printable, quote } from "../../errors.js";
import { pointType } from "../../typed/point-type.js";
import { type ProtoElement, type ProtoStruct, sameFields } from "../protobuf/schema.js";
import { constantValue } from "./constants.js";
import { type ElementType, type Struct, sameLayout, TIMES } from "./schema.js";

/** Gathers TypeScript declarations, and keeps their names apart. */
export class TypeScriptModule {
  readonly #blocks: string[] = [];
  readonly #taken = new Set(["Topics", "pointType", "Record"]);
  readonly #interfaces: { struct: Struct; name: string }[] = [];
  readonly #protobufs: { struct: ProtoStruct; name: string }[] = [];
  readonly #enums = new Set<string>();
  #hasPointTypes = false;

  get text(): string {
    return [...(this.#hasPointTypes ? ['import { pointType } from "pointfield";'] : []), ...this.#blocks].join("\n\n");
  }

  /** Declares what the decoder gives for a type and its dependencies, and returns its name. */
  addStruct(struct: Struct, profile: Profile): string {
    const known = this.#interfaces.find((each) => each.struct.name === struct.name && sameLayout(each.struct, struct));
    if (known) return known.name;
    const members = struct.members.map(({ name, element, length }) => {
      const single = element.kind === "struct" ? this.addStruct(element.struct, profile) : primitiveType(element);
      return `${key(name)}: ${length === undefined ? single : listType(element, single)};`;
    });
    const name = this.#claim(TIMES.ros1.includes(struct) ? `ros1_${struct.name}` : withPackage(struct.name));
    this.#interfaces.push({ struct, name });
    this.#declareMembers(name, members);
    this.#declareConstants(name, new Map(struct.constants.map((each) => [each.name, constantValue(each, profile)])));
    return name;
  }

  /** The same for a Protobuf type. The values of its enums are constants under the enum's name. */
  addProtobuf(struct: ProtoStruct): string {
    const known = this.#protobufs.find((each) => sameFields(each.struct, struct));
    if (known) return known.name;
    // The name comes first, since a type may contain itself.
    const name = this.#claim(withPackage(struct.name));
    this.#protobufs.push({ struct, name });
    const members = struct.members.map(({ name, element, isList, isOptional }) => {
      const single = this.#protobufType(element);
      return `${key(name)}${isOptional ? "?" : ""}: ${isList ? listType(element, single) : single};`;
    });
    this.#declareMembers(name, members);
    return name;
  }

  /** Declares `Topics`, which gives each topic's message the union of these types. */
  addTopics(topics: ReadonlyMap<string, ReadonlySet<string>>): void {
    const members = [...topics].map(([topic, types]) => `${literal(topic)}: ${[...types].join(" | ")};`);
    this.#blocks.push(`export interface Topics ${braces(members)}`);
  }

  /** Declares the point type that matches a cloud exactly, named after a file or topic: `/os/points` gives `OsPointsPoint`. */
  addPointType(source: string, { fields, pointStep }: CloudHeader): void {
    const twice = fields.find(({ name }, i) => fields.findIndex((other) => other.name === name) < i);
    if (twice) fail("unsupported", `no point type can have two fields named ${quote(twice.name)}`);
    const members = fields.map(
      ({ name, datatype, count, offset }) => [name, { type: typeNameOf(datatype), count, offset }] as const,
    );
    // Whatever the generated call would throw is thrown now.
    pointType(Object.fromEntries(members), { pointStep });
    const lines = members.map(
      ([name, { type, count, offset }]) =>
        `${valueKey(name)}: { type: "${type}", ${count === 1 ? "" : `count: ${count}, `}offset: ${offset} },`,
    );
    const words = source.split(/[^A-Za-z\d]+/).map((word) => word.charAt(0).toUpperCase() + word.slice(1));
    const name = this.#claim(`${words.join("")}Point`);
    this.#blocks.push(`export const ${name} = pointType(${braces(lines)}, { pointStep: ${pointStep} });`);
    this.#hasPointTypes = true;
  }

  #protobufType(element: ProtoElement): string {
    if (element.kind === "struct") return this.addProtobuf(element.struct);
    if (element.kind === "map") return `Record<string, ${this.#protobufType(element.entry.members[1].element)}>`;
    const names = element.kind === "number" ? element.enum : undefined;
    if (names && !this.#enums.has(names.name)) {
      this.#enums.add(names.name);
      this.#declareConstants(this.#claim(withPackage(names.name)), names.values);
    }
    return primitiveType(element);
  }

  #declareMembers(name: string, members: readonly string[]): void {
    this.#blocks.push(
      members.length > 0
        ? `export interface ${name} ${braces(members)}`
        : `export type ${name} = Record<string, never>;`,
    );
  }

  #declareConstants(name: string, values: ReadonlyMap<string, unknown>): void {
    const constants = [...values]
      .filter(([, value]) => value !== undefined)
      .map(([constant, value]) => `${valueKey(constant)}: ${literal(value)},`);
    if (constants.length > 0) this.#blocks.push(`export const ${name} = ${braces(constants)} as const;`);
  }

  #claim(wanted: string): string {
    const identifier = wanted.replace(/\W/g, "_").replace(/^\d/, "_$&");
    let name = identifier;
    for (let i = 2; this.#taken.has(name); i++) name = `${identifier}_${i}`;
    this.#taken.add(name);
    return name;
  }
}

// With its package in front, a name is neither a keyword nor a global.
function withPackage(name: string): string {
  return name.replace(/^\w+$/, "msg/$&");
}

function primitiveType(element: ElementType | ProtoElement): string {
  if (element.kind !== "number") return element.kind === "bytes" ? "Uint8Array" : "string";
  const { name } = element.info;
  return name === "bool" ? "boolean" : name.endsWith("int64") ? "bigint" : "number";
}

function listType(element: ElementType | ProtoElement, single: string): string {
  return element.kind === "number" && element.info.name !== "bool" ? element.info.array.name : `${single}[]`;
}

function braces(lines: readonly string[]): string {
  return `{\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

function literal(value: unknown): string {
  if (typeof value === "string") return printable(JSON.stringify(value));
  return typeof value === "bigint" ? `${value}n` : String(value);
}

function key(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : literal(name);
}

// Written plainly, this one key would set the object's prototype.
function valueKey(name: string): string {
  return name === "__proto__" ? `[${literal(name)}]` : key(name);
}
