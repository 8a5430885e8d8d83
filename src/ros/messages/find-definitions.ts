import type { Profile } from "../../codec/options.js";
import { located, printable } from "../../errors.js";
import type { DefinitionFile, DefinitionFiles } from "./definition-files.js";
import { parseIdl } from "./parse-idl.js";
import { parseMsg } from "./parse-msg.js";
import { type Declaration, type DeclaredMember, plainName, primitiveOf, TIMES } from "./schema.js";
import { DISTRIBUTIONS } from "./standard.js";

/** Finds types in the files of `msgPath`, for one ROS. */
export class DefinitionFinder {
  readonly #files: DefinitionFiles;
  readonly #profile: Profile;
  readonly #onDoubt: (message: string) => void;

  constructor(files: DefinitionFiles, profile: Profile, onDoubt: (message: string) => void) {
    this.#files = files;
    this.#profile = profile;
    this.#onDoubt = onDoubt;
  }

  /** The types that a file declares, `type` first. */
  async read(type: string, file: DefinitionFile): Promise<Declaration[]> {
    try {
      if (file.path.endsWith(".idl")) return parseIdl(type, await this.#withIncludes(file));
      return parseMsg(type, await file.text(), this.#profile);
    } catch (error) {
      throw located(error, printable(file.path));
    }
  }

  /** The same, from the first file that defines a type. A standard type as the other ROS has it does not count. */
  async find(type: string): Promise<Declaration[]> {
    const other = this.#profile === "ros1" ? "ros2" : "ros1";
    const files = await this.#files.defining(type, this.#profile);
    for (const [i, file] of files.entries()) {
      const found = await this.read(type, file);
      if (isStandard(found[0], other) && !isStandard(found[0], this.#profile)) continue;
      for (const rival of files.slice(i + 1).filter((each) => isRival(each, file))) {
        const [declared] = await this.read(type, rival).catch(() => []);
        if (declared && haveSameMembers(found[0], declared, this.#profile)) continue;
        this.#onDoubt(`${type} is read from ${printable(file.path)}, and not ${printable(rival.path)}, which differs`);
      }
      return found;
    }
    return [];
  }

  /** These declarations, and after them all that the files have of the types which they use. */
  async withDependencies(given: readonly Declaration[]): Promise<Declaration[]> {
    const all = [...given];
    const sought = new Set([...TIMES.ros1, ...TIMES.ros2].map(({ name }) => name));
    for (const { name: owner, members } of all) {
      for (const { type } of members) {
        if (primitiveOf(type, this.#profile) || sought.has(type)) continue;
        const isHeader = type === "Header" && this.#profile === "ros1";
        const name = type.includes("/") ? plainName(type) : `${isHeader ? "std_msgs" : owner.split("/")[0]}/${type}`;
        if (!sought.has(name) && !all.some((each) => each.name === name)) all.push(...(await this.find(name)));
        sought.add(name);
      }
    }
    return all;
  }

  // An included file may hold typedefs and constants. It comes after, so that errors give the first file's own lines.
  async #withIncludes(first: DefinitionFile): Promise<string> {
    const files = new Set([first]);
    const texts: string[] = [];
    for (const file of files) {
      texts.push(await file.text());
      for (const [, path] of texts[texts.length - 1].matchAll(/^[ \t]*#\s*include\s*["<]([^">]+)/gm)) {
        files.add(this.#files.included(path) ?? first);
      }
    }
    return texts.join("\n");
  }
}

/** Whether a declaration is a version of a standard type of that ROS. */
export function isStandard(declaration: Declaration, profile: Profile): boolean {
  return DISTRIBUTIONS[profile].some((lookup) => {
    const standard = lookup(declaration.name);
    return standard !== undefined && haveSameMembers(standard, declaration, profile);
  });
}

function haveSameMembers(a: Declaration, b: Declaration, profile: Profile): boolean {
  const spell = ({ type, name, length }: DeclaredMember): string => {
    const element = primitiveOf(type, profile);
    return `${element?.kind === "number" ? element.info.name : element?.kind} ${name} ${length}`;
  };
  return a.members.map(spell).join() === b.members.map(spell).join();
}

// The order of folders is the user's choice, and an `.idl` file is made from the `.msg` file beside it.
function isRival(a: DefinitionFile, b: DefinitionFile): boolean {
  return a.folder === b.folder && a.path.split(".").at(-1) === b.path.split(".").at(-1);
}
