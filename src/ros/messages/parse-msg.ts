import type { Profile } from "../../codec/options.js";
import { fail, quote } from "../../errors.js";
import { interfaceOf } from "../type-names.js";
import { PART_ENDINGS, withGeneratedTypes } from "./interfaces.js";
import { type Constant, type Declaration, type DeclaredMember, plainName } from "./schema.js";

// `@foxglove/rosmsg` turns `byte` and `char` into other types as it parses, which changes a type's MD5 sum.

const CONSTANT = /^(\w+)(?:<=\d+)?\s+(\w+)\s*=(.*)$/s;
const MEMBER = /^([\w/]+)(?:<=(\d+))?\s*(\[(<=)?(\d*)\]\s*|\s)(\w+)(?:\s+(.+))?$/s;
const QUOTED = /^\s*(["'])((?:(?!\1)[^\\]|\\.)*)\1\s*(?:#.*)?$/s;

interface Draft {
  members: DeclaredMember[];
  constants: Constant[];
}

/** One file of a definition: a message, or the parts of a service or an action. */
interface Section {
  readonly name: string;
  readonly parts: Draft[];
}

const emptyPart = (): Draft => ({ members: [], constants: [] });

/** The types in `.msg`, `.srv` or `.action` text: first `type` itself, then the others that the text gives. */
export function parseMsg(type: string, text: string, profile: Profile): Declaration[] {
  const root = plainName(type);
  const sections: Section[] = [{ name: root, parts: [emptyPart()] }];
  for (const [i, raw] of text.split(/\r\n?|\n/).entries()) {
    const line = raw.replaceAll("\0", "").trim();
    const code = line.split("#", 1)[0].trim();
    if (code === "" || /^={3,}$/.test(code)) continue;
    const heading = /^(?:MSG|SRV|ACTION):\s*(\S+)$/.exec(code);
    const { name, parts } = sections[sections.length - 1];
    // Without a heading, only the type's name shows that the text is a service's or an action's.
    const hasParts = profile === "ros2" && (sections.length > 1 || interfaceOf(name) !== name);
    if (heading) sections.push({ name: plainName(heading[1]), parts: [emptyPart()] });
    else if (code === "---" && hasParts && PART_ENDINGS[parts.length + 1]) parts.push(emptyPart());
    else if (!addLine(parts[parts.length - 1], code, line, profile)) {
      const place = `line ${i + 1} of the definition${name === root ? "" : `, in ${quote(name)},`}`;
      fail("unsupported", `${place} is neither a member nor a constant: ${quote(line)}`);
    }
  }
  const all = withGeneratedTypes(sections.flatMap(declarationsOf));
  // Some writers head the first type too, which leaves nothing before that heading.
  const named = all.filter(({ name }) => name === root);
  const own =
    named.find(({ members }) => members.length > 0) ??
    named.find(({ constants }) => constants.length > 0) ??
    named.at(0);
  if (own) return [own, ...all.filter(({ name }) => name !== root)];
  return fail("unsupported", `the definition is that of a service or an action which has no type ${quote(type)}`);
}

function declarationsOf({ name, parts }: Section): Declaration[] {
  const endings = PART_ENDINGS[parts.length] as readonly string[];
  const stem = parts.length > 1 ? interfaceOf(name) : name;
  return parts.map((part, i) => ({ name: stem + endings[i], ...part }));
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
