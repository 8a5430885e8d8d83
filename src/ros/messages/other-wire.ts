import { bytesOf } from "../../bytes/allocate.js";
import { hasMagic } from "../../bytes/text.js";
import type { Profile } from "../../codec/options.js";
import { fail, PointfieldError } from "../../errors.js";
import { Counterparts } from "./counterpart.js";
import { MessageReader } from "./reader.js";
import type { Resolved } from "./resolve.js";
import type { Struct } from "./schema.js";

// The first bytes do not tell the wires apart: a ROS 1 header whose `seq` is 256 or 0 starts just as CDR does. And
// with a frame such as "map", a whole message fits both. Then only the NUL that ends each string of CDR tells.

const LITTLE_ENDIAN_CDR = "\0\x01\0\0";
const BIG_ENDIAN_CDR = "\0\0\0\0";

/** The same reader for any view of bytes. It refuses those of the other wire, with advice. */
export function guardingWire<T>(
  { profile, layouts }: Resolved,
  read: (data: Uint8Array) => T,
): (bytes: ArrayBufferView | ArrayBuffer) => T {
  const other = profile === "ros1" ? "ros2" : "ros1";
  const advice = `try "${other === "ros1" ? "ros1" : "cdr"}" as \`wire\``;
  const doubtfulStart = profile === "ros1" ? LITTLE_ENDIAN_CDR : BIG_ENDIAN_CDR;
  let otherLayouts: Struct[] | undefined;

  function readingsOfOther(data: Uint8Array): TextEndings[] {
    otherLayouts ??= layouts.flatMap((layout) => [layout, new Counterparts(other, () => {}).of(layout).struct]);
    return otherLayouts.flatMap((layout) => readingOf(data, other, layout) ?? []);
  }
  function hasTextOfOther({ withNul, withoutNul }: TextEndings): boolean {
    return other === "ros2" ? withNul > 0 && withoutNul === 0 : withoutNul > 0 && withNul === 0;
  }

  return (bytes) => {
    const data = bytesOf(bytes);
    let result: T;
    try {
      result = read(data);
    } catch (error) {
      if (!(error instanceof PointfieldError) || error.code === "lossy") throw error;
      const startsAsOther = profile === "ros1" ? hasMagic(data, LITTLE_ENDIAN_CDR) : data.length >= 4 && data[0] !== 0;
      if (!startsAsOther && readingsOfOther(data).length === 0) throw error;
      fail(error.code, `${error.message}; the bytes look like the other ROS's, so ${advice}`);
    }
    if (hasMagic(data, doubtfulStart) && readingsOfOther(data).some(hasTextOfOther)) {
      fail("bad-data", `the message starts, and its strings end, as in the other ROS; ${advice}`);
    }
    return result;
  };
}

/** Counts the strings that it reads by how they end. */
class TextEndings extends MessageReader {
  withNul = 0;
  withoutNul = 0;

  override sizedBytes(what: string): Uint8Array {
    const bytes = super.sizedBytes(what);
    if (bytes.at(-1) === 0) this.withNul++;
    else this.withoutNul++;
    return bytes;
  }
}

/** Undefined where the bytes are no whole message of this layout. */
function readingOf(data: Uint8Array, profile: Profile, layout: Struct): TextEndings | undefined {
  try {
    const reader = new TextEndings(data, profile);
    reader.struct(layout);
    reader.end(layout);
    return reader;
  } catch (error) {
    if (error instanceof PointfieldError) return undefined;
    throw error;
  }
}
