import { decodeText, encodeText } from "../../bytes/text.js";
import type { Channel } from "../../codec/container.js";
import type { Profile } from "../../codec/options.js";
import { fail, PointfieldError, quote } from "../../errors.js";
import type { Resolved } from "./resolve.js";
import { completeChannel, profileOf, resolveChannel } from "./resolve.js";
import { plainName, primitiveOf, type Struct, sameLayout, structsOf, TIMES } from "./schema.js";
import { standardLayouts } from "./standard.js";

const PACKAGE = /^[A-Za-z]\w*$/;
const TYPE = /^[A-Za-z]\w*\/[A-Za-z]\w*$/;
/** A heading or a member of a `.msg` text, up to the end of the type that it names. */
const NAMED_TYPE = /^([ \t]*(?:(MSG|SRV|ACTION):[ \t]*)?)([A-Za-z][\w/]*)/gm;

const packageOf = (type: string): string => type.split("/")[0];

/** Gives types, or all types of a package, other names. No message changes, and neither does an MD5 sum. */
export class TypeRenamer {
  /** The old names that no channel has had so far. */
  readonly unused = new Set<string>();
  readonly #names = new Map<string, string>();

  constructor(names: Readonly<Record<string, string>>) {
    for (const pair of Object.entries(names)) {
      const [old, name] = pair.map((side) => plainName(String(side)));
      if (![PACKAGE, TYPE].some((form) => form.test(old) && form.test(name))) {
        const given = pair.map((side) => quote(String(side))).join(" and ");
        fail("bad-argument", `\`renameType\` takes two types, as in a_msgs/Scan, or two packages, not ${given}`);
      }
      this.#names.set(old, name);
      this.unused.add(old);
    }
  }

  /** The channel with the new names in its type and its definition, or itself where it has none of the old ones. */
  async rename(channel: Channel): Promise<Channel> {
    const resolved = await resolveChannel(channel).catch((error) => {
      if (error instanceof PointfieldError) return undefined;
      throw error;
    });
    const structs = resolved ? [...structsOf(resolved.layouts[0])] : [];
    const type = this.#nameFor(channel.type);
    const changed = structs.filter(({ name }) => this.#nameFor(name) !== name);
    if (type === channel.type && changed.length === 0) return channel;
    const refuse = (why: string): never =>
      fail("bad-argument", `\`renameType\` cannot be applied to topic ${quote(channel.topic)}: ${why}`);
    const profile = profileOf(channel) ?? refuse(`its encoding is ${quote(channel.encoding)}, not ros1 or cdr`);
    for (const struct of changed) {
      const name = this.#nameFor(struct.name);
      if (TIMES[profile].includes(struct)) refuse(`${struct.name} is built into ROS`);
      if (!fitsStandard(name, struct, profile)) refuse(`${name} is a standard type with other members`);
    }

    const { definition, metadata } = resolved ? asMsgText(channel, resolved) : channel;
    // The hash is of the names too, and ROS 2 would refuse a player whose own differs.
    const { topic_type_hash: _, ...kept } = metadata;
    const renamed = { ...channel, type, metadata: kept };
    if (definition?.encoding !== `${profile}msg`) return renamed;
    const data = encodeText(this.#renameInText(decodeText(definition.data), channel.type, profile, structs));
    const result = { ...renamed, definition: { ...definition, data } };
    const after = resolved && (await resolveChannel(result).catch(() => undefined));
    if (resolved && !after?.layouts.some((layout) => sameLayout(layout, resolved.layouts[0]))) {
      refuse("two different types in its definition would get one name");
    }
    return result;
  }

  /** In the spelling that it is given, with or without `/msg/`. */
  #nameFor(type: string): string {
    const plain = plainName(type);
    const old = [plain, packageOf(plain)].find((each) => this.#names.has(each));
    if (old === undefined || !plain.includes("/")) return type;
    this.unused.delete(old);
    const name = plain.replace(old, this.#names.get(old) as string);
    const [kind = "/"] = /\/(msg|srv|action)\//.exec(type.replaceAll("::", "/")) ?? [];
    return name.replace("/", kind);
  }

  // The text is changed and not printed anew, so that it keeps its comments.
  #renameInText(text: string, root: string, profile: Profile, structs: readonly Struct[]): string {
    let owner = root;
    return text.replace(NAMED_TYPE, (whole, before: string, heading: string | undefined, type: string) => {
      if (heading) owner = type;
      if (type.includes("/")) return before + this.#nameFor(type);
      if (primitiveOf(type, profile) || TIMES.ros1.some(({ name }) => name === type)) return whole;
      // A name without a package is of its owner's, which the two may no longer share.
      const local = `${packageOf(plainName(owner))}/${type}`;
      const isOwnHeader = profile === "ros2" && structs.some(({ name }) => name === local);
      const full = type === "Header" && !isOwnHeader ? "std_msgs/Header" : local;
      const name = this.#nameFor(full);
      if (full !== local) return name === full ? whole : before + name;
      return before + name.replace(`${packageOf(plainName(this.#nameFor(owner)))}/`, (own, at) => (at > 0 ? own : ""));
    });
  }
}

/** A program that knows a standard type by its name would misread messages of another layout. */
function fitsStandard(name: string, struct: Struct, profile: Profile): boolean {
  const layouts = standardLayouts(name, profile);
  return layouts.length === 0 || layouts.some((layout) => sameLayout(layout, struct));
}

/** The channel with a whole `.msg` text, since the standard types cannot complete it under other names. */
function asMsgText(channel: Channel, resolved: Resolved): Channel {
  if (resolved.isWhole && channel.definition?.encoding === `${resolved.profile}msg`) return channel;
  if (resolved.layouts.length === 1) return completeChannel(channel, { ...resolved, isWhole: false });
  const problem = `topic ${quote(channel.topic)} has no whole definition, and its type has had several`;
  return fail("unsupported", `${problem}; convert it without \`renameType\` first, which stores the one that fits`);
}
