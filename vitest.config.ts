import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// CORPUS names a folder of real files, which the ordinary tests do without. Nor do they need a browser.
function suffixOf(mode: string): RegExp {
  if (process.env.CORPUS) return /\.corpus\.ts$/;
  return { chromium: /\.browser\.ts$/, quick: /\.test\.ts$/, slow: /\.slow\.ts$/ }[mode] ?? /\.(test|slow)\.ts$/;
}

// Loading the library anew for each file takes longer than most files' tests, so only those that replace modules do.
const replacesModules = (path: string): boolean =>
  /\bvi\.(mock|doMock|resetModules)\(/.test(readFileSync(path, "utf8"));

export default defineConfig(({ mode }) => {
  const names = readdirSync("test", { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => suffixOf(mode).test(name)).map((name) => `test/${name.replaceAll("\\", "/")}`);
  const project = (name: string, isolate: boolean) => ({
    extends: true as const,
    test: { name, isolate, include: files.filter((path) => replacesModules(path) === isolate) },
  });
  return {
    test: {
      projects: [project("shared", false), project("isolated", true)],
      tags: [{ name: "slow", description: "takes more than about a second" }],
      // The default leaves a core free, which on two cores is half the machine.
      maxWorkers: availableParallelism(),
      setupFiles: ["test/support/seed.ts", "test/support/equality.ts"],
      testTimeout: 120_000,
      hookTimeout: 180_000,
    },
  };
});
