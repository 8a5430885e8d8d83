import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { FolderInput } from "../src/bytes/folder.js";
import { isFolder } from "../src/bytes/folder.js";
import type { Input } from "../src/bytes/source.js";
import { readUpTo } from "../src/bytes/source.js";
import { fail, printable } from "../src/errors.js";
import type { Warn } from "../src/report.js";
import type { Replacing } from "./file-sink.js";
import type { FileSource } from "./file-source.js";
import { fileSource } from "./file-source.js";
import type { Identity } from "./identity.js";
import { identityAt } from "./identity.js";
import { keepFile, keptWarning } from "./originals.js";

/** What a job says of its inputs, and of replacing them. */
export interface GuardOptions {
  overwrite?: boolean;
  onWarning?: Warn;
  signal?: AbortSignal;
}

/** The files that the command's flags name, such as a URDF. They are inputs too. */
export const FILES_OF_FLAGS = new Set<Identity | undefined>();

/** Compares each output of a job with every input, by the identity of their files, and keeps one that is replaced. */
export class Guard {
  /** Those of the inputs that are not known beforehand, such as the recording that entries come from. */
  readonly alsoRead = new Set<Identity>();
  readonly #places = new Map<Identity, number[]>();
  readonly #paths: string[] = [];
  readonly #folders = new Set<string>();
  readonly #options: GuardOptions;

  constructor(inputs: readonly (Input | FolderInput)[], options: GuardOptions) {
    this.#options = options;
    for (const [place, input] of inputs.entries()) {
      if (isFolder(input) && input.name !== undefined) this.#folders.add(realPath(input.name));
      for (const file of isFolder(input) ? Array.from(input.files) : [input]) {
        const { identity, name } = Object(file) as FileSource;
        if (identity === undefined) continue;
        this.#places.set(identity, [...(this.#places.get(identity) ?? []), place]);
        if (name !== undefined) this.#paths.push(name);
      }
    }
  }

  isInput(identity: Identity | undefined): boolean {
    return identity !== undefined && [this.#places, this.alsoRead, FILES_OF_FLAGS].some((all) => all.has(identity));
  }

  /** Whether a folder is one of the inputs. */
  hasInput(folder: string): boolean {
    return this.#folders.has(realPath(folder));
  }

  /** Refuses to replace one file of a recording that is read as a folder, which would leave that in pieces. */
  refuseInsideInput(path: string): void {
    if (!this.hasInput(dirname(path)) || !this.isInput(identityAt(path))) return;
    fail("bad-argument", `${printable(path)} is part of the recording that is read; name an output outside its folder`);
  }

  /** For each name in a folder that leads to an input, in lower case: the places of those inputs. */
  inputsByName(folder: string): Map<string, number[]> {
    const found = new Map<string, number[]>();
    const ownNames = new Set(this.#paths.map((path) => basename(realPath(path)).toLowerCase()));
    // Only these can be where an input is read from. Looking at every file would slow a job that writes many.
    for (const entry of entriesOf(folder).filter(
      (each) => each.isSymbolicLink() || ownNames.has(each.name.toLowerCase()),
    )) {
      const [name, places] = [entry.name.toLowerCase(), this.#places.get(identityAt(join(folder, entry.name)) ?? "")];
      if (places) found.set(name, [...(found.get(name) ?? []), ...places]);
    }
    return found;
  }

  /** How the file at `path` is replaced. `doubt` says why it may be worth keeping, though it is no input. */
  replacing(path: string, doubt?: string): Replacing {
    return {
      signal: this.#options.signal,
      isInput: (older) => doubt !== undefined || this.isInput(older),
      before: async (target, older, replacement) => {
        if (older === undefined || this.#options.overwrite) return;
        if (this.isInput(older)) this.#keep(`the input ${path} is replaced, and`, target);
        // A rerun gives the same bytes, and so loses nothing.
        else if (doubt && !(await haveSameBytes(target, replacement))) {
          this.#keep(`the output ${path} ${doubt}, so the file that was there`, target);
        }
      },
    };
  }

  #keep(what: string, target: string): void {
    const kept = keepFile(target);
    this.#options.onWarning?.(keptWarning(what, kept));
  }
}

function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // Writing there will say what is wrong.
    return [];
  }
}

const COMPARED_BYTES = 2 ** 22;

async function haveSameBytes(...paths: [string, string]): Promise<boolean> {
  const [a, b] = await Promise.all(paths.map((path) => fileSource(path)));
  for (let at = 0; a.size === b.size && at < a.size; at += COMPARED_BYTES) {
    if (Buffer.compare(await readUpTo(a, at, COMPARED_BYTES), await readUpTo(b, at, COMPARED_BYTES)) !== 0)
      return false;
  }
  return a.size === b.size;
}
