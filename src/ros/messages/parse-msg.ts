import type { Profile } from "../../codec/options.js";
import { fail, quote } from "../../errors.js";
import { type Constant, type Declaration, type DeclaredMember, plainName } from "./schema.js";

// `@foxglove/rosmsg` turns `byte` and `char` into other types as it parses, which changes a type's MD5 sum.

const CONSTANT = /^(\w+)(?:<=\d+)?\s+(\w+)\s*=(.*)$/s;
const MEMBER = /^([\w/]+)(?:<=(\d+))?\s*(\[(<=)?(\d*)\]\s*|\s)(\w+)(?:\s+(.+))?$/s;
const QUOTED = /^\s*(["'])((?:(?!\1)[^\\]|\\.)*)\1\s*(?:#.*)?$/s;

interface Draft extends Declaration {
  members: DeclaredMember[];
  constants: Constant[];
}

/** The types in `.msg` text: first `type` itself, then those that follow lines of `=`. */
export function parseMsg(type: string, text: string, profile: Profile): Declaration[] {
  const drafts: Draft[] = [];
  const begin = (name: string): number => drafts.push({ name: plainName(name), members: [], constants: [] });
  begin(type);
  for (const [i, raw] of text.split(/\r\n?|\n/).entries()) {
    const line = raw.replaceAll("\0", "").trim();
    const code = line.split("#", 1)[0].trim();
    if (code === "" || /^={3,}$/.test(code)) continue;
    const heading = /^(?:MSG|SRV):\s*(\S+)$/.exec(code);
    if (heading) {
      // Some writers head the first type too.
      if (drafts.length === 1 && plainName(heading[1]) === drafts[0].name && drafts[0].members.length === 0) continue;
      begin(heading[1]);
    } else if (code === "---" && drafts.length === 1 && drafts[0].name.endsWith("_Event")) {
      drafts.splice(0, 1, ...serviceEvent(drafts[0]));
    } else if (!addLine(drafts[drafts.length - 1], code, line, profile)) {
      fail("unsupported", `line ${i + 1} of the definition is neither a member nor a constant: ${quote(line)}`);
    }
  }
  return drafts;
}

function addLine(draft: Draft, code: string, line: string, profile: Profile): boolean {
  if (CONSTANT.test(code)) {
    const [, type, name, rest] = CONSTANT.exec(line) as RegExpExecArray;
    draft.constants.push({ type, name, text: constantText(type, rest, profile) });
    return true;
  }
  const [, type, maxText, brackets, bounded, count, name, defaultText] = MEMBER.exec(code.replace(/\s+/g, " ")) ?? [];
  if (!type || (profile === "ros1" && defaultText) || (bounded && !count)) return false;
  draft.members.push({
    name,
    type,
    length: brackets.startsWith("[") ? (count && !bounded ? Number(count) : "any") : undefined,
    maxLength: bounded ? Number(count) : undefined,
    maxTextLength: maxText ? Number(maxText) : undefined,
    defaultText,
  });
  return true;
}

function constantText(type: string, rest: string, profile: Profile): string {
  // In ROS 1 a string takes the rest of its line, with any `#`.
  if (type === "string" && profile === "ros1") return rest.trim();
  const quoted = type.endsWith("string") && QUOTED.exec(rest);
  return quoted ? quoted[2].replaceAll(`\\${quoted[1]}`, quoted[1]) : rest.split("#", 1)[0].trim();
}

// For the events of a service, rosbag2 stores the service's own text: the request, `---`, and the response.
function serviceEvent(request: Draft): Draft[] {
  const service = request.name.replace(/_Event$/, "");
  const members: DeclaredMember[] = [
    { name: "info", type: "service_msgs/ServiceEventInfo" },
    { name: "request", type: `${service}_Request`, length: "any", maxLength: 1 },
    { name: "response", type: `${service}_Response`, length: "any", maxLength: 1 },
  ];
  return [
    { name: request.name, members, constants: [] },
    { ...request, name: `${service}_Request` },
    { name: `${service}_Response`, members: [], constants: [] },
  ];
}
