import type { FolderInput } from "../../bytes/folder.js";
import { isFolder } from "../../bytes/folder.js";
import type { Input } from "../../bytes/source.js";
import { readUpTo, sourceOf } from "../../bytes/source.js";
import { decodeDocument } from "../../bytes/text.js";
import type { Profile, RecordingOptions } from "../../codec/options.js";
import { fail, printable } from "../../errors.js";
import { checkLimit } from "../../limits.js";
import { interfaceOf } from "../type-names.js";

/** The names of the files that define types, and of those that name packages. */
export const DEFINITION_FILE = /\.(?:msg|idl|srv|action)$|(?:^|\/)package\.xml$/;

/** A file of a workspace or an install tree. */
export interface DefinitionFile {
  /** With forward slashes. */
  readonly path: string;
  /** Which of the given folders it lies in, from 0. */
  readonly folder: number;
  text(): Promise<string>;
}

const KIND_FOLDERS = ["msg", "srv", "action"];

/** The files of `msgPath`, by the types that they define. Only those that are asked for are read. */
export class DefinitionFiles {
  readonly #byName = new Map<string, DefinitionFile[]>();
  /** By the path of their folder. */
  readonly #manifests = new Map<string, DefinitionFile>();

  constructor(options: RecordingOptions) {
    for (const [folder, given] of [options.msgPath ?? []].flat().entries()) {
      const inputs = Array.from(checkFolder(given).files).filter((input) => DEFINITION_FILE.test(pathOf(input)));
      for (const input of inputs.sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1))) {
        let text: Promise<string> | undefined;
        this.#add({ path: pathOf(input), folder, text: () => (text ??= readText(input, options)) });
      }
      if (inputs.length > 0) continue;
      const name = printable(checkFolder(given).name ?? "a folder");
      options.onWarning?.({ code: "ignored", message: `${name} in \`msgPath\` has no .msg or .idl file` });
    }
  }

  #add(file: DefinitionFile): void {
    const parts = file.path.split("/");
    const name = parts.pop() as string;
    if (name === "package.xml") this.#manifests.set(parts.join("/"), file);
    else if (!this.#byName.get(name)?.push(file)) this.#byName.set(name, [file]);
  }

  /** The files that are named after a `"package/Name"`, in any package: by folder, and there `.msg` before `.idl`. */
  namedLike(type: string, profile: Profile): DefinitionFile[] {
    const name = type.split("/").at(-1) as string;
    const named = (file: string): DefinitionFile[] => this.#byName.get(file) ?? [];
    if (profile === "ros1") return named(`${name}.msg`);
    const stem = interfaceOf(name);
    // A service may have the name of a message, and its IDL file is then told only by its folder.
    const idl = named(`${name}.idl`).filter(({ path }) => !/(?:^|\/)(?:srv|action)\/[^/]+$/.test(path));
    const around = stem === name ? [] : ["srv", "action", "idl"].flatMap((kind) => named(`${stem}.${kind}`));
    return [...named(`${name}.msg`), ...idl, ...around].sort((a, b) => a.folder - b.folder);
  }

  /** Those of them that lie in the type's package. */
  async defining(type: string, profile: Profile): Promise<DefinitionFile[]> {
    const files = this.namedLike(type, profile);
    const packages = await Promise.all(files.map((file) => this.#packagesOf(file)));
    return files.filter((_, i) => packages[i].includes(type.split("/")[0]));
  }

  /** The file that an IDL text includes as `"package/msg/Name.idl"`. */
  included(path: string): DefinitionFile | undefined {
    const files = this.#byName.get(path.split("/").at(-1) as string);
    return files?.find((file) => `/${file.path}`.endsWith(`/${path}`));
  }

  // A clone's folder is often not named after its package, and a copied folder often has no manifest.
  async #packagesOf({ path }: DefinitionFile): Promise<string[]> {
    const folders = path.split("/").slice(0, -1);
    const kind = folders.findLastIndex((name) => KIND_FOLDERS.includes(name));
    const byFolder = [folders.at(-1) ?? "", folders[kind - 1]];
    for (let depth = folders.length; depth >= 0; depth--) {
      const manifest = await this.#manifests.get(folders.slice(0, depth).join("/"))?.text();
      const [, name] = /<name\b[^>]*>\s*([\w-]+)\s*</.exec(manifest?.replace(/<!--.*?-->/gs, "") ?? "") ?? [];
      if (name) return depth >= kind ? [name] : [name, ...byFolder];
    }
    return byFolder;
  }
}

function checkFolder(given: FolderInput | string | URL): FolderInput {
  if (typeof given === "object" && isFolder(given)) return given;
  return fail("bad-argument", '`msgPath` is a folder, as in { files }; a path needs "pointfield/node"');
}

// A folder picker's files have their bare names, and their paths beside them.
function pathOf(input: Input): string {
  if (input instanceof URL) return input.pathname;
  const { webkitRelativePath, name = "" } = Object(input) as { webkitRelativePath?: string; name?: string };
  return (webkitRelativePath || name).replaceAll("\\", "/");
}

async function readText(input: Input, { signal, limits }: RecordingOptions): Promise<string> {
  const source = await sourceOf(input, signal);
  checkLimit("maxHeaderBytes", source.size, `the size of ${printable(pathOf(input))}`, limits);
  return decodeDocument(await readUpTo(source, 0, source.size));
}
