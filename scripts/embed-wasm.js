// Copies packages' WebAssembly into modules, as base64. Bundlers and dev servers lose a package's own .wasm file.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename } from "node:path";

function embed(file, origin, module) {
  const binary = readFileSync(createRequire(import.meta.url).resolve(file));
  writeFileSync(
    new URL(`../${module}`, import.meta.url),
    `/*! ${basename(file)}, unchanged, from ${origin}. Apache License 2.0. */\n` +
      `export const wasm: string = "${binary.toString("base64")}";\n`,
  );
}

embed("laz-perf/lib/laz-perf.wasm", "https://github.com/hobuinc/laz-perf", "formats/laz/laz-perf.generated.ts");
embed(
  "draco3d/draco_decoder.wasm",
  "https://github.com/google/draco",
  "formats/sensors/compressed-cloud/libdraco.generated.ts",
);
