import { fail, messageOf, quote } from "../../errors.js";
import { fromFoxglove } from "./foxglove.js";
import { type Declaration, plainName } from "./schema.js";

/** The types in a recording's IDL text, `type` first. */
export async function parseIdl(type: string, text: string): Promise<Declaration[]> {
  const { parseRos2idl } = await import("@foxglove/ros2idl-parser");
  let all: Declaration[];
  try {
    const idl = text.replace(/\r\n?/g, "\n").replace(/^(?:={3,}|IDL: .*)$/gm, "");
    all = parseRos2idl(idl).map(fromFoxglove);
  } catch (error) {
    return fail("unsupported", `the IDL definition cannot be read: ${quote(messageOf(error).split("\n")[0])}`);
  }
  // IDL keeps a type's constants in a module beside it, and gives an empty type a member.
  const types = all.map(({ name, members }) => ({
    name,
    members: members.length === 1 && members[0].name === "structure_needs_at_least_one_member" ? [] : members,
    constants: all.find((module) => module.name === `${name}_Constants`)?.constants ?? [],
  }));
  const root = types.find(({ name }) => name === plainName(type));
  return root ? [root, ...types] : fail("unsupported", `the IDL definition does not declare ${quote(type)}`);
}
