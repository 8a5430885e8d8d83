import { type DescField, type DescMessage, fromBinary, ScalarType } from "@bufbuild/protobuf";
import { FeatureSet_FieldPresence, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { Datatype, infoOf } from "../../datatype.js";
import { fail, messageOf, printable, quote } from "../../errors.js";
import { registryFor } from "./registry.js";
import type { NumberCoding, ProtoElement, ProtoMember, ProtoStruct } from "./schema.js";
import { standardFile } from "./standard.js";

const NUMBERS: Record<NumberCoding, Datatype> = {
  double: Datatype.FLOAT64,
  float: Datatype.FLOAT32,
  bool: Datatype.BOOL,
  int32: Datatype.INT32,
  sint32: Datatype.INT32,
  sfixed32: Datatype.INT32,
  uint32: Datatype.UINT32,
  fixed32: Datatype.UINT32,
  int64: Datatype.INT64,
  sint64: Datatype.INT64,
  sfixed64: Datatype.INT64,
  uint64: Datatype.UINT64,
  fixed64: Datatype.UINT64,
};

/** A type, from the bytes of a `FileDescriptorSet` or else the standard descriptors. Throws `unsupported`. */
export function protobufType(type: string, descriptors: Uint8Array | undefined): ProtoStruct {
  const name = type.replace(/^\./, "").replaceAll("/", ".");
  const isGiven = descriptors !== undefined && descriptors.length > 0;
  let root: DescMessage | undefined;
  try {
    const files = isGiven ? fromBinary(FileDescriptorSetSchema, descriptors).file : [standardFile()];
    root = registryFor(name, files).getMessage(name);
  } catch (error) {
    fail("unsupported", `its Protobuf descriptors cannot be read: ${printable(messageOf(error))}`);
  }
  if (root) return linkMessage(root, new Map());
  const lack = isGiven ? `do not declare ${quote(type)}` : "are missing, and it is not a standard type";
  return fail("unsupported", `its Protobuf descriptors ${lack}`);
}

type Linked = Map<DescMessage, ProtoStruct>;

function linkMessage(message: DescMessage, linked: Linked): ProtoStruct {
  const known = linked.get(message);
  if (known) return known;
  const struct = { name: message.typeName, members: [] as ProtoMember[], byNumber: new Map<number, ProtoMember>() };
  linked.set(message, struct);
  for (const field of message.fields) {
    const { name, number } = field;
    // On a plain object, this name would set the prototype.
    if (name === "__proto__") fail("unsupported", `${quote(name)} in ${struct.name} is no name for a member`);
    const isList = field.fieldKind === "list";
    const member: ProtoMember = {
      name,
      number,
      place: `${struct.name}.${name}`,
      element: field.fieldKind === "map" ? mapOf(field, linked) : elementOf(field, linked),
      isList,
      isPacked: isList && field.packed,
      isOptional: field.presence !== FeatureSet_FieldPresence.IMPLICIT,
      rivals: field.oneof?.fields.filter((other) => other !== field).map((other) => other.name) ?? [],
    };
    struct.members.push(member);
    struct.byNumber.set(number, member);
  }
  return struct;
}

function mapOf(field: DescField & { fieldKind: "map" }, linked: Linked): ProtoElement {
  const name = `${field.parent.typeName}.${field.name}`;
  const plain = { isList: false, isPacked: false, isOptional: false, rivals: [] };
  const members = [
    { ...plain, name: "key", number: 1, place: `a key of ${name}`, element: scalarOf(field.mapKey) },
    { ...plain, name: "value", number: 2, place: `a value of ${name}`, element: elementOf(field, linked) },
  ];
  return { kind: "map", entry: { name, members, byNumber: new Map(members.map((each) => [each.number, each])) } };
}

function elementOf(field: DescField, linked: Linked): ProtoElement {
  if (field.message) {
    return { kind: "struct", struct: linkMessage(field.message, linked), isGroup: field.delimitedEncoding };
  }
  if (!field.enum) return scalarOf(field.scalar as ScalarType);
  const values = new Map(field.enum.values.map(({ name, number }) => [name, number]));
  return { kind: "number", coding: "int32", info: infoOf(Datatype.INT32), enum: { name: field.enum.typeName, values } };
}

function scalarOf(scalar: ScalarType): ProtoElement {
  if (scalar === ScalarType.STRING) return { kind: "string" };
  if (scalar === ScalarType.BYTES) return { kind: "bytes" };
  const coding = ScalarType[scalar]?.toLowerCase() as NumberCoding | undefined;
  if (!coding) fail("unsupported", `its Protobuf descriptors have a field of the unknown type ${scalar}`);
  return { kind: "number", coding, info: infoOf(NUMBERS[coding]) };
}
