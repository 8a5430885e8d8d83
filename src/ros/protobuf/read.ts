import { BinaryReader } from "@bufbuild/protobuf/wire";
import { decodeText } from "../../bytes/text.js";
import { fail, messageOf, PointfieldError } from "../../errors.js";
import {
  DEEPEST_NESTING,
  type ProtoElement,
  type ProtoMember,
  type ProtoStruct,
  UNKNOWN_FIELDS,
  WIRE_TYPES,
  wireTypeOf,
} from "./schema.js";

// The package reads the descriptors and each value, but its `fromBinary` is not used. That reads a field as its
// declared type whatever the wire says, lets a value run past the end of its message, and names no place in an error.

type Fields = Record<string, unknown> & { [UNKNOWN_FIELDS]?: Uint8Array[] };

/** A Protobuf message as a plain object. Its `bytes` fields are views of `data`. */
export function readProtobuf(struct: ProtoStruct, data: Uint8Array): Record<string, unknown> {
  return new ProtobufReader(data).message(struct);
}

class ProtobufReader {
  readonly #data: Uint8Array;
  readonly #reader: BinaryReader;
  #depth = 0;

  constructor(data: Uint8Array) {
    this.#data = data;
    this.#reader = new BinaryReader(data);
  }

  message(struct: ProtoStruct): Fields {
    return finish(struct, this.#fields(struct, {}, this.#data.length));
  }

  /** Adds the records up to `end`, or up to the end of the `group` of that number, to what `fields` has. */
  #fields(struct: ProtoStruct, fields: Fields, end: number, group?: number): Fields {
    const reader = this.#reader;
    if (this.#depth++ > DEEPEST_NESTING) {
      fail("limit", `${struct.name} at byte ${reader.pos} is nested over ${DEEPEST_NESTING} messages deep`);
    }
    while (reader.pos < end || group !== undefined) {
      const start = reader.pos;
      let [number, wireType] = [0, 0];
      try {
        if (start >= end) throw new RangeError();
        [number, wireType] = reader.tag();
        if (wireType === WIRE_TYPES.endGroup && number === group) break;
        const member = struct.byNumber.get(number);
        if (member) this.#member(member, wireType, fields, end);
        else {
          reader.skip(wireType, number);
          fields[UNKNOWN_FIELDS] ??= [];
          fields[UNKNOWN_FIELDS].push(this.#data.subarray(start, reader.pos));
        }
        if (reader.pos > end) throw new RangeError();
      } catch (error) {
        if (error instanceof PointfieldError) throw error;
        const owner = struct.byNumber.get(number)?.place ?? struct.name;
        const place = `${owner}${number ? ` (field ${number})` : ""} at byte ${start}`;
        if (error instanceof RangeError) fail("truncated", `${place} runs past the end of what holds it`);
        fail("bad-data", `${place} cannot be read: ${messageOf(error)}`);
      }
    }
    this.#depth--;
    return fields;
  }

  #member(member: ProtoMember, wireType: number, fields: Fields, end: number): void {
    const { name, element, isList } = member;
    const isPacked = isList && element.kind === "number" && wireType === WIRE_TYPES.sized;
    const expected = wireTypeOf(element);
    if (wireType !== expected && !isPacked) throw new Error(`its wire type is ${wireType}, not ${expected}`);
    const earlier = Object.hasOwn(fields, name) ? fields[name] : undefined;
    if (!isList && element.kind !== "map") {
      for (const rival of member.rivals) delete fields[rival];
      fields[name] = this.#value(member, end, earlier);
      return;
    }
    const items = (earlier ?? []) as unknown[];
    fields[name] = items;
    if (!isPacked) {
      items.push(this.#value(member, end));
      return;
    }
    const packedEnd = this.#endOfSized(end);
    while (this.#reader.pos < packedEnd) items.push(this.#reader[element.coding]());
    if (this.#reader.pos > packedEnd) throw new RangeError();
  }

  /** A message that comes twice is merged into the `earlier` one. */
  #value({ element, number }: ProtoMember, end: number, earlier: unknown = {}): unknown {
    switch (element.kind) {
      case "number":
        return this.#reader[element.coding]();
      case "string":
        return decodeText(this.#bytes(end));
      case "bytes":
        return this.#bytes(end);
      case "map":
        return this.#fields(element.entry, {}, this.#endOfSized(end));
      case "struct":
        return element.isGroup
          ? this.#fields(element.struct, earlier as Fields, end, number)
          : this.#fields(element.struct, earlier as Fields, this.#endOfSized(end));
    }
  }

  #endOfSized(limit: number): number {
    const start = this.#reader.pos;
    const end = this.#reader.uint32() + this.#reader.pos;
    // The package drops the bits above 32, which start in the fifth byte.
    if (end > limit || (this.#reader.pos > start + 4 && this.#data[start + 4] > 0x0f)) throw new RangeError();
    return end;
  }

  #bytes(limit: number): Uint8Array {
    const end = this.#endOfSized(limit);
    const bytes = this.#data.subarray(this.#reader.pos, end);
    this.#reader.pos = end;
    return bytes;
  }
}

/** What was read, in the order of the definition, with the zeros that the wire leaves out. */
function finish(struct: ProtoStruct, fields: Fields): Fields {
  const message: Fields = {};
  for (const { name, element, isList, isOptional } of struct.members) {
    const value = Object.hasOwn(fields, name) ? fields[name] : undefined;
    if (isList) message[name] = finishList(element, (value ?? []) as unknown[]);
    else if (value !== undefined || !isOptional) message[name] = finishValue(element, value);
  }
  if (fields[UNKNOWN_FIELDS]) message[UNKNOWN_FIELDS] = fields[UNKNOWN_FIELDS];
  return message;
}

function finishList(element: ProtoElement, items: readonly unknown[]): unknown {
  if (element.kind !== "number" || element.coding === "bool") return items.map((item) => finishValue(element, item));
  const { array, size } = element.info;
  const numbers = new array(new ArrayBuffer(items.length * size), 0, items.length);
  for (let i = 0; i < items.length; i++) numbers[i] = items[i] as number | bigint;
  return numbers;
}

function finishValue(element: ProtoElement, value: unknown): unknown {
  switch (element.kind) {
    case "number":
      return value ?? (element.coding === "bool" ? false : element.coding.endsWith("64") ? 0n : 0);
    case "string":
      return value ?? "";
    case "bytes":
      return value ?? new Uint8Array(0);
    case "struct":
      return finish(element.struct, (value ?? {}) as Fields);
    case "map": {
      const entries = ((value ?? []) as Fields[]).map((entry) => finish(element.entry, entry));
      return Object.fromEntries(entries.map((entry) => [String(entry.key), entry.value]));
    }
  }
}
