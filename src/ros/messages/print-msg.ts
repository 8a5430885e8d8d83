import type { Profile } from "../../codec/options.js";
import { type Constant, type MessageMember, type Struct, structsOf, TIMES } from "./schema.js";

const RULE = "=".repeat(80);

/** A type and its dependencies, or those that are `wanted`, as `.msg` text, joined as recorders join them. */
export function printMsg(root: Struct, profile: Profile, wanted = (_name: string): boolean => true): string {
  const byName = new Map([...structsOf(root)].map((struct) => [struct.name, struct]));
  return [...byName.values()]
    .filter((struct) => !TIMES.ros1.includes(struct) && wanted(struct.name))
    .map((struct) => {
      const lines = [
        ...struct.constants.map((each) => printConstant(each, profile)),
        ...struct.members.map(printMember),
      ];
      // An empty text would read as a missing definition.
      const body = `${lines.join("\n") || "# no members"}\n`;
      return struct.name === root.name ? body : `${RULE}\nMSG: ${struct.name}\n${body}`;
    })
    .join("");
}

function printConstant({ type, name, text }: Constant, profile: Profile): string {
  const quoted = profile === "ros2" && type.endsWith("string");
  // A string of IDL's may hold a line end, which would end the constant here.
  const escaped = text.replaceAll('"', '\\"').replaceAll("\n", "\\n").replaceAll("\r", "\\r");
  return `${type} ${name}=${quoted ? `"${escaped}"` : text}`;
}

function printMember({ type, name, length, maxLength, maxTextLength, defaultText }: MessageMember): string {
  const bound = (limit: number | undefined): string => (limit === undefined ? "" : `<=${limit}`);
  const brackets = length === undefined ? "" : `[${length === "any" ? bound(maxLength) : length}]`;
  return `${type}${bound(maxTextLength)}${brackets} ${name}${defaultText === undefined ? "" : ` ${defaultText}`}`;
}
