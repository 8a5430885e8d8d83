import type { Profile } from "../../codec/options.js";
import { quote } from "../../errors.js";
import type { ReportLoss } from "../../report.js";
import { constantValue } from "./constants.js";
import {
  type Constant,
  type ElementType,
  type MessageMember,
  primitiveOf,
  type Struct,
  sameLayout,
  structOf,
  TIMES,
} from "./schema.js";
import { standardLayouts } from "./standard.js";

/** A member and what it becomes. One side is missing where only one ROS has it. */
export interface Pair {
  readonly from?: MessageMember;
  readonly to?: MessageMember;
}

/** A type in the other ROS, and which member becomes which. */
export interface Counterpart {
  readonly struct: Struct;
  readonly pairs: readonly Pair[];
}

const ROS_NAMES = { ros1: "ROS 1", ros2: "ROS 2" };

/** Finds or makes the other ROS's type for each type of one channel. */
export class Counterparts {
  readonly #from: Profile;
  readonly #to: Profile;
  readonly #report: ReportLoss;
  readonly #known = new Map<Struct, Counterpart>();
  readonly #typeNames = new Set<string>();

  constructor(to: Profile, report: ReportLoss) {
    this.#from = to === "ros1" ? "ros2" : "ros1";
    this.#to = to;
    this.#report = report;
  }

  of(source: Struct): Counterpart {
    const counterpart = this.#known.get(source) ?? this.#time(source) ?? this.#standard(source) ?? this.#custom(source);
    this.#known.set(source, counterpart);
    return counterpart;
  }

  #time(source: Struct): Counterpart | undefined {
    const struct = TIMES[this.#to][TIMES[this.#from].indexOf(source)];
    return struct && inOrder(source, struct);
  }

  #standard(source: Struct): Counterpart | undefined {
    const name = source.name === "tf/tfMessage" ? "tf2_msgs/TFMessage" : source.name;
    const [struct] = standardLayouts(name, this.#to);
    if (!struct) return undefined;
    const isStandard = standardLayouts(source.name, this.#from).some((layout) => sameLayout(layout, source));
    const pairs = isStandard ? pairByName(source, struct) : undefined;
    if (pairs?.every((pair) => this.#agrees(pair))) return { struct, pairs };
    // A type that only the target has, such as rosgraph_msgs/Log, may be on its way back.
    const custom = this.#custom(source);
    if (sameLayout(custom.struct, struct)) return inOrder(source, struct);
    const problem = `keeps its own members, which are not those of ${ROS_NAMES[this.#to]}'s standard type`;
    this.#report({ kind: "type", message: `${source.name} ${problem}; nodes built on that cannot read it` });
    return custom;
  }

  // A member's type may have a standard layout under a name of its own, and is then translated as it stands.
  #agrees({ from, to }: Pair): boolean {
    if (from?.element.kind !== "struct" || to?.element.kind !== "struct") return true;
    return sameLayout(this.of(from.element.struct).struct, to.element.struct);
  }

  #custom(source: Struct): Counterpart {
    const taken = new Set<string>();
    const members = source.members.map((member) => {
      const name = this.#rename(source, member.name, snakeCase(member.name), taken);
      return { name, type: this.#primitive(member.type), length: member.length, source: member };
    });
    const constants = source.constants.flatMap((constant) => this.#constant(source, constant, taken));
    const struct = structOf({ name: this.#typeName(source.name), members, constants }, (member): ElementType => {
      const { element, place, maxLength, maxTextLength, defaultText } = member.source;
      if ((maxLength ?? maxTextLength ?? defaultText) !== undefined) {
        this.#report({
          kind: "field",
          message: `the bounds and defaults in the definition of ${source.name} are dropped`,
        });
      }
      if (element.kind === "wstring")
        this.#report({ kind: "type", field: place, message: `wstring ${place} becomes a UTF-8 string` });
      if (element.kind === "struct") return { kind: "struct", struct: this.of(element.struct).struct };
      return primitiveOf(member.type, this.#to) as ElementType;
    });
    return inOrder(source, struct);
  }

  // `byte` is signed in ROS 1 and unsigned in ROS 2, so it needs another name to keep its value.
  #primitive(type: string): string {
    if (type === "byte") return this.#from === "ros1" ? "int8" : "uint8";
    return type === "wstring" ? "string" : type;
  }

  #constant(owner: Struct, constant: Constant, taken: Set<string>): Constant[] {
    const value = constantValue(constant, this.#from);
    // No line can hold a line end. ROS 1 trims a string, and ROS 2 starts a comment even between quotes.
    const unwritable = this.#to === "ros1" ? /[\r\n]|^\s|\s$/ : /[\r\n#]|\\$/;
    if (value === undefined || (typeof value === "string" && unwritable.test(value))) {
      const message = `constant ${quote(constant.name)} of ${owner.name} is dropped: ${ROS_NAMES[this.#to]} cannot spell its value`;
      this.#report({ kind: "field", message });
      return [];
    }
    const type = this.#primitive(constant.type);
    const keepsText = type.startsWith("float") && Number.isFinite(value);
    const text = typeof value === "boolean" ? (value ? "True" : "False") : keepsText ? constant.text : String(value);
    return [{ type, text, name: this.#rename(owner, constant.name, snakeCase(constant.name).toUpperCase(), taken) }];
  }

  // ROS 1 takes any name of ROS 2's, but ROS 2 prescribes the case.
  #rename(owner: Struct, name: string, ros2Name: string, taken: Set<string>): string {
    if (this.#to === "ros1") return name;
    const isOthers = (free: string): boolean => free !== name && owner.members.some((other) => other.name === free);
    let free = ros2Name;
    for (let i = 2; taken.has(free) || isOthers(free); i++) free = `${ros2Name}_${i}`;
    taken.add(free);
    const field = `${owner.name}.${name}`;
    if (free !== name)
      this.#report({ kind: "field", field, message: `${field} is renamed ${free}, as ROS 2 requires` });
    return free;
  }

  #typeName(name: string): string {
    if (this.#to === "ros1") return name;
    const parts = name.split("/");
    const last = (parts.pop() as string).replace(/(?:^|_+)(.?)/g, (_, letter: string) => letter.toUpperCase());
    const wanted = `${snakeCase(parts.join("_"))}/${last}`;
    let free = wanted;
    for (let i = 2; this.#typeNames.has(free); i++) free = `${wanted}${i}`;
    this.#typeNames.add(free);
    if (free !== name) this.#report({ kind: "type", message: `type ${name} is renamed ${free}, as ROS 2 requires` });
    return free;
  }
}

function snakeCase(name: string): string {
  const words = (/[a-z]/.test(name) ? name.replace(/([a-z\d])([A-Z])/g, "$1_$2") : name).split("_");
  return words.filter(Boolean).join("_").toLowerCase() || "unnamed";
}

function inOrder(source: Struct, struct: Struct): Counterpart {
  return { struct, pairs: source.members.map((from, i) => ({ from, to: struct.members[i] })) };
}

// Standard types correspond where one has all of the other's members, in order and in either case.
function pairByName(source: Struct, target: Struct): Pair[] | undefined {
  const sourceIsLonger = source.members.length > target.members.length;
  const [longer, shorter] = sourceIsLonger ? [source, target] : [target, source];
  let next = 0;
  const pairs = longer.members.map((member): Pair => {
    const other = shorter.members.at(next);
    const match = other && corresponds(member, other) ? shorter.members[next++] : undefined;
    return sourceIsLonger ? { from: member, to: match } : { from: match, to: member };
  });
  return next === shorter.members.length ? pairs : undefined;
}

function corresponds(a: MessageMember, b: MessageMember): boolean {
  const shapeOf = ({ name, length, element, type }: MessageMember): string =>
    `${name.toLowerCase()} ${length} ${element.kind === "struct" ? type.toLowerCase().split("/").pop() : type}`;
  return shapeOf(a) === shapeOf(b);
}
