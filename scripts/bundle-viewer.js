// Bundles the viewer's page into dist/viewer/, with the licence of each package that ends up in it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "vite";

// These arrive inside generated modules, where they cannot be seen.
const packages = new Set([resolve("node_modules/draco3d"), resolve("node_modules/laz-perf")]);

// Vite's own list of licences leaves out what only a worker imports.
const notePackages = () => ({
  name: "note-packages",
  generateBundle(_, bundle) {
    for (const id of Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? [])) {
      const folder = /^[^\0]*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id.replaceAll("\\", "/"))?.[0];
      if (folder) packages.add(resolve(folder));
    }
  },
});

function noticeOf(folder) {
  const { name, version, license, author, homepage, repository } = JSON.parse(
    readFileSync(join(folder, "package.json"), "utf8"),
  );
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  const origin = [author?.name ?? author, homepage ?? repository?.url ?? repository].filter(Boolean).join(", ");
  return [`${name} ${version} (${license})\n${origin}`, ...texts].join("\n\n");
}

await build({
  configFile: false,
  root: "viewer",
  base: "./",
  logLevel: "warn",
  plugins: [notePackages()],
  worker: { format: "es", plugins: () => [notePackages()] },
  build: {
    outDir: "../dist/viewer",
    emptyOutDir: true,
    assetsDir: "",
    // The content security policy allows no data: addresses.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
  },
});
writeFileSync(
  "dist/viewer/licences.txt",
  `${[...packages]
    .sort()
    .map(noticeOf)
    .join(`\n\n${"-".repeat(80)}\n\n`)}\n`,
);
