// Rust's e57 crate as WebAssembly. It gives its points only as text, so its time includes printing them.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { benchPath } from "../cache.js";

/** @type {import("../types.js").Task} */
export async function read({ input }) {
  // Its entry imports a .wasm file, which needs a bundler.
  const path = benchPath("node_modules/web-e57/e57_bg");
  const bindings = await import(pathToFileURL(`${path}.js`));
  const { instance } = await WebAssembly.instantiate(readFileSync(`${path}.wasm`), { "./e57_bg.js": bindings });
  bindings.__wbg_set_wasm(instance.exports);
  return {
    run: () => bindings.convertE57(readFileSync(input), "XYZ"),
    columns(text) {
      const lines = text.trimEnd().split("\n");
      const axis = (i) => lines.map((line) => Number(line.split(" ")[i]));
      return { x: axis(0), y: axis(1), z: axis(2) };
    },
  };
}
