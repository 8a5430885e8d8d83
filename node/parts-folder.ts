import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fail, printable } from "../src/errors.js";
import type { PartsFolder } from "../src/io/destination.js";
import type { Guard } from "./guard.js";
import { identityAt } from "./identity.js";
import { attempt } from "./io-error.js";

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    // Writing there will say what is wrong.
    return [];
  }
}

/** The folder that gets the parts of `output`. `use` writes one of them, by its name. */
export async function partsFolder(
  output: string,
  folder: string,
  guard: Guard,
  use: PartsFolder["use"],
): Promise<PartsFolder> {
  const there = await attempt("write", output, () => statSync(output, { throwIfNoEntry: false }));
  if (there && !there.isFile() && !there.isDirectory()) {
    fail("bad-argument", `a split recording is several files, but ${printable(output)} is a pipe or a device`);
  }
  return {
    names: namesIn(folder),
    isInput(name) {
      const path = join(folder, name);
      return [path, ...namesIn(path).map((own) => join(path, own))].some((each) => guard.isInput(identityAt(each)));
    },
    pathOf: (name) => join(folder, name),
    use,
  };
}
