// Bundles the command line into dist/bin/, because loading its modules one by one takes longer than most commands.
import { readFileSync } from "node:fs";
import { build } from "rolldown";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

// What nearly every command needs is one file. The rest, and the packages that it imports, still load on first use.
const COMMON =
  /dist.(src.(?!bytes.(parse-xml|crc)|ops|typed|ros.(messages.(?!message-type)|protobuf)|ros.frames.(?!options)|picture|ranges|io.(cloud.write-picture|recording.(transforms|outside))|jobs.(check|cloud-folder|diff|findings|segment|topic-facts|types|convert.(to-(rec|messages|table|images)|entries|read-messages|message-table|reconcile|cut|latched|rename|split)))|formats.(built-in|shared.[\w-]+\.js|pcd|ply)|node.(file|folder|paths|dest|guard|threads))/;

const LAZ_PERF = { id: "../formats/laz/laz-perf.generated.js", external: true };

// Importing one of Node's modules reads all its exports, and so loads streams, promises and more that are never used.
// Importing a CommonJS package has it parsed twice. `require` does neither.
const REQUIRED = /^(node:(?!module$)|commander$)/;
const requireInstead = {
  name: "require-instead",
  resolveId(id, _importer, { kind }) {
    if (!REQUIRED.test(id)) return null;
    return kind === "import-statement" ? `\0require:${id}` : { id, external: true };
  },
  load: (id) => (id.startsWith("\0require:") ? `module.exports = require("${id.slice("\0require:".length)}");` : null),
};

await build({
  input: {
    pointfield: "dist/cli/main.js",
    "task-worker": "dist/node/task-worker.js",
  },
  platform: "node",
  external: Object.keys(dependencies)
    .filter((name) => !REQUIRED.test(name))
    .map((name) => new RegExp(`^${name}($|/)`)),
  // Too large to ship a second time.
  plugins: [
    requireInstead,
    { name: "share-laz-perf", resolveId: (id) => (id.endsWith("/laz-perf.generated.js") ? LAZ_PERF : null) },
  ],
  // The library exports PCD and PLY, which their entries in the list of formats also load on first use.
  checks: { ineffectiveDynamicImport: false },
  makeAbsoluteExternalsRelative: false,
  output: {
    dir: "dist/bin",
    chunkFileNames: "[name].js",
    cleanDir: true,
    comments: false,
    minify: true,
    codeSplitting: { groups: [{ name: "common", test: COMMON }] },
  },
});
