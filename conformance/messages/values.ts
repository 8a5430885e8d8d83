import { type MemberSlot, type MessageFeature, NUMBERS, type NumberName } from "./schema.js";

/** The features that a codec does not claim. */
export type Lacking = readonly MessageFeature[];

const FLOATS = [0, 1.5, -0, 0.1, Number.NaN, Infinity, -Infinity, 1e-45, -3.4028234e38];
const ASCII = ["", "a", "ab", "abc", "abcd", " a\n"];
const NON_ASCII = ["é", "点", "😀", "a é"];

/** The least and the greatest value of an integer type. */
export function rangeOf(type: NumberName): [bigint, bigint] {
  const size = 2n ** BigInt(8 * NUMBERS[type].BYTES_PER_ELEMENT);
  return type.startsWith("u") ? [0n, size - 1n] : [-size / 2n, size / 2n - 1n];
}

/** An integer as a message holds it: only 64 bits are a bigint. */
export function integerOf(type: NumberName, value: bigint): number | bigint {
  return type.endsWith("64") ? value : Number(value);
}

/** The values of a type that codecs get wrong, after an easy one. */
export function hardValues(type: NumberName | "bool" | "string", without: Lacking): unknown[] {
  if (type === "bool") return [false, true];
  if (type === "string") return without.includes("non-ascii") ? ASCII : [...ASCII, ...NON_ASCII];
  if (type === "float32") return FLOATS.map(Math.fround);
  if (type === "float64") return [...FLOATS, Number.MIN_VALUE, Number.MAX_VALUE];
  const [least, most] = rangeOf(type);
  const values = [0n, 1n, most, least, -1n, most / 2n + 1n, 2n ** 31n, 2n ** 53n + 1n, -(2n ** 53n) - 1n];
  return [...new Set(values)].filter((value) => value >= least && value <= most).map((value) => integerOf(type, value));
}

/** Elements as a message holds them: numbers in a typed array. */
export function arrayOf(type: MemberSlot["type"], elements: unknown[]): unknown {
  if (typeof type !== "string" || type === "bool" || type === "string") return elements;
  return Reflect.construct(NUMBERS[type], [elements]);
}

/** The names of a wire's own types, as a definition spells them. */
export function primitivesOf(wire: string, without: Lacking): string[] {
  const numbers = Object.keys(NUMBERS).filter((name) => !without.includes("int64") || !name.endsWith("int64"));
  return [...numbers, "bool", "string", "byte", "char", ...(wire === "ros1" ? ["time", "duration"] : [])];
}
