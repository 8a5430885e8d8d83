import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { ROOT, scratch } from "../support/tools.js";

/** A project for one test that has these files and depends on the built package. */
export function consumer(files) {
  const at = scratch();
  mkdirSync(at("node_modules"));
  symlinkSync(ROOT, at("node_modules/pointfield"));
  for (const [name, text] of Object.entries({ "package.json": '{ "type": "module" }', ...files })) {
    writeFileSync(at(name), text);
  }
  return at;
}
