// Compiles formats/shared/compression/kernels/ to WebAssembly, as base64 in formats/shared/compression/*.generated.ts.
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import asc from "assemblyscript/asc";

const FOLDER = new URL("../formats/shared/compression/", import.meta.url);
const OPTIONS = ["-O3", "--enable", "simd", "--runtime", "stub", "--importMemory", "--noExportMemory"];

/** A kernel's source as AssemblyScript, with its own machine operations. */
function readFile(path) {
  const name = basename(path).replace(".js.ts", ".ts");
  if (!name.endsWith(".ts")) return null;
  const source = readFileSync(new URL(`${name === "machine.ts" ? "assembly" : "kernels"}/${name}`, FOLDER), "utf8");
  // A call costs more than most of these functions, and TypeScript allows no decorator on one.
  return source.replace(/^(export )?function /gm, "@inline $&");
}

for (const name of ["lzf-decode", "lzf-encode", "lz4"]) {
  const writeFile = (_, binary) =>
    writeFileSync(
      new URL(`${name}.generated.ts`, FOLDER),
      `/** kernels/${name}.ts as WebAssembly, from scripts/build-kernels.js. */\n` +
        `export const wasm: string = "${Buffer.from(binary).toString("base64")}";\n`,
    );
  const { error } = await asc.main([`${name}.ts`, "--outFile", `${name}.wasm`, ...OPTIONS], {
    readFile,
    writeFile,
    stderr: process.stderr,
  });
  if (error) throw error;
}
