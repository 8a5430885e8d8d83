import type { DatatypeInfo } from "../datatype.js";
import { fail, quote } from "../errors.js";

// What every encoder asks of a message object. A `path` names a value for errors, as in `message.points[3].x`.

/** Refuses a value that is not what its member needs. */
export function refuse(path: string, wanted: string, value: unknown): never {
  if (value === undefined) fail("bad-argument", `${path} is missing`);
  const found = typeof value === "string" ? quote(value) : Object(value) === value ? `an ${typeof value}` : value;
  return fail("bad-argument", `${path} must be ${wanted}, not ${String(found)}`);
}

/** Refuses what is no object, and an object with a member that its type lacks. */
export function checkMembers(
  type: { readonly name: string; readonly members: readonly { readonly name: string }[] },
  value: unknown,
  path: string,
): asserts value is object {
  if (typeof value !== "object" || value === null) refuse(path, `a ${type.name}`, value);
  // These have no keys to object to, and would pass for a message whose members are all left out.
  if (value instanceof Date || Symbol.iterator in value) {
    fail("bad-argument", `${path} must be a ${type.name}, as an object with its members`);
  }
  const stranger = Object.keys(value).find((key) => !type.members.some(({ name }) => name === key));
  if (stranger === undefined) return;
  const names = type.members.map(({ name }) => name).join(", ") || "none";
  fail("bad-argument", `${path} has no member ${quote(stranger)}; ${type.name} has ${names}`);
}

/** Whether a value is an array, plain or typed. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** A value as its datatype stores it, or an error where that would change it. */
export function checkedNumber({ name, size, range }: DatatypeInfo, value: unknown, path: string): number | bigint {
  if (name === "bool") return typeof value === "boolean" ? Number(value) : refuse(path, "true or false", value);
  if (!range) {
    if (typeof value !== "number") refuse(path, "a number", value);
    const overflows = size === 4 && Number.isFinite(value) && !Number.isFinite(Math.fround(value));
    return overflows ? fail("out-of-range", `${path} is ${value}, outside float32`) : value;
  }
  if (typeof value !== "bigint" && !Number.isSafeInteger(value)) {
    refuse(path, size === 8 ? "a bigint or a safe integer" : "an integer", value);
  }
  const integer = value as number | bigint;
  if (integer < range[0] || integer > range[1]) fail("out-of-range", `${path} is ${integer}, outside ${name}`);
  return size === 8 ? BigInt(integer) : Number(integer);
}
