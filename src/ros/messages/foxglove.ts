import type { ros1 } from "@foxglove/rosmsg-msgs-common";
import { type Declaration, plainName } from "./schema.js";

/** A type as the Foxglove packages describe it. */
export type FoxgloveDefinition = (typeof ros1)["std_msgs/Header"];

/** The same type as a declaration. */
export function fromFoxglove({ name = "", definitions }: FoxgloveDefinition): Declaration {
  return {
    name: plainName(name),
    constants: definitions
      .filter((field) => field.isConstant)
      .map(({ name, type, value, valueText }) => ({
        name,
        type,
        text: typeof value === "string" ? value : (valueText ?? String(value)),
      })),
    members: definitions
      .filter((field) => !field.isConstant)
      .map((field) => ({
        name: field.name,
        type: field.type,
        length: field.isArray ? (field.arrayLength ?? "any") : undefined,
        maxLength: field.arrayUpperBound,
        maxTextLength: field.upperBound,
        defaultText: field.defaultValue === undefined ? undefined : literal(field.defaultValue),
      })),
  };
}

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}
