// Small messages come by the hundred thousand, so a type is turned once into a tree of closures that reads them.
// It takes only the ordinary ones. Any other, and so every error, is left to `MessageReader`.
import { decodeText } from "../../bytes/text.js";
import type { Profile } from "../../codec/options.js";
import type { DatatypeInfo, TypeName } from "../../datatype.js";
import { CDR_HEADER, readFitting } from "./reader.js";
import { type MessageMember, type Struct, structsOf } from "./schema.js";

type Read = () => unknown;

const LONGEST_MESSAGE = 2 ** 14;
/** Thrown at a message that is not ordinary. It never leaves this file. */
const UNUSUAL = Symbol("unusual message");

// The message being read. Copying it here is quicker than making a DataView of it.
const bytes = new Uint8Array(LONGEST_MESSAGE);
const view = new DataView(bytes.buffer);
const cursor = { at: 0, end: 0, isCdr: false, original: bytes as Uint8Array };

/** A function from messages to plain objects, by the first of `layouts` that fits each. */
export function structDecoder(profile: Profile, layouts: readonly Struct[]): (data: Uint8Array) => unknown {
  const quick = quickDecoder(profile, layouts[0]);
  return (data) => quick(data) ?? readFitting(data, profile, layouts, (reader, layout) => reader.struct(layout));
}

/** A function that gives what `MessageReader` gives, or undefined where a message is not ordinary. */
export function quickDecoder(profile: Profile, layout: Struct): (data: Uint8Array) => unknown {
  if (![...structsOf(layout)].every(isOrdinary)) return () => undefined;
  const read = structReader(layout, new Map());
  const isCdr = profile === "ros2";
  return (data) => {
    const { length } = data;
    const isLittleEndian = !isCdr || (data[0] === 0 && data[1] === 1);
    if (length === 0 || length > LONGEST_MESSAGE || !isLittleEndian) return undefined;
    bytes.set(data);
    cursor.at = isCdr ? CDR_HEADER : 0;
    cursor.end = length;
    cursor.isCdr = isCdr;
    cursor.original = data;
    try {
      const message = read();
      const mostPadding = isCdr && length % 4 === 0 ? 3 : 0;
      return length - cursor.at <= mostPadding ? message : undefined;
    } catch (error) {
      if (error === UNUSUAL) return undefined;
      throw error;
    } finally {
      // A message must not keep its whole chunk in memory.
      cursor.original = bytes;
    }
  };
}

// Where every value takes a byte or more, a message's size bounds the work.
function isOrdinary({ members }: Struct): boolean {
  return members.length > 0 && members.every(({ element, length }) => length !== 0 && element.kind !== "wstring");
}

/** Passes over so many values of a size, and returns where they start. */
function take(size: number, count = 1): number {
  const start = cursor.isCdr ? cursor.at + ((CDR_HEADER - cursor.at) & (size - 1)) : cursor.at;
  const end = start + size * count;
  if (end > cursor.end) throw UNUSUAL;
  cursor.at = end;
  return start;
}

const uint32 = (): number => view.getUint32(take(4), true);
const float64 = (): number => view.getFloat64(take(8), true);

const NUMBERS: Record<TypeName, Read> = {
  bool: () => bytes[take(1)] !== 0,
  int8: () => view.getInt8(take(1)),
  uint8: () => bytes[take(1)],
  int16: () => view.getInt16(take(2), true),
  uint16: () => view.getUint16(take(2), true),
  int32: () => view.getInt32(take(4), true),
  uint32,
  int64: () => view.getBigInt64(take(8), true),
  uint64: () => view.getBigUint64(take(8), true),
  float32: () => view.getFloat32(take(4), true),
  float64,
};

function structReader(struct: Struct, known: Map<Struct, Read>): Read {
  let read = known.get(struct);
  if (read) return read;
  const names = struct.members.map(({ name }) => name);
  const members = struct.members.map((member) => memberReader(member, known));
  read = literalReader(names, members) ?? namedReader(names, members);
  known.set(struct, read);
  return read;
}

/** For the structs that most messages are made of. A literal is several times as quick as a loop over names. */
function literalReader(names: readonly string[], [first, second, third, fourth]: readonly Read[]): Read | undefined {
  const literals: Record<string, Read> = {
    "x,y,z": () => ({ x: first(), y: second(), z: third() }),
    "x,y,z,w": () => ({ x: first(), y: second(), z: third(), w: fourth() }),
    "sec,nsec": () => ({ sec: first(), nsec: second() }),
    "sec,nanosec": () => ({ sec: first(), nanosec: second() }),
    "stamp,frame_id": () => ({ stamp: first(), frame_id: second() }),
    "seq,stamp,frame_id": () => ({ seq: first(), stamp: second(), frame_id: third() }),
  };
  return Object.hasOwn(literals, names.join()) ? literals[names.join()] : undefined;
}

function namedReader(names: readonly string[], members: readonly Read[]): Read {
  // The engine finds a name at once only where it has already been a key. No name is a number, so the order holds.
  const keys = Object.keys(Object.fromEntries(names.map((name) => [name, 0])));
  return () => {
    const value: Record<string, unknown> = {};
    for (let i = 0; i < keys.length; i++) value[keys[i]] = members[i]();
    return value;
  };
}

function memberReader(member: MessageMember, known: Map<Struct, Read>): Read {
  const { element, length, maxLength = Infinity } = member;
  const readElement =
    element.kind === "number"
      ? NUMBERS[element.info.name]
      : element.kind === "struct"
        ? structReader(element.struct, known)
        : textReader(member);
  if (length === undefined) return readElement;
  const typed = element.kind === "number" && element.info.name !== "bool" ? element.info : undefined;
  return () => {
    const count = length === "any" ? uint32() : length;
    if (count > maxLength) throw UNUSUAL;
    if (typed) return typedArray(typed, count);
    const items: unknown[] = [];
    while (items.length < count) items.push(readElement());
    return items;
  };
}

function typedArray({ name, size, array }: DatatypeInfo, count: number): unknown {
  const start = count > 0 ? take(size, count) : cursor.at;
  if (size === 1) return new array(cursor.original.buffer, cursor.original.byteOffset + start, count);
  const values = name === "float64" ? shortDoubles(start, count) : undefined;
  return values ?? new array(bytes.slice(start, cursor.at).buffer, 0, count);
}

/** Up to a 6 × 6 covariance, a loop is quicker than copying bytes. */
const MOST_LOOPED = 36;

function shortDoubles(start: number, count: number): Float64Array | undefined {
  if (count > MOST_LOOPED) return undefined;
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const value = view.getFloat64(start + 8 * i, true);
    // As a number, a NaN may lose its bits.
    if (Number.isNaN(value)) return undefined;
    values[i] = value;
  }
  return values;
}

// A frame's name is the same in message after message, so the last text is kept.
function textReader({ maxTextLength = Infinity }: MessageMember): Read {
  let last = "";
  return () => {
    const start = take(1, uint32());
    const hasNul = cursor.isCdr && cursor.at > start && bytes[cursor.at - 1] === 0;
    const end = hasNul ? cursor.at - 1 : cursor.at;
    if (end - start > maxTextLength) throw UNUSUAL;
    if (!isAsciiOf(last, start, end)) last = decodeText(bytes, start, end);
    return last;
  };
}

function isAsciiOf(text: string, start: number, end: number): boolean {
  if (text.length !== end - start) return false;
  for (let at = start; at < end; at++) if (bytes[at] >= 0x80 || bytes[at] !== text.charCodeAt(at - start)) return false;
  return true;
}
