import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { build } from "vite";
import { expect, test } from "vitest";
import { ROOT } from "../support/tools.js";
import { consumer } from "./consumer.js";

const ENTRIES = ["pointfield", "pointfield/node", "pointfield/ops", "pointfield/conformance"];
const node = (at, ...args) => execFileSync(process.execPath, args, { cwd: at(), encoding: "utf8" });

const SMALLEST_PROGRAM = `
  import { decodePcd, pointType, view } from "pointfield";
  const file = new TextEncoder().encode("FIELDS x\\nSIZE 4\\nTYPE F\\nWIDTH 1\\nHEIGHT 1\\nPOINTS 1\\nDATA ascii\\n7\\n");
  for (const { x } of view(decodePcd(file), pointType({ x: "float32" }))) console.log(x);`;

test("esbuild bundles decodePcd with view to at most 15 kB gzipped, and that bundle works", async ({ annotate }) => {
  const at = consumer({ "main.js": SMALLEST_PROGRAM });
  buildSync({ entryPoints: [at("main.js")], outfile: at("bundle.js"), bundle: true, minify: true, format: "esm" });
  const size = gzipSync(readFileSync(at("bundle.js"))).length;
  await annotate(`${size} bytes gzipped`);
  expect(size).toBeLessThanOrEqual(15_000);
  expect(node(at, at("bundle.js"))).toMatch(/7/);
});

test("vite bundles decodePcd with view to at most 15 kB gzipped, and that bundle works", async ({ annotate }) => {
  const at = consumer({
    "index.html": '<script type="module" src="./main.js"></script>',
    "main.js": SMALLEST_PROGRAM,
  });
  const { output } = await build({
    root: at(),
    configFile: false,
    logLevel: "silent",
    build: { modulePreload: false },
  });
  const entry = output.find((file) => file.isEntry);
  const size = gzipSync(entry.code).length;
  await annotate(`${size} bytes gzipped`);
  expect(size).toBeLessThanOrEqual(15_000);
  expect(output.map((file) => file.fileName).sort()).toEqual([entry.fileName, "index.html"]);
  expect(node(at, at(`dist/${entry.fileName}`))).toMatch(/7/);
});

/** The files that Node loads for a program, from the package's root. */
function loadedBy(program) {
  const at = consumer({
    "hooks.js": `
      import { writeSync } from "node:fs";
      export const load = (url, context, next) => (writeSync(1, url + "\\n"), next(url, context));`,
    "register.js": 'import { register } from "node:module"; register("./hooks.js", import.meta.url);',
    "main.js": program,
  });
  const urls = node(at, "--import", "./register.js", "main.js").split("\n");
  return urls
    .filter((url) => /^file:.*\/(dist|node_modules)\//.test(url))
    .map((url) => relative(ROOT, fileURLToPath(url)));
}

test.each(["pointfield", "pointfield/node"])("importing %s loads no package, and no rarer format's code", (entry) => {
  const loaded = loadedBy(`import { decodePcd } from "${entry}";`);
  expect(loaded).toContain("dist/formats/pcd/decode.js");
  expect(loaded.filter((path) => !path.startsWith("dist/"))).toEqual([]);
  // A format's entry in the list is loaded, so that its files can be told.
  const rare = loaded.filter((path) => /formats\/(las|laz|e57|text|raw|parquet|png|pcap)\//.test(path));
  expect(rare.filter((path) => !/\/(format|signature)\.js$/.test(path))).toEqual([]);
  expect(loaded.filter((path) => /images\/(png|jpeg|rvl|compressed)/.test(path))).toEqual([]);
});

test("a package that is loaded is seen", () => {
  expect(loadedBy('import "pointfield/conformance";').join()).toContain("node_modules/fast-check/");
});

test.skipIf(!process.features.require_module).each(ENTRIES)("require(%j) gives what import gives", (entry) => {
  const program = `
    const required = require("${entry}");
    import("${entry}").then((all) => console.log(JSON.stringify([required, all].map((each) => Object.keys(each)))));`;
  const [required, imported] = JSON.parse(node(consumer({ "main.cjs": program }), "main.cjs"));
  expect(imported.length).toBeGreaterThan(5);
  expect(required).toEqual(imported);
});

test("the command loads no package but its parser for a PCD file", () => {
  const words = JSON.stringify(["convert", `${ROOT}/examples/sample.bag`, "a.pcd", "--index", "0"]);
  const loaded = loadedBy(
    `process.argv.push(...${words}); await import(${JSON.stringify(`${ROOT}/dist/bin/pointfield.js`)});`,
  );
  expect(loaded).toContain("dist/bin/common.js");
  expect(loaded.filter((path) => !/^(dist|node_modules\/commander)\//.test(path))).toEqual([]);
});
