// Bundles the command line into dist/bin/, because loading its modules one by one takes longer than most commands.
import { chmodSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "rolldown";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

// What nearly every command needs is one file, and what most conversions add is a second. Each is these modules with
// all that they import. The rest, and the packages that it imports, still load on first use.
const COMMON =
  /dist.(node.(jobs|files|command-jobs)|formats.(pcd|ply).decode|src.kernels.simd-scanner)\.js|on-first-use:node:events/;
const CONVERTING = /dist.(formats.(pcd|ply).encode|src.jobs.convert.(convert|to-clouds))\.js/;
const GROUPS = [
  { name: "common", test: COMMON },
  { name: "converting", test: CONVERTING },
];

// Too large to ship a second time.
const EMBEDDED = ["../formats/laz/laz-perf.generated.js", "../formats/sensors/compressed-cloud/libdraco.generated.js"];
const shareEmbedded = {
  name: "share-embedded",
  resolveId(id) {
    const shared = EMBEDDED.find((path) => basename(path) === basename(id));
    return shared ? { id: shared, external: true } : null;
  },
};

// Importing one of Node's modules loads it at once, with all that its exports need, and importing a CommonJS package
// has it parsed twice. Each is required on first use instead. The bundler's own `require` comes from node:module.
const REQUIRED = /^(node:(?!module$)|commander$)/;
const ON_FIRST_USE = "\0on-first-use:";
const requireOnFirstUse = {
  name: "require-on-first-use",
  resolveId(id, importer, { kind }) {
    if (!REQUIRED.test(id) || kind === "dynamic-import") return null;
    return importer.startsWith(ON_FIRST_USE) ? { id, external: true } : ON_FIRST_USE + id;
  },
  load(id) {
    if (!id.startsWith(ON_FIRST_USE)) return null;
    const real = `(real ??= require("${id.slice(ON_FIRST_USE.length)}"))`;
    return `let real; module.exports = new Proxy({}, { get: (_, name) => ${real}[name] });`;
  },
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
  plugins: [requireOnFirstUse, shareEmbedded],
  // The library exports PCD and PLY, which their entries in the list of formats also load on first use.
  checks: { ineffectiveDynamicImport: false },
  makeAbsoluteExternalsRelative: false,
  output: {
    dir: "dist/bin",
    chunkFileNames: "[name].js",
    cleanDir: true,
    comments: false,
    minify: true,
    codeSplitting: { groups: GROUPS },
  },
});

// npm sets this only when it first links the command, so `npx pointfield` would fail after the next build.
chmodSync("dist/bin/pointfield.js", 0o755);
