import type { Profile } from "../../codec/options.js";
import { located } from "../../errors.js";
import { parseMsg } from "./parse-msg.js";
import { linkDeclarations } from "./resolve.js";
import { type Declaration, plainName, primitiveOf, type Struct } from "./schema.js";

/** A `.msg` file. */
export interface MsgFile {
  readonly path: string;
  /** `"package/Name"`. */
  readonly type: string;
  readonly text: string;
}

const ROS1_SIGN = /^[ \t]*(?:time|duration|Header)[\s[]/m;

/**
 * The types of `.msg` files. `sibling` finds a type of the same package that was not given, and `complete` adds any
 * others. Without a profile, they are ROS 2's unless one has `time`, `duration` or a bare `Header`.
 */
export async function linkMsgFiles(
  given: readonly MsgFile[],
  chosen: Profile | undefined,
  sibling: (file: MsgFile, name: string) => Promise<MsgFile | undefined>,
  complete?: (declarations: readonly Declaration[], profile: Profile) => Promise<Declaration[]>,
): Promise<{ profile: Profile; structs: Struct[] }> {
  const profile = chosen ?? (given.some(({ text }) => ROS1_SIGN.test(text)) ? "ros1" : "ros2");
  const files = [...given];
  const parsed: Declaration[][] = [];
  for (const file of files) {
    const declarations = within(file, () => parseMsg(file.type, file.text, profile));
    parsed.push(declarations);
    const prefix = `${file.type.split("/")[0]}/`;
    for (const { type } of declarations[0].members) {
      const name = plainName(type).replace(new RegExp(`^${prefix}`), "");
      if (primitiveOf(type, profile) || name.includes("/") || files.some((each) => each.type === prefix + name))
        continue;
      const found = await sibling(file, name);
      if (!found) continue;
      // A sibling may be what shows that the package is ROS 1's.
      if (!chosen && profile === "ros2" && ROS1_SIGN.test(found.text))
        return linkMsgFiles(given, "ros1", sibling, complete);
      files.push(found);
    }
  }
  const all = (await complete?.(parsed.flat(), profile)) ?? parsed.flat();
  const structs = given.map((file, i) =>
    within(file, () => linkDeclarations([...parsed[i], ...all], profile).layouts[0]),
  );
  return { profile, structs };
}

function within<T>({ path }: MsgFile, job: () => T): T {
  try {
    return job();
  } catch (error) {
    throw located(error, path);
  }
}
