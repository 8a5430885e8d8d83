import { parseFloat64 } from "../../bytes/decimal.js";
import type { Profile } from "../../codec/options.js";
import { type Constant, primitiveOf } from "./schema.js";

/** A constant's value, as a member of its type would be decoded. Undefined where its text is no such value. */
export function constantValue(
  { type, text }: Constant,
  profile: Profile,
): string | number | bigint | boolean | undefined {
  const element = primitiveOf(type, profile);
  if (element?.kind !== "number") return element && text;
  const { name, size, range } = element.info;
  if (name === "bool") return /^(true|1)$/i.test(text) || (/^(false|0)$/i.test(text) ? false : undefined);
  if (!range) return parseFloat64(text);
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.exec(text) ?? [];
  const value = digits ? BigInt(digits) * (sign === "-" ? -1n : 1n) : undefined;
  if (value === undefined || value < range[0] || value > range[1]) return undefined;
  return size === 8 ? value : Number(value);
}
