// Compiles the AssemblyScript kernels to WebAssembly, each as base64 in a NAME.generated.ts above its folder.
import { readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import asc from "assemblyscript/asc";

const ROOT = new URL("../", import.meta.url);
const KERNELS = [
  "formats/las/assembly/records.ts",
  "formats/shared/compression/kernels/lzf-decode.ts",
  "formats/shared/compression/kernels/lzf-encode.ts",
  "formats/shared/compression/kernels/lz4.ts",
  "src/kernels/assembly/scan-rows.ts",
  "src/kernels/assembly/print-rows.ts",
];
const OPTIONS = ["-O3", "--enable", "simd", "--runtime", "stub", "--importMemory", "--noExportMemory"];

/** A kernel's source as AssemblyScript. One that also runs as TypeScript gets its own machine operations. */
function readFile(path) {
  const name = path.replace(".js.ts", ".ts").replace("kernels/machine.ts", "assembly/machine.ts");
  if (!name.endsWith(".ts")) return null;
  // TypeScript allows no decorator on a function. A call costs more than most of these, and the host's are in `env`.
  return readFileSync(new URL(name, ROOT), "utf8")
    .replace(/^(export )?function /gm, "@inline $&")
    .replace(/^declare function (\w+)/gm, '@external("env", "$1") $&');
}

for (const path of KERNELS) {
  const { dir, name } = posix.parse(path);
  const writeFile = (_, binary) =>
    writeFileSync(
      new URL(`${dir}/../${name}.generated.ts`, ROOT),
      `/** ${path} as WebAssembly, from scripts/build-kernels.js. */\n` +
        `export const wasm: string = "${Buffer.from(binary).toString("base64")}";\n`,
    );
  const { error } = await asc.main([path, "--outFile", `${name}.wasm`, ...OPTIONS], {
    readFile,
    writeFile,
    stderr: process.stderr,
  });
  if (error) throw error;
}
