import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// CORPUS names a folder of real files, which the ordinary tests do without. Nor do they need a browser.
const suite = process.env.CORPUS ? "test/corpus/*.corpus.ts" : "test/**/*.test.ts";

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "chromium" ? "test/browser/*.browser.ts" : suite],
    // The default leaves a core free, which on two cores is half the machine.
    maxWorkers: availableParallelism(),
    setupFiles: ["test/support/seed.ts"],
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
}));
