import { BinaryWriter } from "@bufbuild/protobuf/wire";
import { encodeText } from "../../bytes/text.js";
import { Datatype, infoOf } from "../../datatype.js";
import { fail, quote } from "../../errors.js";
import { checkedNumber, checkMembers, isList, refuse } from "../check-value.js";
import {
  DEEPEST_NESTING,
  type ProtoElement,
  type ProtoMember,
  type ProtoStruct,
  UNKNOWN_FIELDS,
  WIRE_TYPES,
  wireTypeOf,
} from "./schema.js";

/** A message object in Protobuf. It takes what the reader gives, and any member may be left out. */
export function writeProtobuf(struct: ProtoStruct, message: unknown): Uint8Array {
  const writer = new BinaryWriter();
  writeFields(writer, struct, message, "message", 0);
  return writer.finish();
}

function writeFields(writer: BinaryWriter, struct: ProtoStruct, message: unknown, path: string, depth: number): void {
  if (depth > DEEPEST_NESTING) fail("limit", `${struct.name} is nested over ${DEEPEST_NESTING} messages deep`);
  checkMembers(struct, message, path);
  const given = (name: string): unknown => (Object.hasOwn(message, name) ? Reflect.get(message, name) : undefined);
  for (const member of struct.members) {
    if (given(member.name) == null) continue;
    const rival = member.rivals.find((name) => given(name) != null);
    if (rival) fail("bad-argument", `${path} has both ${member.name} and ${rival}, which are of one oneof`);
    writeMember(writer, member, given(member.name), `${path}.${member.name}`, depth);
  }
  for (const record of Reflect.get(message, UNKNOWN_FIELDS) ?? []) writer.raw(record);
}

function writeMember(writer: BinaryWriter, member: ProtoMember, value: unknown, path: string, depth: number): void {
  const { element, number } = member;
  if (element.kind === "map") {
    if (value instanceof Map || isList(value) || typeof value !== "object") refuse(path, "a plain object", value);
    const [keys, values] = element.entry.members;
    for (const [key, item] of Object.entries(value as object)) {
      writer.tag(number, WIRE_TYPES.sized).fork();
      writeRecord(writer, keys, keyOf(keys.element, key), `a key of ${path}`, depth);
      writeRecord(writer, values, item, `${path}[${quote(key)}]`, depth);
      writer.join();
    }
  } else if (!member.isList) {
    if (member.isOptional || !isZero(element, value)) writeRecord(writer, member, value, path, depth);
  } else if (!isList(value)) refuse(path, "an array", value);
  else if (member.isPacked && value.length > 0) {
    writer.tag(number, WIRE_TYPES.sized).fork();
    for (let i = 0; i < value.length; i++) writePrimitive(writer, element, value[i], `${path}[${i}]`);
    writer.join();
  } else for (let i = 0; i < value.length; i++) writeRecord(writer, member, value[i], `${path}[${i}]`, depth);
}

function writeRecord(writer: BinaryWriter, member: ProtoMember, value: unknown, path: string, depth: number): void {
  const { element, number } = member;
  writer.tag(number, wireTypeOf(element));
  if (element.kind !== "struct") writePrimitive(writer, element, value, path);
  else if (element.isGroup) {
    writeFields(writer, element.struct, value, path, depth + 1);
    writer.tag(number, WIRE_TYPES.endGroup);
  } else {
    writeFields(writer.fork(), element.struct, value, path, depth + 1);
    writer.join();
  }
}

function writePrimitive(writer: BinaryWriter, element: ProtoElement, value: unknown, path: string): void {
  if (element.kind === "number") {
    const number = checkedNumber(element.info, value, path);
    if (element.coding === "bool") writer.bool(number === 1);
    else writer[element.coding](number as number);
  } else if (element.kind === "string") {
    writer.bytes(typeof value === "string" ? encodeText(value) : refuse(path, "a string", value));
  } else if (value instanceof Uint8Array) writer.bytes(value);
  else if (!isList(value)) refuse(path, "bytes", value);
  else {
    const uint8 = infoOf(Datatype.UINT8);
    writer.bytes(Uint8Array.from(value, (byte, i) => Number(checkedNumber(uint8, byte, `${path}[${i}]`))));
  }
}

/** Whether a value is what an absent field stands for. One of another type is not, so that it gets refused. */
function isZero(element: ProtoElement, value: unknown): boolean {
  if (element.kind !== "number") return element.kind === "string" ? value === "" : isList(value) && value.length === 0;
  return element.coding === "bool" ? value === false : Object.is(value, 0) || value === 0n;
}

/** An object's keys are text, whatever those of the map are. */
function keyOf(element: ProtoElement, key: string): unknown {
  if (element.kind !== "number") return key;
  if (key === "true" || key === "false") return key === "true";
  return /^-?\d+$/.test(key) ? BigInt(key) : key;
}
