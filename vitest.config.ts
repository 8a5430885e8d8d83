import { defineConfig } from "vitest/config";

// CORPUS names a folder of real files, which the ordinary tests do without. Nor do they need a browser.
const suite = process.env.CORPUS ? "test/corpus/*.corpus.ts" : "test/**/*.test.ts";

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "chromium" ? "test/browser/*.browser.ts" : suite],
    setupFiles: ["test/support/seed.ts"],
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
}));
