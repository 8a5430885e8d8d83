import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/tools.js";
import { consumer } from "./consumer.js";

// A second TypeScript among our own dependencies would take over `tsc`, so this is the one that API Extractor
// brings along. That tool is pinned for this reason.
const COMPILERS = {
  5: createRequire(join(ROOT, "node_modules/@microsoft/api-extractor/")).resolve("typescript/bin/tsc"),
  7: join(ROOT, "node_modules/typescript/bin/tsc"),
};

const SETUPS = {
  "a browser, without Node's types": {
    lib: ["es2022", "dom"],
    types: [],
    module: "esnext",
    moduleResolution: "bundler",
  },
  "Node, without the DOM's types": { lib: ["es2022"], types: ["node"], module: "nodenext" },
};

const PROGRAM = `
  import { PointXYZ, readCloud, view } from "pointfield";
  import { createKdTree, type KdTree, voxelGrid } from "pointfield/ops";
  export * as conformance from "pointfield/conformance";
  export * as node from "pointfield/node";

  for (const point of view(voxelGrid(await readCloud(new Blob([])), 1), PointXYZ)) {
    point.x satisfies number;
    // @ts-expect-error
    point.ring;
  }
  [await readCloud(new Blob([]))].map(createKdTree) satisfies KdTree[];`;

describe.each(Object.entries(COMPILERS))("TypeScript %s", (version, tsc) => {
  const compile = (...args) => spawnSync(process.execPath, [tsc, ...args], { encoding: "utf8" });

  test.each(Object.entries(SETUPS))("checks the published types for %s", (_, setup) => {
    expect(compile("--version").stdout).toContain(`Version ${version}.`);
    const typeRoots = [join(ROOT, "node_modules/@types")];
    const compilerOptions = { ...setup, typeRoots, target: "es2022", strict: true, skipLibCheck: false, noEmit: true };
    const at = consumer({
      "main.ts": PROGRAM,
      "tsconfig.json": JSON.stringify({ compilerOptions, files: ["main.ts"] }),
    });
    const { stdout, status } = compile("--project", at());
    expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
  });
});
