// Copies laz-perf's WebAssembly into a module, as base64. Bundlers and dev servers lose a package's own .wasm file.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const binary = readFileSync(createRequire(import.meta.url).resolve("laz-perf/lib/laz-perf.wasm"));
writeFileSync(
  new URL("../formats/laz/laz-perf.generated.ts", import.meta.url),
  "/*! laz-perf.wasm, unchanged, from https://github.com/hobuinc/laz-perf. Apache License 2.0. */\n" +
    `export const wasm: string = "${binary.toString("base64")}";\n`,
);
