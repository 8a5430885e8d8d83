import { decodeText } from "../../bytes/text.js";
import type { Profile } from "../../codec/options.js";
import type { DatatypeInfo } from "../../datatype.js";
import { counted, fail, PointfieldError } from "../../errors.js";
import { WireReader } from "../wire.js";
import type { MessageMember, Struct } from "./schema.js";

// Foxglove's readers pass the end of a short message into its neighbour's bytes, and ignore the rest of a long one.

/** CDR aligns values from the end of its opening bytes. */
export const CDR_HEADER = 4;

/** In ROS 1 an empty type takes no bytes, so a message's size does not bound how many it has. */
const MOST_EMPTY_STRUCTS = 1 << 20;

/** Reads one message by its type. */
export class MessageReader extends WireReader {
  readonly #isCdr: boolean;
  #emptyStructs = 0;
  /** The most unset bytes at the end. Fast DDS and Zenoh size a message as if its empty arrays were aligned. */
  #slack = 0;

  constructor(data: Uint8Array, profile: Profile) {
    super(data, profile === "ros2" ? "cdr" : "ros1");
    this.#isCdr = profile === "ros2";
  }

  /** A struct as a plain object. */
  struct(struct: Struct): Record<string, unknown> {
    const value: Record<string, unknown> = {};
    const start = this.at;
    for (const member of struct.members) value[member.name] = this.member(member);
    this.endStruct(struct, start);
    return value;
  }

  /** Follows the members of a struct that began at `start`. */
  endStruct({ name, members }: Struct, start: number): void {
    if (this.#isCdr && members.length === 0) this.uint8(name);
    if (this.at === start && ++this.#emptyStructs > MOST_EMPTY_STRUCTS) {
      fail("limit", `the message has over ${MOST_EMPTY_STRUCTS} empty values of ${name}`);
    }
  }

  /** A member's value. Arrays of single bytes are views; those of other numbers are typed arrays of their own. */
  member(member: MessageMember): unknown {
    const { element, length, place } = member;
    if (length === undefined) return this.#element(member);
    const count = this.count(member);
    if (element.kind !== "number") {
      const items: unknown[] = [];
      while (items.length < count) items.push(this.#element(member));
      return items;
    }
    const { name, size, array } = element.info;
    const bytes = this.numbers(size, count, place);
    if (name === "bool") return Array.from(bytes, Boolean);
    const aligned = size === 1 ? bytes : new Uint8Array(bytes);
    return new array(aligned.buffer, aligned.byteOffset, count);
  }

  /** How many elements a member has. */
  count({ length = 1, maxLength = Infinity, place }: MessageMember): number {
    const count = length === "any" ? this.uint32(place) : length;
    if (count > maxLength) {
      fail("bad-data", `${place} has ${count} elements at byte ${this.at}; its definition allows ${maxLength}`);
    }
    if (count > this.remaining + MOST_EMPTY_STRUCTS) {
      fail("truncated", `${place} has ${count} elements at byte ${this.at}, but only ${this.remaining} bytes follow`);
    }
    return count;
  }

  /** The bytes of so many numbers, little-endian. */
  numbers(size: number, count: number, place: string): Uint8Array {
    if (count > 0) this.#align(size);
    else if (size === 8 && this.#isCdr) this.#slack += size;
    const bytes = this.bytes(size * count, place);
    return this.littleEndian || size === 1 ? bytes : Uint8Array.from(bytes, (_, i) => bytes[i ^ (size - 1)]);
  }

  /** The bytes of a string. */
  textBytes(member: MessageMember): Uint8Array {
    const sized = this.sizedBytes(member.place);
    const bytes = this.#isCdr && sized.at(-1) === 0 ? sized.subarray(0, -1) : sized;
    // Python's ROS 2 library counts characters against the bound, not bytes.
    if (bytes.length > (member.maxTextLength ?? Infinity)) {
      checkTextLength(member, decodeText(bytes), `before byte ${this.at}`);
    }
    return bytes;
  }

  /** A `wstring` as Fast DDS and Cyclone DDS write it: four bytes for each UTF-16 unit. */
  wideText(member: MessageMember): string {
    let text = "";
    for (let left = this.uint32(member.place); left > 0; left--) {
      const unit = this.uint32(member.place);
      if (unit > 0x10ffff) fail("bad-data", `${member.place} is not a wstring of 4-byte units, at byte ${this.at - 4}`);
      text += String.fromCodePoint(unit);
    }
    checkTextLength(member, text, `before byte ${this.at}`);
    return text;
  }

  /** Refuses a message that goes on after its last member. */
  end({ name }: Struct): void {
    const isPadding = this.#isCdr && this.remaining < this.#slack + 4 && this.view.byteLength % 4 === 0;
    if (this.remaining <= this.#slack || isPadding) return;
    fail("bad-data", `${name} ends at byte ${this.at}, but the message has ${counted(this.remaining, "byte")} more`);
  }

  #align(size: number): void {
    if (this.#isCdr) this.at += (CDR_HEADER - this.at) & (size - 1);
  }

  #element(member: MessageMember): unknown {
    const { element } = member;
    if (element.kind === "number") return this.#number(element.info, member.place);
    if (element.kind === "struct") return this.struct(element.struct);
    return element.kind === "string" ? decodeText(this.textBytes(member)) : this.wideText(member);
  }

  #number({ name, size }: DatatypeInfo, place: string): number | bigint | boolean {
    this.#align(size);
    if (size > this.remaining) this.bytes(size, place);
    const { at, littleEndian } = this;
    this.at += size;
    switch (name) {
      case "bool":
        return this.view.getUint8(at) !== 0;
      case "int8":
        return this.view.getInt8(at);
      case "uint8":
        return this.view.getUint8(at);
      case "int16":
        return this.view.getInt16(at, littleEndian);
      case "uint16":
        return this.view.getUint16(at, littleEndian);
      case "int32":
        return this.view.getInt32(at, littleEndian);
      case "uint32":
        return this.view.getUint32(at, littleEndian);
      case "int64":
        return this.view.getBigInt64(at, littleEndian);
      case "uint64":
        return this.view.getBigUint64(at, littleEndian);
      case "float32":
        return this.view.getFloat32(at, littleEndian);
      case "float64":
        return this.view.getFloat64(at, littleEndian);
    }
  }
}

/** Refuses a string that is longer than its member's bound. */
export function checkTextLength({ maxTextLength = Infinity, place }: MessageMember, text: string, where: string): void {
  if (text.length <= maxTextLength || [...text].length <= maxTextLength) return;
  fail("bad-data", `${place} has ${[...text].length} characters ${where}; its definition allows ${maxTextLength}`);
}

/** Reads a whole message by the first of `layouts` that fits it. Where none does, the first one's error is thrown. */
export function readFitting<T>(
  data: Uint8Array,
  profile: Profile,
  layouts: readonly Struct[],
  read: (reader: MessageReader, layout: Struct) => T,
): T {
  let firstError: unknown;
  for (const layout of layouts) {
    try {
      const reader = new MessageReader(data, profile);
      const result = read(reader, layout);
      reader.end(layout);
      return result;
    } catch (error) {
      if (!(error instanceof PointfieldError)) throw error;
      firstError ??= error;
    }
  }
  throw firstError;
}
