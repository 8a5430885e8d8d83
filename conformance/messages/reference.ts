import { encodeText } from "../../src/bytes/text.js";
import { type MemberSlot, NUMBERS, type SlotValues } from "./schema.js";

/** How a message is put into bytes. */
export type MessageEncoding = "ros1" | "cdr" | "cdr_big_endian";

/** The place of a byte that aligns the next value, and may hold anything. */
export const GAP = -1;

const CDR_HEADER = 4;

/** A message's bytes, and `GAP`s, by the plainest reading of the wire's rules. The tests hold it to other serializers. */
export function referenceBytes(slots: readonly MemberSlot[], message: SlotValues, encoding: MessageEncoding): number[] {
  const [isCdr, isBigEndian] = [encoding !== "ros1", encoding === "cdr_big_endian"];
  const bytes = isCdr ? [0, isBigEndian ? 0 : 1, 0, 0] : [];
  const view = new DataView(new ArrayBuffer(8));

  function putNumber(type: keyof typeof NUMBERS, value: number | bigint): void {
    const size = NUMBERS[type].BYTES_PER_ELEMENT;
    while (isCdr && (bytes.length - CDR_HEADER) % size !== 0) bytes.push(GAP);
    if (type === "float32") view.setFloat32(0, Number(value), true);
    else if (type === "float64") view.setFloat64(0, Number(value), true);
    else view.setBigUint64(0, BigInt(value), true);
    for (let i = 0; i < size; i++) bytes.push(view.getUint8(isBigEndian ? size - 1 - i : i));
  }

  function putValue(type: MemberSlot["type"], value: unknown): void {
    if (typeof type !== "string") putMembers(type, value as SlotValues);
    else if (type === "bool") bytes.push(value ? 1 : 0);
    else if (type !== "string") putNumber(type, value as number | bigint);
    else {
      const text = encodeText(isCdr ? `${value}\0` : `${value}`);
      putNumber("uint32", text.length);
      for (const byte of text) bytes.push(byte);
    }
  }

  function putMembers(members: readonly MemberSlot[], values: SlotValues): void {
    // ROS 2 gives a type without members one byte.
    if (isCdr && members.length === 0) bytes.push(0);
    for (const { name, type, array } of members) {
      const elements = array ? (values[name] as unknown[]) : [values[name]];
      if (array && array.length === undefined) putNumber("uint32", elements.length);
      for (const element of elements) putValue(type, element);
    }
  }

  putMembers(slots, message);
  return bytes;
}
